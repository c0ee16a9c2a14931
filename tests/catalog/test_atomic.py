from concurrent.futures import ThreadPoolExecutor

import pytest

from reelgraph.catalog.atomic import atomic_write


def write(path, text, fail=False):
    with atomic_write(path) as temporary:
        temporary.write_text(text)
        if fail:
            raise KeyboardInterrupt


def test_a_write_that_fails_leaves_the_old_file_and_nothing_else(tmp_path):
    write(tmp_path / "file", "old")
    with pytest.raises(KeyboardInterrupt):
        write(tmp_path / "file", "new", fail=True)
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == {"file": "old"}


def test_what_a_killed_writer_left_is_cleared_away(tmp_path):
    (tmp_path / ".file.part").write_text("half of someth")
    with atomic_write(tmp_path / "file", 0o600) as temporary:
        assert temporary.read_text() == ""
    assert [(path.name, path.stat().st_mode & 0o777) for path in tmp_path.iterdir()] == [("file", 0o600)]


def test_writers_of_one_file_take_turns(tmp_path):
    texts = [letter * 100_000 for letter in "abcdefgh"]
    with ThreadPoolExecutor(8) as threads:
        list(threads.map(lambda text: write(tmp_path / "file", text), texts * 3))
    assert [path.read_text() in texts for path in tmp_path.iterdir()] == [True]
