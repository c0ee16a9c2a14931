"""Gathers the flow of a shot's frames into pans, tilts, zooms and the motions of objects."""

from dataclasses import dataclass
from math import copysign, hypot
from typing import NamedTuple

from reelgraph.analysis.vision.flow import Flow

SLOWEST = 0.015
"""Shares of the frame in a second. Anything slower is drift."""
LEAST_TRAVEL = 0.05
SHORTEST = 0.4
PAUSE = 0.4
"""A movement that rests for this many seconds has ended."""


class Movement(NamedTuple):
    start: float
    end: float
    mode: str
    """pan, tilt, zoom in or zoom out."""


class Motion(NamedTuple):
    start: float
    end: float
    direction: tuple[float, float]
    """A unit vector: rightwards and downwards."""
    speed: float
    """In the film's pixels a second."""


@dataclass
class _Run:
    """The camera's travel in one direction.

    ``lead`` is how far it is ahead of a camera that moves at SLOWEST, and ``best`` is its greatest lead.
    The run lasts while the lead keeps growing, so that shake cancels out.
    """

    mode: str
    start: float = 0
    end: float = 0
    lead: float = 0
    best: float = 0

    def add(self, before: float, after: float, travel: float) -> list[Movement]:
        if not self.best:
            self.start = before
        self.lead += travel - SLOWEST * (after - before)
        if self.lead > self.best:
            self.best, self.end = self.lead, after
        return self.close() if self.lead <= 0 or after - self.end > PAUSE else []

    def close(self) -> list[Movement]:
        seconds, best = self.end - self.start, self.best
        self.lead = self.best = 0
        enough = best and seconds >= SHORTEST and best + SLOWEST * seconds >= LEAST_TRAVEL
        return [Movement(self.start, self.end, self.mode)] if enough else []


class Camera:
    """Finds the camera's movements."""

    def __init__(self) -> None:
        self.movements: list[Movement] = []
        self._runs = [_Run(mode) for mode in ("pan", "pan", "tilt", "tilt", "zoom in", "zoom out")]

    def add(self, before: float, after: float, flow: Flow) -> None:
        # A zoom towards any point of the frame moves the centre too, by up to half of its growth.
        x, y = (copysign(max(0, abs(shift) - abs(flow.growth) / 2), shift) for shift in flow.shift)
        # A pan is never quite level, nor a tilt quite upright, and both seem to change the scale a little.
        slight = max(abs(x), abs(y)) / 3
        x, y, growth = (travel if abs(travel) > slight else 0 for travel in (x, y, flow.growth))
        for run, travel in zip(self._runs, (x, -x, y, -y, growth, -growth), strict=True):
            self.movements += run.add(before, after, travel)

    def cut(self) -> None:
        for run in self._runs:
            self.movements += run.close()


class Objects:
    """Finds the stretches in which something keeps moving one way against the background."""

    def __init__(self) -> None:
        self.motions: list[Motion] = []
        self._start = self._end = self._x = self._y = 0.0
        self._seen = self._frames = 0

    def add(self, before: float, after: float, flow: Flow) -> None:
        self._frames += 1
        if flow.stray and not self._seen:
            self._start, self._frames = before, 1
        if flow.stray and (not self._seen or flow.stray[0] * self._x + flow.stray[1] * self._y > 0):
            self._x, self._y = self._x + flow.stray[0], self._y + flow.stray[1]
            self._end, self._seen = after, self._seen + 1
        elif self._seen and after - self._end > PAUSE:
            self.cut()

    def cut(self) -> None:
        seconds, travel = self._end - self._start, hypot(self._x, self._y)
        if seconds >= SHORTEST and self._seen >= max(4, self._frames / 3):
            direction = (self._x / travel, self._y / travel)
            self.motions.append(Motion(self._start, self._end, direction, travel / seconds))
        self._x = self._y = self._seen = 0
