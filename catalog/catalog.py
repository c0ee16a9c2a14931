"""A data directory: the ledger, and the graph and index that are published from it."""

import errno
import os
import shutil
import sqlite3
import time
from collections.abc import Iterable, Iterator
from contextlib import AbstractContextManager, ExitStack, closing, contextmanager, suppress
from datetime import date
from pathlib import Path

from reelgraph.catalog import dates
from reelgraph.catalog.author import system_user
from reelgraph.catalog.problem import Refused
from reelgraph.catalog.published.guard import connect_guarded
from reelgraph.catalog.published.snapshot import Snapshot
from reelgraph.catalog.settings import Settings, check_setting
from reelgraph.catalog.storage import audit, directory, erasure
from reelgraph.catalog.storage.checksums import ChecksumError
from reelgraph.catalog.storage.database import (
    DAMAGE,
    ConnectionPool,
    check_sqlite,
    connect,
    is_corruption,
    is_surely_damage,
)
from reelgraph.catalog.storage.derived.graph import Checkpoint
from reelgraph.catalog.storage.derived.published import Published
from reelgraph.catalog.storage.directory import GRAPHS, INDEX, LEDGER
from reelgraph.catalog.storage.ledger import Ledger
from reelgraph.catalog.storage.lock import WriterBusy as WriterBusy
from reelgraph.catalog.storage.lock import locked
from reelgraph.catalog.storage.migrations.runner import create_ledger, migrate, pending_steps
from reelgraph.catalog.storage.writer import Writer

