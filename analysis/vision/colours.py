"""Whether a stretch of film is in colour, and which colours fill it."""

from collections.abc import Sequence
from typing import NamedTuple

import cv2
import numpy as np

from reelgraph.analysis.vision.frames import BLANK, Frame, Image

BINS = 64
STRONGEST_TINT = 22
"""Black-and-white film may be toned, or have a cast from its transfer, of up to this chroma."""
LEAST_COLOUR = 4
MINORITY = 0.1
"""The share of frames of the other kind that makes a stretch mixed."""


class Palette(NamedTuple):
    """The colours of one frame."""

    time: float
    coloured: bool | None
    """None for black leader and the like, which belong to either kind of film."""
    bins: Image
    """For each region of the colour cube: its pixels, and their sums of red, green and blue."""


def palette_of(frame: Frame) -> Palette:
    blue, green, red = frame.thumbnail.reshape(-1, 3).T
    regions = red // 64 * 16 + green // 64 * 4 + blue // 64
    bins = np.array([np.bincount(regions, weights, BINS) for weights in (None, red, green, blue)], np.int32)
    coloured = _is_coloured(frame)
    if not coloured and frame.contrast < BLANK:
        return Palette(frame.time, None, bins)
    return Palette(frame.time, coloured, bins)


def _is_coloured(frame: Frame) -> bool:
    """In black and white, even when toned, a pixel's chroma follows from its brightness."""
    pixels = cv2.cvtColor(frame.thumbnail, cv2.COLOR_BGR2YCrCb).reshape(-1, 3).astype(float)
    basis, chroma = np.vander(pixels[:, 0] / 255, 3), pixels[:, 1:] - 128
    tint = basis @ np.linalg.lstsq(basis, chroma, rcond=None)[0]
    return bool(
        np.percentile(np.linalg.norm(chroma - tint, axis=1), 98) > LEAST_COLOUR
        or np.percentile(np.linalg.norm(tint, axis=1), 98) > STRONGEST_TINT
    )


def kind_of(palettes: Sequence[Palette]) -> str:
    """colour, black-and-white or mixed."""
    coloured = sum(palette.coloured is True for palette in palettes)
    plain = sum(palette.coloured is False for palette in palettes)
    if min(coloured, plain) > MINORITY * (coloured + plain):
        return "mixed"
    return "colour" if coloured > plain else "black-and-white"


def main_colours(palettes: Sequence[Palette]) -> str:
    """Up to five, the commonest first: ``#8fa3ad #5d6b52``."""
    bins = np.sum([palette.bins for palette in palettes], axis=0, dtype=float)
    pixels, sums = bins[0], bins[1:]
    colours = []
    for region in np.argsort(-pixels, kind="stable")[:5]:
        if pixels[region] >= pixels.sum() / 100:
            mean = bytes(round(total / pixels[region]) for total in sums[:, region])
            colours.append("#" + mean.hex())
    return " ".join(colours)
