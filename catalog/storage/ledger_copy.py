"""Verifies a ledger of any format, and makes verified copies: backups, and the copy before a migration."""

import sqlite3
from collections.abc import Iterator
from contextlib import closing
from pathlib import Path
from typing import NamedTuple

from reelgraph.catalog.atomic import atomic_write
from reelgraph.catalog.model.record import Part
from reelgraph.catalog.storage import checksums
from reelgraph.catalog.storage.database import connect, damage_in


class DamagedLedger(sqlite3.DatabaseError):
    """A ledger did not pass its checks."""


class DamagedVersion(NamedTuple):
    id: int
    collection: str
    key: str
    batch: int

    def __str__(self) -> str:
        return f"the version of {self.collection} {self.key} from batch {self.batch} is not as it was written"


def write_copy(
    ledger: sqlite3.Connection, path: Path, *, aside: Path | None = None, damaged_versions_too: bool = False
) -> int:
    """Copies a ledger while others read and write it. Returns the last batch in the copy.

    What is at ``path`` is replaced only by a copy that is sound, and has every row of the ledger.
    It is then kept at ``aside``, if that is given.
    """
    with atomic_write(path, 0o600) as temporary, closing(connect(temporary)) as copy:
        ledger.execute("BEGIN")
        try:
            expected = _row_counts(ledger)
            ledger.backup(copy)
        finally:
            ledger.rollback()
        copy.execute("PRAGMA journal_mode = DELETE")
        verify(copy, but_versions=damaged_versions_too)
        if _row_counts(copy) != expected:
            raise DamagedLedger("its copy has other rows than it has")
        if aside:
            path.rename(aside)
        return last_batch(copy)


def verify(ledger: sqlite3.Connection, *, but_versions: bool = False) -> None:
    """Raises ``DamagedLedger`` for the first thing that is wrong."""
    verify_structure(ledger)
    if checksums.are_kept(ledger):
        for table, key in checksums.damaged_rows(ledger):
            raise DamagedLedger(f'the {table} "{key}" is not as it was written')
    if not but_versions:
        for version in damaged_versions(ledger):
            raise DamagedLedger(version)
    if ledger.execute("PRAGMA foreign_key_check").fetchone():
        raise DamagedLedger("a row refers to a record or a batch that is not there")


def verify_structure(ledger: sqlite3.Connection) -> None:
    """Raises ``DamagedLedger`` for what no mending of rows can put right."""
    if damage := damage_in(ledger):
        raise DamagedLedger(damage)
    if checksums.are_kept(ledger):
        if name := checksums.damaged_definition(ledger):
            raise DamagedLedger(f"the definition of {name} is not as it was written")
    elif ledger.execute("PRAGMA user_version").fetchone()[0] != 1:
        raise DamagedLedger("its table of checksums is missing")


def damaged_versions(ledger: sqlite3.Connection) -> Iterator[DamagedVersion]:
    """Format 1 had no checksums. There a version is known to be damaged only if it cannot be read at all."""
    has_checksums = checksums.are_kept(ledger)
    sql = f"""SELECT version.id, {"checksum" if has_checksums else "NULL"},
                     collection, key, batch, origin, public, CAST(body AS BLOB)
              FROM version JOIN record ON record.id = version.record"""
    for number, checksum, *row in ledger.execute(sql):
        is_sound = checksums.of_version(*row) == checksum if has_checksums else _is_readable(row[-1])
        if not is_sound:
            yield DamagedVersion(number, *row[:3])


def _is_readable(body: bytes | None) -> bool:
    try:
        return body is None or bool(Part.from_json(body).values)
    except (ValueError, TypeError, AttributeError, LookupError):
        return False


def last_batch(ledger: sqlite3.Connection) -> int:
    return int(ledger.execute("SELECT coalesce(max(id), 0) FROM batch").fetchone()[0])


def _row_counts(ledger: sqlite3.Connection) -> dict[str, int]:
    tables = ledger.execute("SELECT name FROM sqlite_master WHERE type = 'table'").fetchall()
    return {table: ledger.execute(f'SELECT count(*) FROM "{table}"').fetchone()[0] for (table,) in tables}
