"""The lock that one writer at a time holds."""

import fcntl
import multiprocessing
import os
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO

from reelgraph.catalog.problem import Message, Refused, printable
from reelgraph.catalog.storage.directory import LOCK, is_data_directory, own_files


class WriterBusy(Refused):
    """Another process is writing."""


@contextmanager
def locked(folder: Path, wait: float | None) -> Iterator[None]:
    """Makes the folder if need be, and removes what it made unless that has become a data directory."""
    # A worker that is still importing its parent's script would wait for that parent.
    if getattr(multiprocessing.current_process(), "_inheriting", False):
        raise RuntimeError('A script that loads a batch must do so under: if __name__ == "__main__":')
    if printable(str(folder)) != str(folder):
        raise Refused(f"The path {folder} is not in UTF-8, which the graph's store needs. Rename the folder.")
    made = [path for path in (folder, *folder.parents) if not path.exists()]
    with _taken(folder / LOCK, wait):
        try:
            yield
        finally:
            if is_data_directory(folder):
                _give_to_owner(folder)
            else:
                with suppress(OSError):
                    (folder / LOCK).unlink()
                    for path in made:
                        path.rmdir()


def _give_to_owner(folder: Path) -> None:
    """What root writes in another user's data directory would otherwise lock that user out."""
    with suppress(OSError):
        owner = folder.stat()
        if os.geteuid() == 0 and owner.st_uid != 0:
            for path in own_files(folder):
                if path.lstat().st_uid == 0:
                    os.chown(path, owner.st_uid, owner.st_gid, follow_symlinks=False)


def _taken(path: Path, wait: float | None) -> IO[bytes]:
    deadline = time.monotonic() + (wait or 0)
    while True:
        path.parent.mkdir(parents=True, exist_ok=True)
        # Opened for reading, so that a lock file which root has left can still be locked.
        file = os.fdopen(os.open(path, os.O_RDONLY | os.O_CREAT, 0o666), "rb")
        try:
            fcntl.flock(file, fcntl.LOCK_EX | (0 if wait is None else fcntl.LOCK_NB))
            if os.path.samestat(os.fstat(file.fileno()), path.stat()):  # The last holder may have removed it.
                return file
        except (BlockingIOError, FileNotFoundError):
            pass
        file.close()
        if wait is not None and time.monotonic() >= deadline:
            raise WriterBusy(Message("Another batch is being loaded. Try again when it is done."))
        time.sleep(0.02)
