"""Verified copies of a ledger: backups, and the copy that is made before a migration."""

import sqlite3
from contextlib import closing
from pathlib import Path

from reelgraph.catalog.atomic import atomic_write
from reelgraph.catalog.storage.database import connect, damage_in


class DamagedLedger(sqlite3.DatabaseError):
    """A copy did not pass its checks, so the ledger that it was taken from cannot be trusted."""


def write_copy(ledger: sqlite3.Connection, path: Path) -> int:
    """Copies a ledger of any format, while others read and write it. Returns the last batch in the copy.

    What is at ``path`` is replaced only by a copy that is sound, and has every row of the ledger.
    """
    with atomic_write(path, 0o600) as temporary, closing(connect(temporary)) as copy:
        ledger.execute("BEGIN")
        try:
            expected = _row_counts(ledger)
            ledger.backup(copy)
        finally:
            ledger.rollback()
        copy.execute("PRAGMA journal_mode = DELETE")
        if damage := damage_in(copy):
            raise DamagedLedger(damage)
        if _row_counts(copy) != expected:
            raise DamagedLedger("its copy has other rows than it has")
        return last_batch(copy)


def last_batch(ledger: sqlite3.Connection) -> int:
    return int(ledger.execute("SELECT coalesce(max(id), 0) FROM batch").fetchone()[0])


def _row_counts(ledger: sqlite3.Connection) -> dict[str, int]:
    tables = ledger.execute("SELECT name FROM sqlite_master WHERE type = 'table'").fetchall()
    return {table: ledger.execute(f'SELECT count(*) FROM "{table}"').fetchone()[0] for (table,) in tables}
