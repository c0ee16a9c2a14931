"""How the picture moved from one frame to the next: as a whole, and in its parts."""

from math import hypot, log
from typing import NamedTuple

import cv2
import numpy as np
from numpy.typing import NDArray

from reelgraph.analysis.vision.frames import Frame, Image

CELL = 24
"""One point is followed in each square of this side, so that a busy object cannot outvote its background."""
WEAKEST_CORNER = 0.0002
FEWEST_POINTS = 8
OWN_MOTION = 0.6
"""A point that strays from the camera's motion by this many pixels moves by itself."""


class Flow(NamedTuple):
    followed: float | None = None
    """The share of points that were found again. None where the earlier frame had too few to tell."""
    shift: tuple[float, float] = (0, 0)
    """Of the centre, as shares of the frame's width and height."""
    growth: float = 0
    """The logarithm of the change in scale."""
    stray: tuple[float, float] | None = None
    """The mean step of what moves against the background, in the film's pixels."""


def flow_between(before: Frame, after: Frame) -> Flow:
    points = _corners(before.grey)
    if len(points) < FEWEST_POINTS:
        return Flow()
    there, found = _track(before.grey, after.grey, points)
    back, found_back = _track(after.grey, before.grey, there)
    kept = found & found_back & (np.linalg.norm(back - points, axis=1) < 0.5)
    # A few points may all lie on a caption or a burnt-in timecode, which outlasts a cut.
    followed = float(kept.mean()) if len(points) * CELL**2 > before.grey.size / 4 else None
    if kept.sum() < FEWEST_POINTS or kept.mean() < 0.2:
        return Flow(followed)
    height, width = before.grey.shape
    centre = np.array([width / 2, height / 2], np.float32)
    points, there = points[kept] - centre, there[kept] - centre
    camera = _camera(points, there, (width, height))
    strays = there - (points @ camera[:, :2].T + camera[:, 2])
    strays = strays[np.linalg.norm(strays, axis=1) > OWN_MOTION]
    x, y = strays.mean(axis=0) * after.scale if len(strays) >= 3 else (0, 0)
    return Flow(
        followed,
        (float(camera[0, 2] / width), float(camera[1, 2] / height)),
        log(hypot(camera[0, 0], camera[1, 0])),
        (float(x), float(y)) if hypot(x, y) > OWN_MOTION * after.scale else None,
    )


def _corners(grey: Image) -> Image:
    """The strongest corner of each cell that has one."""
    rows, columns = grey.shape[0] // CELL, grey.shape[1] // CELL
    top, left = grey.shape[0] % CELL // 2, grey.shape[1] % CELL // 2
    strength = cv2.cornerMinEigenVal(grey, 3)[top : top + rows * CELL, left : left + columns * CELL]
    cells = strength.reshape(rows, CELL, columns, CELL).swapaxes(1, 2).reshape(rows, columns, -1)
    row, column = np.nonzero(cells.max(axis=2) > WEAKEST_CORNER)
    y, x = np.divmod(cells.argmax(axis=2)[row, column], CELL)
    return np.column_stack([left + column * CELL + x, top + row * CELL + y]).astype(np.float32)


def _track(before: Image, after: Image, points: Image) -> tuple[Image, NDArray[np.bool_]]:
    criteria = (cv2.TERM_CRITERIA_COUNT | cv2.TERM_CRITERIA_EPS, 10, 0.02)
    there, found, _ = cv2.calcOpticalFlowPyrLK(
        before, after, points, points.copy(), winSize=(15, 15), maxLevel=3, criteria=criteria
    )
    return there, found.ravel() == 1


def _camera(points: Image, there: Image, size: tuple[int, int]) -> Image:
    """The shift, scale and roll that most points share. If they fill only part of the frame, no motion."""
    camera, agreeing = cv2.estimateAffinePartial2D(points, there, ransacReprojThreshold=0.4, maxIters=200)
    if camera is not None:
        background = points[agreeing.ravel() == 1]
        spread = np.ptp(background, axis=0) / size
        if len(background) >= len(points) / 4 and spread.max() > 0.6 and hypot(*camera[:, 0]) > 0.5:
            return camera
    return np.eye(2, 3)
