import pytest

from reelgraph.analysis.media import opened
from reelgraph.analysis.vision.footage import watch
from tests.analysis.clips import write


@pytest.fixture
def read(tmp_path):
    """What a file holds: its footage, its facts, and the warnings about it."""

    def read(path, marks=()):
        with opened(path) as media:
            return watch(media.frames(lambda share: None), marks, tmp_path), media.facts(), media.warnings

    return read


@pytest.fixture
def film(tmp_path, read):
    """The footage of some shots, once they have been through an encoder at 25 frames a second."""
    return lambda *shots: read(write(tmp_path / "film.mp4", *shots))[0]
