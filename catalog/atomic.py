"""Files that appear whole or not at all."""

import fcntl
import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path


@contextmanager
def atomic_write(path: Path, mode: int = 0o666) -> Iterator[Path]:
    """An empty temporary file beside ``path``, which takes its place if the block ends without an error.

    The file is on the disk by then, so not even a power cut leaves half of it.
    """
    temporary = path.with_name(f".{path.name}.part")
    descriptor = _claim(temporary, mode)
    try:
        yield temporary
        os.fsync(descriptor)
        temporary.replace(path)
    except BaseException:
        temporary.unlink(missing_ok=True)
        raise
    finally:
        os.close(descriptor)
    _sync_folder(path.parent)


def _claim(temporary: Path, mode: int) -> int:
    """Makes the file and locks it. Writers of one path take turns, and clear away what a killed one left."""
    while True:
        try:
            descriptor, is_new = os.open(temporary, os.O_WRONLY | os.O_CREAT | os.O_EXCL, mode), True
        except FileExistsError:
            try:
                descriptor, is_new = os.open(temporary, os.O_RDONLY | os.O_NOFOLLOW), False
            except FileNotFoundError:
                continue
        fcntl.flock(descriptor, fcntl.LOCK_EX)
        if _is_at(descriptor, temporary):
            if is_new:
                return descriptor
            temporary.unlink()
        os.close(descriptor)


def _is_at(descriptor: int, path: Path) -> bool:
    """False once the writer that we waited for has renamed or removed the file."""
    try:
        return os.path.samestat(os.fstat(descriptor), path.stat())
    except FileNotFoundError:
        return False


def _sync_folder(folder: Path) -> None:
    with suppress(OSError):  # Some file systems cannot, and a folder may be writable but not readable.
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)
