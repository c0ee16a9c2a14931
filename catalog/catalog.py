"""A data directory: the ledger, and the graph and index that are published from it."""

import errno
import fcntl
import multiprocessing
import os
import sqlite3
import time
from collections.abc import Iterable, Iterator
from contextlib import AbstractContextManager, ExitStack, closing, contextmanager, suppress
from pathlib import Path

from reelgraph.catalog.problem import Message, Refused
from reelgraph.catalog.published.guard import connect_guarded
from reelgraph.catalog.published.snapshot import Snapshot
from reelgraph.catalog.settings import Settings, parse_setting
from reelgraph.catalog.storage.database import ConnectionPool, check_sqlite, connect
from reelgraph.catalog.storage.derived.graph import Checkpoint
from reelgraph.catalog.storage.derived.publication import Published
from reelgraph.catalog.storage.ledger import Ledger
from reelgraph.catalog.storage.migrations.runner import create_ledger, migrate, pending_steps
from reelgraph.catalog.storage.writer import DAMAGE, GRAPHS, INDEX, LEDGER, Writer, remove_index

SETTINGS_SECONDS = 1.0
"""How long a process goes on with the settings that it last read."""


class WriterBusy(Refused):
    """Another process is writing."""


class Catalog:
    """Any number of threads and processes may read, while one at a time writes."""

    def __init__(self, path: Path | str) -> None:
        self.path = Path(path).absolute()
        self._ledgers = ConnectionPool(self.path / LEDGER)
        self._guarded_indexes = ConnectionPool(self.path / INDEX, connect_guarded)
        self._unguarded_indexes = ConnectionPool(self.path / INDEX)
        self._checkpoint: Checkpoint | None = None
        self._settings = (0.0, Settings())
        self._ledger_is_migrated = False
        self._index_is_ours = False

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
        if not self._ledger_is_migrated:
            self._migrate()
        with self._lent_ledger() as connection:
            yield Ledger(connection)

    def _migrate(self) -> None:
        check_sqlite()
        with self._lent_ledger() as connection, self._explaining_errors():
            if pending_steps(connection, str(self.path)):
                with self.lock(), self._ledger_to_write():
                    pass
        self._ledger_is_migrated = True

    @contextmanager
    def _ledger_file(self) -> Iterator[sqlite3.Connection]:
        """The ledger in the format that it has, which may be an older one."""
        with self._lent_ledger() as connection:
            with self._explaining_errors():
                pending_steps(connection, str(self.path))
            yield connection

    @contextmanager
    def _lent_ledger(self) -> Iterator[sqlite3.Connection]:
        if not self.exists:
            raise Refused(
                f"There is no data directory at {self.path}. Load a file first, or name another with --data."
            )
        with ExitStack() as stack:
            try:
                connection = stack.enter_context(self._ledgers.lend())
            except (sqlite3.DatabaseError, OSError) as error:
                raise self._unusable(error) from None
            yield connection

    def snapshot(self) -> AbstractContextManager[Snapshot]:
        """What is public now. It does not change while it is open, whatever is loaded meanwhile."""
        return self._snapshot(self._guarded_indexes, frozenset())

    def _unguarded_snapshot(self, staff_of: Iterable[str] = ()) -> AbstractContextManager[Snapshot]:
        """For ``admin`` alone: its index has every row, and a search of it sees all of the named collections."""
        return self._snapshot(self._unguarded_indexes, frozenset(staff_of))

    @contextmanager
    def _snapshot(self, indexes: ConnectionPool, staff_of: frozenset[str]) -> Iterator[Snapshot]:
        with self.ledger() as ledger, ExitStack() as stack:
            # A checkpoint can be replaced between reading its name and opening it, so look twice.
            opened = self._open_published(indexes, stack) or self._open_published(indexes, stack)
            if not opened:
                with self.writing(wait=2):
                    opened = self._open_published(indexes, stack)
            if not opened:
                raise Refused(f"The graph in {self.path} cannot be opened. Run reelgraph rebuild.")
            yield Snapshot(*opened, ledger, staff_of)

    def graph(self) -> tuple[Checkpoint, str]:
        """The published graph and its base: all that a query needs, for far less work than a snapshot."""
        with suppress(*DAMAGE), self._guarded_indexes.lend() as index:
            published = Published.of(index)
            if checkpoint := self._open(published):
                return checkpoint, published.base
        with self.snapshot() as snapshot:
            return snapshot._checkpoint, snapshot.base

    def _open(self, published: Published) -> Checkpoint | None:
        """The checkpoint that is open already, if it is the published one."""
        checkpoint = self._checkpoint
        if checkpoint and checkpoint.path.name == published.checkpoint and checkpoint.on_disk:
            return checkpoint
        return None

    def _open_published(
        self, indexes: ConnectionPool, stack: ExitStack
    ) -> tuple[Published, Checkpoint, sqlite3.Connection] | None:
        """None if the graph or the index is missing or damaged, or was left by other software."""
        with suppress(*DAMAGE):
            index = stack.enter_context(indexes.lend())
            index.execute("BEGIN")
            published = Published.of(index)
            # This is asked only once, or a server that outlived an upgrade would rebuild for its own sake.
            self._index_is_ours = self._index_is_ours or published.is_by_this_software()
            if self._index_is_ours:
                checkpoint = self._open(published) or Checkpoint(self.path / GRAPHS / published.checkpoint)
                self._checkpoint = checkpoint
                return published, checkpoint, index
        stack.close()
        return None

    def recover(self) -> None:
        """Catches up with the ledger after a crash or an upgrade. A writer at work has done so already."""
        with self.ledger() as ledger, suppress(*DAMAGE), self._guarded_indexes.lend() as index:
            if Published.of(index).is_current(ledger):
                return
        with suppress(WriterBusy), self.writing(wait=0):
            pass

    @contextmanager
    def writing(self, wait: float | None = None, *, rebuild: bool = False) -> Iterator[Writer]:
        """The writer, once all that is in the ledger is published. Makes the data directory if need be.

        While another process writes, this waits: for ``wait`` seconds, or for as long as it takes.
        """
        check_sqlite()
        with self._explaining_errors(), self.lock(wait):
            if not self.exists:
                remove_index(self.path)
                create_ledger(self.path / LEDGER)
            with self._ledger_to_write() as ledger, closing(Writer(self.path, ledger)) as writer:
                if rebuild:
                    writer.rebuild()
                else:
                    writer.catch_up()
                yield writer

    @contextmanager
    def _ledger_to_write(self) -> Iterator[Ledger]:
        """The ledger, in the present format. The caller holds the lock."""
        with closing(connect(self.path / LEDGER)) as connection:
            connection.execute("PRAGMA synchronous = FULL")
            migrate(connection, self.path)
            yield Ledger(connection)

    @contextmanager
    def lock(self, wait: float | None = None) -> Iterator[None]:
        # A worker that is still importing its parent's script would wait for that parent.
        if getattr(multiprocessing.current_process(), "_inheriting", False):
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

    @contextmanager
    def _explaining_errors(self) -> Iterator[None]:
        try:
            yield
        except (sqlite3.DatabaseError, OSError) as error:
            raise self._unusable(error) from error

    def _unusable(self, error: Exception) -> Refused:
        cause = getattr(error, "strerror", None) or str(error)
        if _is_out_of_room(error):
            way_out = "Make room on the disk and run the command again: no batch is left half done"
        elif isinstance(error, sqlite3.OperationalError | OSError):
            way_out = "Check that it is a folder which you may read and write, or name another with --data"
        else:
            way_out = f"Run reelgraph check; if {LEDGER} is damaged, restore it from a backup"
        return Refused(f"The data directory {self.path} cannot be used: {cause}. {way_out}.")

    def close(self) -> None:
        """Lets go of open files. The catalog can still be used."""
        self._ledgers.close()
        self._guarded_indexes.close()
        self._unguarded_indexes.close()
        self._checkpoint = None


def _is_out_of_room(error: Exception) -> bool:
    if isinstance(error, OSError):
        # Oxigraph gives the system's words for an error, but not its number.
        return any(os.strerror(number) in str(error) for number in (errno.ENOSPC, errno.EFBIG, errno.EDQUOT))
    return getattr(error, "sqlite_errorname", "").startswith(("SQLITE_FULL", "SQLITE_IOERR"))
