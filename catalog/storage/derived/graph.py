"""The graph on disk: checkpoints that never change, and the pending graph from which the next is made.

A pending graph starts as hard links to the files of the last checkpoint. So a crash can leave no graph half
changed: an unfinished one is a folder that nothing points to.
"""

import fcntl
import os
import shutil
import tempfile
import weakref
from collections.abc import Iterable
from concurrent.futures import Future, ThreadPoolExecutor
from pathlib import Path

from pyoxigraph import NamedNode, Quad, RdfFormat, Store

BULK_BYTES = 48_000_000
"""N-Triples are loaded in pieces of this size, which bounds the memory of a load."""
TRANSACTION_BYTES = 2_000_000


class Checkpoint:
    """An open checkpoint. It is not removed from the disk while this object lives."""

    def __init__(self, path: Path) -> None:
        self.path = path
        descriptor = os.open(path, os.O_RDONLY)
        weakref.finalize(self, os.close, descriptor)
        fcntl.flock(descriptor, fcntl.LOCK_SH)
        self.store = Store.read_only(str(path))
        self._marker = str(path / "CURRENT")

    @property
    def on_disk(self) -> bool:
        return os.access(self._marker, os.F_OK)


class PendingGraph:
    def __init__(self, folder: Path, last: Path | None) -> None:
        folder.mkdir(exist_ok=True)
        self.path = Path(tempfile.mkdtemp(dir=folder, prefix=""))
        self.path.chmod(folder.stat().st_mode)
        for file in last.iterdir() if last else ():
            if file.suffix == ".sst":
                _link(file, self.path / file.name)
            elif not file.name.startswith(("LOG", "LOCK")):
                shutil.copyfile(file, self.path / file.name)
        self._store = Store(self.path)
        self._waiting: list[bytes] = []
        self._size = 0
        self._loader = ThreadPoolExecutor(1)
        self._loading: Future[None] | None = None

    def add(self, ntriples: bytes) -> None:
        self._waiting.append(ntriples)
        self._size += len(ntriples)
        if self._size > BULK_BYTES:
            self._bulk_load()

    def _bulk_load(self) -> None:
        """Loads what is waiting in the background, once the piece before it is in."""
        if self._loading:
            self._loading.result()
        piece, self._waiting, self._size = b"".join(self._waiting), [], 0
        self._loading = self._loader.submit(self._store.bulk_load, piece, RdfFormat.N_TRIPLES, lenient=True)

    def remove_node(self, iri: str, records: str) -> None:
        """Removes a shared node, but not its links to IRIs that begin with ``records``, which those own."""
        quads = self._store.quads_for_pattern(NamedNode(iri), None, None)
        self._remove(quad for quad in quads if not str(quad.object).startswith(f"<{records}"))

    def remove_record(self, subjects: Iterable[str]) -> None:
        """Removes a record's own nodes, with the links that shared nodes have to them."""
        for number, subject in enumerate(map(NamedNode, subjects)):
            self._remove(self._store.quads_for_pattern(subject, None, None))
            if number:  # Another record may link to this one, but never to a part of it.
                self._remove(self._store.quads_for_pattern(None, None, subject))

    def _remove(self, quads: Iterable[Quad]) -> None:
        for quad in list(quads):
            self._store.remove(quad)

    def finish(self) -> None:
        """Puts everything on the disk. This is a checkpoint from here on."""
        if self._size > TRANSACTION_BYTES:
            self._bulk_load()
        if self._loading:
            self._loading.result()
        self._store.load(b"".join(self._waiting), RdfFormat.N_TRIPLES, lenient=True)
        self._store.flush()
        self.close()

    def close(self) -> None:
        self._loader.shutdown()
        self._loading = None
        vars(self).pop("_store", None)  # Oxigraph closes a store when nothing refers to it.


def remove_unused(folder: Path, current: str) -> None:
    """Removes unfinished graphs, and old checkpoints that no reader has open. Only the writer may call it."""
    for path in folder.iterdir() if folder.is_dir() else ():
        if path.name != current and path.is_dir():
            descriptor = os.open(path, os.O_RDONLY)
            try:
                fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
                shutil.rmtree(path)
            except BlockingIOError:
                pass
            finally:
                os.close(descriptor)


def _link(source: Path, target: Path) -> None:
    try:
        target.hardlink_to(source)
    except OSError:  # Some file systems have no hard links.
        shutil.copyfile(source, target)