SETTINGS_SECONDS = 1.0
"""How long a process goes on with the settings that it last read."""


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
        self._embargoes_ended_on: date | None = None
        self.has_stored = False
        """Whether anything has been committed to the ledger through this object."""
        self.unpublished = ""
        """Why the last change that it stored is not public yet, if it is not."""

    @property
    def exists(self) -> bool:
        """Also if it has lost its ledger: it must not then be taken for a new one."""
        return directory.is_data_directory(self.path)

    def require(self) -> None:
        """Refuses, for work that makes no sense in a data directory that does not exist yet."""
        if not self.exists:
            raise self._no_ledger()

    def create(self) -> None:
        """Makes an empty data directory, where there is none."""
        if not self.exists:
            with self.writing() as writer, writer.changing():
                pass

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
        check_setting(name, value)
        with self.writing() as writer, writer.changing() as ledger:
            ledger.set(name, value)
            audit.log(ledger, system_user(), "setting", name, value)
        self._settings = (0.0, Settings())

    @contextmanager
    def ledger(self) -> Iterator[Ledger]:
        """The ledger, for reading. It holds staff-only data: public surfaces read a snapshot."""
        if not self._ledger_is_migrated:
            self._migrate()
        with self._lent_ledger() as connection:
            try:
                yield Ledger(connection)
            except (sqlite3.DatabaseError, UnicodeDecodeError) as error:
                if not is_corruption(error):
                    raise
                raise self._unusable(error) from error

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
        with ExitStack() as stack:
            try:
                connection = stack.enter_context(self._ledgers.lend())
            except FileNotFoundError:
                raise self._no_ledger() from None
            except (sqlite3.DatabaseError, OSError) as error:
                raise self._unusable(error) from None
            yield connection

    def _no_ledger(self) -> Refused:
        if not self.exists:
            return Refused(
                f"There is no data directory at {self.path}. Load a file first, or name another with --data."
            )
        return Refused(
            f"The data directory {self.path} has lost its {LEDGER}, which is the catalogue itself. Nothing was "
            "changed. Put the file back, or run reelgraph restore BACKUP. To start afresh, use another folder."
        )

    def snapshot(self) -> AbstractContextManager[Snapshot]:
        """What is public now. It does not change while it is open, whatever is loaded meanwhile."""
        return self._snapshot(self._guarded_indexes, frozenset())

    def _unguarded_snapshot(self, staff_of: Iterable[str] = ()) -> AbstractContextManager[Snapshot]:
        """For ``admin`` alone: its index has every row, and a search of it sees all of the named collections."""
        return self._snapshot(self._unguarded_indexes, frozenset(staff_of))

    @contextmanager
    def _snapshot(self, indexes: ConnectionPool, staff_of: frozenset[str]) -> Iterator[Snapshot]:
        with self.ledger() as ledger, ExitStack() as stack:
            self._end_embargoes()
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
            checkpoint = self._open(published)
            if checkpoint and not published.has_embargo_ended:
                return checkpoint, published.base
        with self.snapshot() as snapshot:
            return snapshot._checkpoint, snapshot.base

    def _end_embargoes(self) -> None:
        """The first reader of a day publishes what is due, unless a writer is at work and so has done that."""
        today = dates.today()
        if self._embargoes_ended_on != today:
            with suppress(Refused, *DAMAGE):
                with self._guarded_indexes.lend() as index:
                    is_due = Published.of(index).has_embargo_ended
                if is_due:
                    with self.writing(wait=0):
                        pass
                self._embargoes_ended_on = today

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
            if Published.of(index).is_current(ledger) and not erasure.is_unfinished(ledger):
                return
        with suppress(WriterBusy), self.writing(wait=0):
            pass

    @contextmanager
    def writing(self, wait: float | None = None, *, catch_up: bool = True) -> Iterator[Writer]:
        """The writer, once all that is in the ledger is published, unless ``catch_up`` is false.

        It makes the data directory if need be, and keeps that only if something is stored in it.
        While another process writes, this waits: for ``wait`` seconds, or for as long as it takes.
        """
        check_sqlite()
        with self._explaining_errors(), self.lock(wait), ExitStack() as stack:
            unmake = stack.enter_context(ExitStack())
            if not self.exists:
                unmake.callback(self._unmake)
                create_ledger(self.path / LEDGER)
            ledger = stack.enter_context(self._ledger_to_write())
            writer = stack.enter_context(closing(Writer(self.path, ledger)))
            if catch_up:
                writer.catch_up()
            try:
                yield writer
            finally:
                if writer.has_stored:
                    unmake.pop_all()
                    self.has_stored = True
                    error = writer.publishing_error
                    self.unpublished = self._cause_and_way_out(error) if error else ""

    def _unmake(self) -> None:
        """The ledger goes last, so that a kill leaves nothing that looks as if it had lost its ledger."""
        self.close()
        shutil.rmtree(self.path / GRAPHS, ignore_errors=True)
        for name in (INDEX, LEDGER):
            directory.remove_database(self.path / name)

    @contextmanager
    def _ledger_to_write(self) -> Iterator[Ledger]:
        """The ledger, in the present format. The caller holds the lock."""
        if not (self.path / LEDGER).exists():
            raise self._no_ledger()
        with closing(connect(self.path / LEDGER)) as connection:
            connection.execute("PRAGMA synchronous = FULL")
            migrate(connection, self.path)
            yield Ledger(connection)

    def lock(self, wait: float | None = None) -> AbstractContextManager[None]:
        return locked(self.path, wait)

    @contextmanager
    def _explaining_errors(self) -> Iterator[None]:
        try:
            yield
        except (sqlite3.DatabaseError, OSError, UnicodeDecodeError) as error:
            raise self._unusable(error) from error

    def _unusable(self, error: BaseException) -> Refused:
        return Refused(f"The data directory {self.path} cannot be used: {self._cause_and_way_out(error)}")

    def _cause_and_way_out(self, error: BaseException) -> str:
        if isinstance(error, Refused):
            return str(error.problem)
        cause = getattr(error, "strerror", None) or str(error)
        if name := getattr(error, "filename", None):
            cause += f" ({name})"
        if _is_out_of_room(error):
            way_out = "Make room on the disk and run the command again: no batch is left half done"
        elif self.note_if_damage(error) or is_corruption(error):
            way_out = (
                f"If {LEDGER} is damaged, restore it from a backup with reelgraph restore --replace BACKUP"
            )
            if isinstance(error, ChecksumError):
                way_out = "Run reelgraph check, which gives the remedy"
        else:
            way_out = "Check that it is a folder which you may read and write, or name another with --data"
        return f"{cause}. {way_out}."

    def note_if_damage(self, error: BaseException) -> bool:
        """Whether an error can only have come from damage to a file. If so, /health will tell of it."""
        is_damage = is_surely_damage(error)
        if is_damage:
            directory.note_damage(self.path, str(error))
        return is_damage

    @property
    def is_known_damaged(self) -> bool:
        """A running server may go on for a while from its cache of a ledger that has been emptied."""
        with suppress(OSError):
            return (self.path / LEDGER).stat().st_size == 0 or directory.has_damage_note(self.path)
        return False

    def close(self) -> None:
        """Lets go of open files. The catalog can still be used."""
        self._ledgers.close()
        self._guarded_indexes.close()
        self._unguarded_indexes.close()
        self._checkpoint = None


def _is_out_of_room(error: BaseException) -> bool:
    if isinstance(error, OSError):
        # Oxigraph gives the system's words for an error, but not its number.
        return any(os.strerror(number) in str(error) for number in (errno.ENOSPC, errno.EFBIG, errno.EDQUOT))
    return getattr(error, "sqlite_errorname", "").startswith(("SQLITE_FULL", "SQLITE_IOERR"))
