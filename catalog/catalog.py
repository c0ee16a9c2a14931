"""A data directory: the ledger, and the graph and index that are published from it."""

import fcntl
import multiprocessing
import sqlite3
import time
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager, suppress
from pathlib import Path

from reelgraph.catalog.problem import Message, Refused
from reelgraph.catalog.published.snapshot import Snapshot
from reelgraph.catalog.settings import Settings, parse_setting
from reelgraph.catalog.storage.database import ConnectionPool, connect
from reelgraph.catalog.storage.graph import Checkpoint
from reelgraph.catalog.storage.ledger import Ledger
from reelgraph.catalog.storage.publication import Published
from reelgraph.catalog.storage.writer import DAMAGE, GRAPHS, INDEX, LEDGER, Writer, remove_index

SETTINGS_SECONDS = 1.0
"""How long a process goes on with the settings that it last read."""


class WriterBusy(Refused):
    """Another process is writing."""


class Catalog:
    """Any number of threads and processes may read, while one at a time writes."""

    def __init__(self, path: Path | str) -> None:
        self.path = Path(path).absolute()
        self._ledgers, self._indexes = ConnectionPool(self.path / LEDGER), ConnectionPool(self.path / INDEX)
        self._checkpoint: Checkpoint | None = None
        self._settings = (0.0, Settings())
        self._checked = False

    @property
    def exists(self) -> bool:
        return (self.path / LEDGER).exists()

    @property
    def settings(self) -> Settings:
        expiry, settings = self._settings
        if time.monotonic() > expiry:
            with ExitStack() as stack:
                settings = Settings.of(stack.enter_context(self.ledger()).settings() if self.exists else {})
            self._settings = (time.monotonic() + SETTINGS_SECONDS, settings)
        return settings

    def set(self, name: str, value: str) -> None:
        """Changes a setting. A new base URI rebuilds the graph."""
        parse_setting(name, value)
        with self.writing() as writer, writer.changing() as ledger:
            ledger.set(name, value)
        self._settings = (0.0, Settings())

    @contextmanager
    def ledger(self) -> Iterator[Ledger]:
        """The ledger, for reading. It holds staff-only data: public surfaces read a snapshot."""
        if not self.exists:
            raise Refused(
                f"There is no data directory at {self.path}. Load a file first, or name another with --data."
            )
        with ExitStack() as stack:
            try:
                ledger = Ledger(stack.enter_context(self._ledgers.lend()))
                if not self._checked:
                    ledger.check_format(str(self.path))
            except (sqlite3.DatabaseError, OSError) as error:
                raise self._unusable(error) from None
            self._checked = True
            yield ledger

    @contextmanager
    def snapshot(self) -> Iterator[Snapshot]:
        """What is published now. It does not change while it is open, whatever is loaded meanwhile."""
        with self.ledger() as ledger, ExitStack() as stack:
            # A checkpoint can be replaced between reading its name and opening it, so look twice.
            snapshot = self._published(ledger, stack) or self._published(ledger, stack)
            if not snapshot:
                with self.writing(wait=2):
                    snapshot = self._published(ledger, stack)
            if not snapshot:
                raise Refused(f"The graph in {self.path} cannot be opened. Run reelgraph rebuild.")
            yield snapshot

    def graph(self) -> tuple[Checkpoint, str]:
        """The published graph and its base: all that a query needs, for far less work than a snapshot."""
        with suppress(*DAMAGE, TypeError), self._indexes.lend() as index:
            published = Published.of(index)
            if checkpoint := self._open(published):
                return checkpoint, published.base
        with self.snapshot() as snapshot:
            return snapshot.checkpoint, snapshot.base

    def _open(self, published: Published) -> Checkpoint | None:
        """The checkpoint that is open already, if it is the published one."""
        checkpoint = self._checkpoint
        return (
            checkpoint
            if checkpoint and checkpoint.path.name == published.checkpoint and checkpoint.on_disk
            else None
        )

    def _published(self, ledger: Ledger, stack: ExitStack) -> Snapshot | None:
        try:
            index = stack.enter_context(self._indexes.lend())
            index.execute("BEGIN")
            published = Published.of(index)
            if not (checkpoint := self._open(published)):
                checkpoint = self._checkpoint = Checkpoint(self.path / GRAPHS / published.checkpoint)
        except (*DAMAGE, TypeError):  # An index of another release may have other columns.
            stack.close()
            return None
        return Snapshot(published, checkpoint, index, ledger)

    def recover(self) -> None:
        """Catches up with the ledger after a crash or an upgrade. A writer at work has done so already."""
        with self.ledger() as ledger:
            try:
                with self._indexes.lend() as index:
                    published = Published.of(index)
                if published.is_current(ledger):
                    return
            except (*DAMAGE, TypeError):
                pass
        try:
            with self.writing(wait=0):
                return
        except WriterBusy:
            return

    @contextmanager
    def writing(self, wait: float | None = None, *, rebuild: bool = False) -> Iterator[Writer]:
        """The writer, once all that is in the ledger is published. Makes the data directory if need be.

        While another process writes, this waits: for ``wait`` seconds, or for as long as it takes.
        """
        try:
            with self.lock(wait):
                if not self.exists:
                    remove_index(self.path)
                    Ledger.create(self.path / LEDGER)
                with closing(connect(self.path / LEDGER)) as connection:
                    ledger = Ledger(connection)
                    ledger.check_format(str(self.path))
                    connection.execute("PRAGMA synchronous = FULL")
                    writer = Writer(self.path, ledger)
                    try:
                        writer.rebuild() if rebuild else writer.catch_up()
                        yield writer
                    finally:
                        writer.index.close()
        except (sqlite3.DatabaseError, OSError) as error:
            raise self._unusable(error) from error

    @contextmanager
    def lock(self, wait: float | None = None) -> Iterator[None]:
        if getattr(
            multiprocessing.current_process(), "_inheriting", False
        ):  # It would wait for its own parent.
            raise RuntimeError('A script that loads a batch must do so under: if __name__ == "__main__":')
        self.path.mkdir(parents=True, exist_ok=True)
        deadline = time.monotonic() + (wait or 0)
        with (self.path / "lock").open("a") as file:
            while True:
                try:
                    fcntl.flock(file, fcntl.LOCK_EX | (0 if wait is None else fcntl.LOCK_NB))
                    break
                except BlockingIOError:
                    if time.monotonic() >= deadline:
                        raise WriterBusy(
                            Message("Another batch is being loaded. Try again when it is done.")
                        ) from None
                    time.sleep(0.02)
            yield

    def _unusable(self, error: Exception) -> Refused:
        cause = getattr(error, "strerror", None) or str(error)
        if "disk is full" in cause or "No space left" in cause or "too large" in cause or "disk I/O" in cause:
            way_out = "Make room on the disk and run the command again: no batch is left half done"
        elif isinstance(error, sqlite3.OperationalError | OSError):
            way_out = "Check that it is a folder which you may read and write, or name another with --data"
        else:
            way_out = f"Run reelgraph check; if {LEDGER} is damaged, restore it from a backup"
        return Refused(f"The data directory {self.path} cannot be used: {cause}. {way_out}.")

    def close(self) -> None:
        """Lets go of open files. The catalog can still be used."""
        self._ledgers.close()
        self._indexes.close()
        self._checkpoint = None
