"""Decoded pictures as a viewer sees them: upright, with square pixels, one field, and timed from zero."""

from dataclasses import dataclass
from functools import cached_property
from math import sqrt
from typing import TypeAlias

import av
import cv2
import numpy as np
from av.video.reformatter import VideoReformatter

Image: TypeAlias = cv2.typing.MatLike
WORKING_AREA = 320 * 240
"""Frames are measured at this many pixels, so that one threshold serves every size of film."""
STILL_SIDE = 768
BLANK = 3.0
"""A frame whose grey levels vary by less than this shows nothing."""
LEAD = 0.1
"""Where sound starts less than this many seconds before the pictures, the first picture is still at zero."""
BROADCAST = {"mpeg", "mpegts", "mpegvideo"}
"""These streams may be spliced, and may stop anywhere: they state no length."""
LONGEST_STEP = 10.0
_TURNS = {90: cv2.ROTATE_90_COUNTERCLOCKWISE, 180: cv2.ROTATE_180, 270: cv2.ROTATE_90_CLOCKWISE}


@dataclass(eq=False)
class Frame:
    time: float
    source: av.VideoFrame
    projector: "Projector"

    @cached_property
    def image(self) -> Image:
        """In BGR, at the working size."""
        return self.projector.render(self.source, *self.projector.working)

    @cached_property
    def grey(self) -> Image:
        return cv2.cvtColor(self.image, cv2.COLOR_BGR2GRAY)

    @cached_property
    def thumbnail(self) -> Image:
        """Small enough that grain and noise are averaged away."""
        height, width = self.grey.shape
        return cv2.resize(self.image, (width // 4, height // 4), interpolation=cv2.INTER_AREA)

    @cached_property
    def contrast(self) -> float:
        return float(cv2.meanStdDev(cv2.cvtColor(self.thumbnail, cv2.COLOR_BGR2GRAY))[1][0, 0])

    @property
    def scale(self) -> float:
        """How many of the film's pixels one of the working size spans."""
        return float(self.projector.size[0] / self.image.shape[1])

    def still(self) -> bytes:
        width, height = self.projector.size
        shrink = min(1, STILL_SIDE / max(width, height))
        return jpeg(
            self.projector.render(self.source, max(1, round(width * shrink)), max(1, round(height * shrink)))
        )


def jpeg(image: Image) -> bytes:
    return cv2.imencode(".jpg", image, [cv2.IMWRITE_JPEG_QUALITY, 85])[1].tobytes()


class Projector:
    """Makes frames of one stream's pictures. The first picture fixes the size and the rotation."""

    def __init__(self, stream: av.VideoStream, start: float) -> None:
        self._stream, self._origin = stream, start
        self._step = 1 / float(stream.guessed_rate or stream.average_rate or 25)
        self._format = stream.container.format
        self._reformatter = VideoReformatter()
        self._turn: int | None = None
        self.working = self.size = (0, 0)
        self._first = self._time = self.end = 0.0
        self.count = 0

    @property
    def rate(self) -> float:
        """The rate that the file states, if the frames bear it out, and otherwise their mean rate."""
        mean = self.count / (self.end - self._first)
        stated = (float(rate) for rate in (self._stream.guessed_rate, self._stream.average_rate) if rate)
        return next((rate for rate in stated if abs(rate - mean) < mean / 50), mean)

    def frame(self, picture: av.VideoFrame) -> Frame:
        if not self.count:
            self._fit(picture)
        self._advance(picture)
        return Frame(self._time, picture, self)

    def render(self, picture: av.VideoFrame, width: int, height: int) -> Image:
        if self._turn in (cv2.ROTATE_90_CLOCKWISE, cv2.ROTATE_90_COUNTERCLOCKWISE):
            width, height = height, width
        lines = picture.height if picture.interlaced_frame else height
        scaled = self._reformatter.reformat(picture, width, lines, "bgr24", interpolation="AREA", threads=1)
        image: Image = np.ascontiguousarray(scaled.to_ndarray()[:: 2 if picture.interlaced_frame else 1])
        if picture.interlaced_frame:
            image = cv2.resize(image, (width, height))
        return image if self._turn is None else cv2.rotate(image, self._turn)

    def _fit(self, picture: av.VideoFrame) -> None:
        width, height = round(picture.width * (self._stream.sample_aspect_ratio or 1)), picture.height
        self._turn = _TURNS.get(picture.rotation % 360)
        self.size = width, height = (height, width) if picture.rotation % 180 == 90 else (width, height)
        shrink = sqrt(WORKING_AREA / (width * height))
        self.working = (max(8, round(width * shrink / 4)) * 4, max(8, round(height * shrink / 4)) * 4)

    def _advance(self, picture: av.VideoFrame) -> None:
        """A frame with no timestamp, or with one that jumps as at a splice, follows the frame before."""
        # AVI keeps no presentation times, and FFmpeg's guesses at them are out of order.
        stamp = picture.dts if self._format.name == "avi" else picture.pts
        unit = float(self._stream.time_base or 0)
        time = self.end if stamp is None else stamp * unit - self._origin
        may_jump = self._format.name in BROADCAST
        if not self.count:
            follows = time < LEAD or self._format.name == "avi"
        else:
            follows = time <= self._time or (may_jump and time > self.end + LONGEST_STEP)
        if follows:
            if not self.count or abs(time - self.end) > 1:
                self._origin += time - self.end
            time = self.end
        if not self.count:
            self._first = time
        self.count += 1
        self._time, self.end = time, time + ((picture.duration or 0) * unit or self._step)
