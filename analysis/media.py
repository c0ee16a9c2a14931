"""A local audio or video file, read once from start to end."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

import av
from av.container import InputContainer
from av.stream import Disposition

from reelgraph.analysis.vision.frames import BROADCAST, Frame, Projector
from reelgraph.catalog.clock import clock
from reelgraph.catalog.problem import Problem, Refused

FORMATS = (
    *("mov", "matroska", "avi", "mpeg", "mpegts", "mxf", "gxf"),
    *("asf", "wtv", "flv", "ogg", "rm", "dv", "nut"),
    *("mpegvideo", "m4v", "h264", "hevc", "ivf", "yuv4mpegpipe"),
    *("wav", "w64", "aiff", "caf", "au", "flac", "ape", "wv", "mp3", "aac", "ac3", "eac3", "dts", "amr"),
)
"""FFmpeg's readers of files that hold their own content. Playlists, which name other files, are left out."""
SHORTFALL = 0.5
"""A file may end this many seconds before the length that it states."""


@dataclass(frozen=True)
class Facts:
    """A file's measurements. Those of pictures or of sound are None if it has none."""

    duration: float
    bytes: int
    frame_rate: float | None
    width: int | None
    height: int | None
    channels: int | None
    sample_rate: int | None


@contextmanager
def opened(path: Path) -> Iterator["Media"]:
    if not path.is_file():
        raise _refusal(
            path, "There is no such file. Give the path of an audio or video file on this machine."
        )
    options = {"format_whitelist": ",".join(FORMATS), "protocol_whitelist": "file"}
    try:
        container = av.open(f"file:{path.absolute()}", container_options=options, metadata_errors="replace")
    except PermissionError:
        raise _refusal(path, "You may not read this file. Check its permissions.") from None
    except av.FFmpegError:
        raise _not_media(path) from None
    with container:
        yield Media(path, container)


class Media:
    def __init__(self, path: Path, container: InputContainer) -> None:
        self.path, self._container = path, container
        self.warnings: list[Problem] = []
        films = [s for s in container.streams.video if not s.disposition & Disposition.attached_pic]
        self._video = next(iter(films), None)
        self._audio = [s for s in container.streams.audio if s.codec_context and s.sample_rate]
        if not (self._video or self._audio):
            raise _not_media(path)
        if self._video and not self._video.codec_context:
            raise _refusal(path, "FFmpeg has no decoder for these pictures. Convert the file, to MP4 say.")
        self._bytes = path.stat().st_size
        self._start = (container.start_time or 0) / av.time_base
        self._projector = Projector(self._video, self._start) if self._video else None
        self._lengths: dict[int, float] = {}
        self._end = 0.0

    @property
    def has_pictures(self) -> bool:
        return self._video is not None

    def frames(self, progress: Callable[[float], None]) -> Iterator[Frame]:
        """Every picture, in order. Raises ``Refused`` at the end if the file is cut short."""
        damaged = 0
        for packet in self._packets(progress):
            if self._video and self._projector and packet.stream.index == self._video.index:
                try:
                    pictures = self._video.decode(packet)
                except av.FFmpegError:
                    damaged += 1
                    continue
                damaged += sum(picture.is_corrupt for picture in pictures)
                yield from map(self._projector.frame, pictures)
        if self._projector and not self._projector.count:
            raise _refusal(self.path, "None of its pictures can be decoded. Copy or digitise it again.")
        if damaged:
            self._warn(f"The file is damaged in {damaged:,} of its frames, so cuts near them may be wrong.")

    def facts(self) -> Facts:
        """Known once the file has been read to its end."""
        projector = self._projector
        # Timestamps may jump in a broadcast stream, so its length is the sum of its parts.
        sound = max((self._lengths.get(stream.index, 0) for stream in self._audio), default=0)
        return Facts(
            round(projector.end if projector else sound or self._end, 3),
            self._bytes,
            round(projector.rate, 3) if projector else None,
            width=projector.size[0] if projector else None,
            height=projector.size[1] if projector else None,
            channels=sum(stream.channels for stream in self._audio) or None,
            sample_rate=self._audio[0].sample_rate if self._audio else None,
        )

    def _packets(self, progress: Callable[[float], None]) -> Iterator["av.Packet[av.stream.Stream]"]:
        broken = False
        try:
            for packet in self._container.demux():
                if packet.size:
                    broken = packet.is_corrupt
                    self._measure(packet)
                if packet.pos:
                    progress(packet.pos / self._bytes)
                yield packet
        except av.FFmpegError:
            broken = True
        except IndexError:  # PyAV's answer, at the end, to a stream that began in the middle of the file.
            pass
        if broken and self._container.format.name in BROADCAST:
            self._warn("The file stops in the middle of a frame. Check that the copy is whole.")
        elif broken or not self._lengths or self._stated_end() > self._end + SHORTFALL or self._lacks_bytes():
            raise _refusal(
                self.path,
                f"The file is cut short or damaged: it breaks off at {clock(round(self._end, 1))}. "
                "Copy or digitise it again.",
            )

    def _measure(self, packet: "av.Packet[av.stream.Stream]") -> None:
        unit, index = float(packet.time_base or 0), packet.stream.index
        length = (packet.duration or 0) * unit
        self._lengths[index] = self._lengths.get(index, 0) + length
        stamp = packet.dts if packet.pts is None else packet.pts
        end = self._lengths[index] if stamp is None else stamp * unit + length - self._start
        self._end = max(self._end, end)

    def _stated_end(self) -> float:
        """The length in the file's header, or zero where FFmpeg could only have guessed one."""
        container = self._container
        stated = (container.duration or 0) / av.time_base
        if container.format.name in ("mp3", "aac", "ac3", "eac3", "dts", "amr") and self._audio:
            return stated if stated * (self._audio[0].bit_rate or 0) / 8 > self._bytes * 1.01 else 0
        # Some formats count their length from zero, and not from their first frame.
        return 0 if container.format.name in BROADCAST else stated - max(self._start, 0)

    def _lacks_bytes(self) -> bool:
        """WAV, AVI and AIFF begin with their size, and FFmpeg reads a shorter one without an error."""
        with self.path.open("rb") as file:
            mark, size = file.read(4), file.read(4)
        stated = int.from_bytes(size, "big" if mark == b"FORM" else "little")
        # A recorder that cannot go back to write the size leaves a huge one.
        return mark in (b"RIFF", b"FORM") and self._bytes < stated < 0x7FFF0000

    def _warn(self, message: str) -> None:
        self.warnings.append(Problem(message, "warning", self.path.name))


def _not_media(path: Path) -> Refused:
    return _refusal(
        path,
        "This is not an audio or video file, or it is cut short. Give the whole recording itself, "
        "and not a playlist or a picture.",
    )


def _refusal(path: Path, message: str) -> Refused:
    return Refused(Problem(message, file=str(path)))
