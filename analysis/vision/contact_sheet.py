"""The video abstract: key frames side by side, each over its time."""

from collections.abc import Sequence
from math import ceil, sqrt
from pathlib import Path

import cv2
import numpy as np

from reelgraph.analysis.vision.frames import jpeg
from reelgraph.catalog.clock import clock

MOST_TILES = 48
MOST_COLUMNS = 6
TILE, GAP, CAPTION = 240, 6, 20


def contact_sheet(stills: Sequence[tuple[float, Path]]) -> bytes:
    """A JPEG of the stills. If there are too many, it shows an evenly spaced selection."""
    count = min(len(stills), MOST_TILES)
    columns = min(ceil(sqrt(count)), MOST_COLUMNS)
    tiles = [_tile(*stills[number * len(stills) // count]) for number in range(count)]
    tiles += [np.zeros_like(tiles[0])] * (-count % columns)
    sheet = np.vstack([np.hstack(tiles[first : first + columns]) for first in range(0, count, columns)])
    return jpeg(cv2.copyMakeBorder(sheet, 0, 0, 0, GAP, cv2.BORDER_CONSTANT))


def _tile(time: float, path: Path) -> cv2.typing.MatLike:
    still = cv2.imdecode(np.fromfile(path, np.uint8), cv2.IMREAD_COLOR)
    assert still is not None
    height, width = (max(1, side * TILE // max(still.shape)) for side in still.shape[:2])
    small = cv2.resize(still, (width, height), interpolation=cv2.INTER_AREA)
    tile = cv2.copyMakeBorder(small, GAP, CAPTION, GAP, 0, cv2.BORDER_CONSTANT)
    corner = (GAP, GAP + height + CAPTION - 5)
    cv2.putText(
        tile, clock(int(time)), corner, cv2.FONT_HERSHEY_SIMPLEX, 0.45, (230, 230, 230), 1, cv2.LINE_AA
    )
    return tile
