"""One pass over a film's frames, and all that it finds. Times are seconds from the start."""

from bisect import bisect_left
from collections import deque
from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path

from reelgraph.analysis.vision.colours import Palette, palette_of
from reelgraph.analysis.vision.cuts import SHORTEST_SHOT, steps
from reelgraph.analysis.vision.faces import Face, Faces
from reelgraph.analysis.vision.frames import BLANK, Frame
from reelgraph.analysis.vision.movements import Camera, Motion, Movement, Objects

ROUNDING = 0.0015
"""Files and records both keep times to the millisecond, so times that differ by this are the same."""
COLOUR_INTERVAL = 1.0
DIM = 3 * BLANK
FADE = 0.5
"""A shot that opens blank has its key frame this many seconds after its picture appears."""


@dataclass
class Shot:
    start: float
    key: float
    """The time of its key frame."""


@dataclass
class Footage:
    shots: list[Shot] = field(default_factory=list)
    stills: dict[float, Path] = field(default_factory=dict)
    """JPEG files, of each shot's key frame and of each time that was asked for."""
    palettes: list[Palette] = field(default_factory=list)
    movements: list[Movement] = field(default_factory=list)
    motions: list[Motion] = field(default_factory=list)
    faces: list[Face] = field(default_factory=list)

    def palettes_in(self, start: float, end: float) -> list[Palette]:
        """At least one. A record's boundary may lie a frame after the cut, so the stretch is taken early."""
        first, last = (
            bisect_left(self.palettes, edge - SHORTEST_SHOT / 2, key=lambda palette: palette.time)
            for edge in (start, end)
        )
        return self.palettes[first:last] or [self.palettes[max(first - 1, 0)]]


def watch(frames: Iterable[Frame], marks: Iterable[float], scratch: Path) -> Footage:
    """Holds a few frames at a time. Each of the ``marks`` gets a still, in ``scratch``."""
    camera, objects, faces = Camera(), Objects(), Faces()
    footage = Footage(movements=camera.movements, motions=objects.motions, faces=faces.faces)
    album = _Album(footage, marks, scratch)
    previous: Frame | None = None
    for step in steps(frames):
        frame = step.frame
        if step.cut:
            for finder in (camera, objects, faces):
                finder.cut()
        elif previous:
            camera.add(previous.time, frame.time, step.flow)
            objects.add(previous.time, frame.time, step.flow)
        faces.add(frame)
        album.add(previous or frame, frame, step.cut)
        previous = frame
    for finder in (camera, objects, faces):
        finder.cut()
    if previous:
        album.take_marked(previous, previous.projector.end)
    footage.movements.sort()
    return footage


class _Album:
    """Keeps the shots, with their stills and palettes."""

    def __init__(self, footage: Footage, marks: Iterable[float], scratch: Path) -> None:
        self.footage, self.marks, self.scratch = footage, deque(sorted(set(marks))), scratch
        self._last_blank: float | None = None

    def add(self, previous: Frame, frame: Frame, cut: bool) -> None:
        footage = self.footage
        self.take_marked(previous, frame.time)
        if cut:
            footage.shots.append(Shot(frame.time if footage.shots else 0, frame.time))
            self._take(frame.time, frame)
            self._last_blank = frame.time if frame.contrast < DIM else None
        elif self._last_blank is not None:
            self._follow_fade(frame, self._last_blank)
        if cut or frame.time >= footage.palettes[-1].time + COLOUR_INTERVAL:
            footage.palettes.append(palette_of(frame))

    def take_marked(self, frame: Frame, until: float) -> None:
        """Takes the stills of the marks at which ``frame`` is on the screen."""
        while self.marks and self.marks[0] < until - ROUNDING:
            self._take(self.marks.popleft(), frame)

    def _follow_fade(self, frame: Frame, last_blank: float) -> None:
        if frame.contrast < DIM:
            self._last_blank = frame.time
        elif frame.time >= last_blank + FADE:
            self.footage.shots[-1].key, self._last_blank = frame.time, None
            self._take(frame.time, frame)

    def _take(self, time: float, frame: Frame) -> None:
        path = self.footage.stills[time] = self.scratch / f"{time}.jpg"
        path.write_bytes(frame.still())
