import socket
from fractions import Fraction

import cv2
import numpy as np
import pytest

from reelgraph.catalog.problem import Refused
from tests.analysis.clips import shot, write

pytestmark = pytest.mark.slow


def two_shots(**options):
    return shot(1, 20, pan=0.01, **options), shot(2, 20, **options)


def starts(footage):
    return [found.start for found in footage.shots]


@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("a.mp4", {"sound": 1.6}),
        ("a.mov", {"start": 3}),
        ("a.mkv", {"start": 3}),
        ("a.avi", {}),
        ("a.avi", {"codec": "mpeg4"}),
        ("a.mpg", {"codec": "mpeg2video", "sound": 1.6}),
        ("a.ts", {"start": 3600, "sound": 1.6}),
        ("a.wmv", {"codec": "wmv2"}),
        ("a.flv", {}),
        ("a.mxf", {"codec": "mpeg2video"}),
        ("a.h264", {}),
        ("影片 http:%d.mp4", {}),
    ],
)
def test_times_count_from_the_first_frame_in_every_container(tmp_path, read, name, options):
    footage, facts, warnings = read(write(tmp_path / name, *two_shots(), **options))
    assert starts(footage) == pytest.approx([0, 0.8], abs=0.002)
    assert (facts.duration, facts.frame_rate, facts.width, facts.height) == (1.6, 25, 320, 240)
    assert (facts.channels, facts.sample_rate) == ((2, 48000) if "sound" in options else (None, None))
    assert warnings == []


def test_spliced_streams_run_on(tmp_path, read):
    halves = [write(tmp_path / f"{n}.ts", shot(n, 30), start=start) for n, start in enumerate((50, 0, 900))]
    (path := tmp_path / "whole.ts").write_bytes(b"".join(half.read_bytes() for half in halves))
    footage, facts, _ = read(path)
    assert [*starts(footage), facts.duration] == pytest.approx([0, 1.2, 2.4, 3.6])


def test_a_variable_rate_keeps_its_times(tmp_path, read):
    times = [n / 10 for n in range(20)] + [2 + n / 50 for n in range(20)]
    footage, facts, _ = read(write(tmp_path / "a.mkv", *two_shots(), times=times))
    assert starts(footage) == pytest.approx([0, 2])
    assert facts.frame_rate == pytest.approx(40 / 2.4, rel=0.02)


def test_anamorphic_pictures_are_widened(tmp_path, read):
    def widen(stream):
        stream.codec_context.sample_aspect_ratio = Fraction(4, 3)

    footage, facts, _ = read(write(tmp_path / "a.mp4", shot(1, 5), prepare=widen))
    assert (facts.width, facts.height) == (427, 240)
    assert cv2.imread(footage.stills[0]).shape[:2] == (240, 427)


@pytest.mark.parametrize("quarters", [1, 2, 3])
def test_rotated_pictures_are_set_upright(tmp_path, read, quarters):
    upright = list(shot(1, 15, pan=0.01))
    turned = [np.rot90(image, -quarters).copy() for image in upright]
    footage, facts, _ = read(
        write(tmp_path / "a.mp4", turned, prepare=lambda s: s.set_display_rotation(90 * quarters))
    )
    assert (facts.width, facts.height, [found.mode for found in footage.movements]) == (320, 240, ["pan"])
    assert cv2.absdiff(cv2.imread(footage.stills[0]), upright[0]).mean() < 8


def test_a_cut_between_two_fields_gives_a_clean_key_frame(tmp_path, read):
    fields = [*shot(1, 31, pan=0.01, size=(640, 480)), *shot(2, 29, size=(640, 480))]
    for top, bottom in zip(fields[::2], fields[1::2], strict=True):
        top[1::2] = bottom[1::2]

    def interlace(stream):
        stream.options = {"flags": "+ildct+ilme", "field_order": "tt"}

    footage, _, _ = read(write(tmp_path / "a.mpg", fields[::2], codec="mpeg2video", prepare=interlace))
    assert starts(footage) == pytest.approx([0, 0.64])
    assert cv2.absdiff(cv2.imread(footage.stills[footage.shots[1].key]), fields[-1]).mean() < 8


@pytest.mark.parametrize("name", ["a.wav", "a.mp3", "a.flac", "a.m4a", "a.aiff"])
def test_sound_alone_is_measured(tmp_path, read, name):
    footage, facts, _ = read(write(tmp_path / name, sound=3))
    assert facts.duration == pytest.approx(3, abs=0.06)
    assert (facts.channels, facts.sample_rate, facts.frame_rate, footage.shots) == (2, 48000, None, [])


@pytest.mark.parametrize(
    ("name", "options"),
    [("a.mp4", {}), ("a.mp4", {"movflags": "faststart"}), ("a.mkv", {}), ("a.avi", {}), ("a.flv", {})]
    + [(name, {"sound": 3}) for name in ("a.wav", "a.mp3", "a.flac", "a.aiff")],
)
def test_a_truncated_file_is_refused(tmp_path, read, name, options):
    path = write(tmp_path / name, *(() if "sound" in options else (shot(1, 50, zoom=0.01),)), **options)
    path.write_bytes(path.read_bytes()[: path.stat().st_size // 2])
    with pytest.raises(Refused, match="cut short"):
        read(path)


def test_damage_in_the_middle_is_a_warning(tmp_path, read):
    path = write(tmp_path / "a.mpg", shot(1, 40, pan=0.01), codec="mpeg2video")
    data = bytearray(path.read_bytes())
    middle = len(data) // 4096 * 2048 + 100
    data[middle : middle + 1500] = b"\x55" * 1500
    path.write_bytes(data)
    _, facts, [warning] = read(path)
    assert "damaged" in warning.message
    assert facts.duration == 1.6


@pytest.mark.parametrize(
    ("name", "data"),
    [
        ("empty.mp4", b""),
        ("notes.txt", b"Some notes on the reel.\n" * 200),
        ("noise.mpg", np.random.default_rng(0).bytes(50_000)),
        ("text.mp3", b"title,date\n" * 500),
        ("poster.jpg", cv2.imencode(".jpg", next(shot(1, 1)))[1].tobytes()),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_is_not_a_recording_is_refused(tmp_path, read, name, data):
    (path := tmp_path / name).write_bytes(data)
    with pytest.raises(Refused, match="not an audio or video file"):
        read(path)


def test_a_playlist_is_not_followed(tmp_path, read):
    write(tmp_path / "a.ts", shot(1, 5))
    with socket.create_server(("127.0.0.1", 0)) as server:
        server.setblocking(False)
        address = f"http://127.0.0.1:{server.getsockname()[1]}/a.ts"
        for name, text in (
            ("a.m3u8", f"#EXTM3U\n#EXT-X-TARGETDURATION:1\n#EXTINF:1,\n{address}\n#EXT-X-ENDLIST\n"),
            ("list.mp4", "ffconcat version 1.0\nfile a.ts\n"),
        ):
            (path := tmp_path / name).write_text(text)
            with pytest.raises(Refused, match="not a playlist"):
                read(path)
        with pytest.raises(BlockingIOError):
            server.accept()
