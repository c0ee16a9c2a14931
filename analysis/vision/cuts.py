"""Finds where one shot ends and the next begins."""

from collections import deque
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import cv2
from scenedetect import AdaptiveDetector, FrameTimecode

from reelgraph.analysis.vision.flow import Flow, flow_between
from reelgraph.analysis.vision.frames import BLANK, Frame

SHORTEST_SHOT = 0.2
AROUND = 3
"""A cut is judged by this many frames on each side of it."""
LEAST_CHANGE = 5.0
"""In levels of 255, averaged over the frame."""
HELD, LOST = 0.6, 0.15
"""Shares of points followed, above which two frames show the same scene, and below which they do not."""


@dataclass
class Step:
    """A frame, and how it came from the one before."""

    frame: Frame
    flow: Flow
    proposed: bool = False
    cut: bool = False
    """It is the first of its shot."""


def steps(frames: Iterable[Frame]) -> Iterator[Step]:
    """Each frame, once those after it have shown whether it begins a shot."""
    earlier: deque[Step] = deque(maxlen=AROUND)
    start, lit, faded = 0.0, False, False
    for step, later in _with_later(frames):
        frame = step.frame
        if lit and frame.contrast < BLANK:
            faded = True
        visible = frame.contrast > 2 * BLANK
        if not earlier or (
            frame.time - start >= SHORTEST_SHOT and ((faded and visible) or _is_cut(earlier, step, later))
        ):
            step.cut, start, lit = True, frame.time, False
        if visible:
            lit = True
        if visible or step.cut:
            faded = False
        earlier.append(step)
        yield step


def _with_later(frames: Iterable[Frame]) -> Iterator[tuple[Step, list[Step]]]:
    # Hue is mostly noise in dark and in black-and-white film, so brightness counts for most.
    weights = AdaptiveDetector.Components(delta_hue=0.1, delta_sat=0.4, delta_lum=1)
    detector = AdaptiveDetector(2.5, min_scene_len=0, min_content_val=LEAST_CHANGE, weights=weights)
    waiting: deque[Step] = deque()
    for number, frame in enumerate(frames):
        waiting.append(Step(frame, flow_between(waiting[-1].frame, frame) if waiting else Flow()))
        # The detector is given frame numbers, so its rate is of no account.
        for cut in detector.process_frame(FrameTimecode(number, 25.0), frame.thumbnail):
            waiting[cut.frame_num - number - 1].proposed = True
        if len(waiting) > AROUND:
            yield waiting.popleft(), list(waiting)
    while waiting:
        yield waiting.popleft(), list(waiting)


def _is_cut(earlier: deque[Step], step: Step, later: list[Step]) -> bool:
    if (step.flow.followed or 0) > HELD or not (step.proposed or _breaks(earlier[-1], step, later[:1])):
        return False
    # After a flash or a damaged frame, the picture comes back.
    *before, last = (other.frame for other in earlier)
    across = [(last, other.frame) for other in later] + [(frame, step.frame) for frame in before]
    change = _change(last, step.frame)
    return change > LEAST_CHANGE and not any(_is_same_scene(*pair, change) for pair in across)


def _breaks(last: Step, step: Step, later: list[Step]) -> bool:
    """The cuts that PySceneDetect misses: those amid fast movement, and those between plain colours."""
    if step.flow.followed is None:
        change = _change(last.frame, step.frame)
        return change > 3 * LEAST_CHANGE and all(_change(step.frame, s.frame) < change / 10 for s in later)
    return step.flow.followed < LOST and all((s.flow.followed or 0) > 0.4 for s in (last, *later))


def _is_same_scene(one: Frame, other: Frame, change: float) -> bool:
    return _change(one, other) < change / 3 or (flow_between(one, other).followed or 0) > HELD


def _change(one: Frame, other: Frame) -> float:
    return float(cv2.absdiff(one.thumbnail, other.thumbnail).mean())
