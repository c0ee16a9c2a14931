"""Puts damaged rows of the ledger right from a backup, and keeps all that was stored since."""

import sqlite3
from contextlib import closing, nullcontext, suppress
from pathlib import Path
from typing import NamedTuple

from reelgraph.catalog.catalog import Catalog
from reelgraph.catalog.problem import Refused, printable
from reelgraph.catalog.safekeeping.backup import open_backup
from reelgraph.catalog.safekeeping.rebuild import rebuild
from reelgraph.catalog.storage import audit, checksums
from reelgraph.catalog.storage.database import placeholders, transaction
from reelgraph.catalog.storage.ledger import Ledger
from reelgraph.catalog.storage.ledger_copy import DamagedLedger, damaged_versions, verify_structure

_VERSION = """SELECT collection, key, batch, origin, public, CAST(body AS BLOB)
              FROM version JOIN record ON record.id = version.record WHERE version.id = ?"""


class Mended(NamedTuple):
    mended: list[str]
    left: list[str]
    """What is damaged, and is not in the backup as it was written."""
    accepted: list[str]
    """The rows of small tables that were taken as they stand, each with its content."""


def mend(catalog: Catalog, file: Path, author: str, *, accept: bool = False) -> Mended:
    """A row of the backup is taken only if the ledger's own checksum, or the ledger's own row, vouches for it."""
    result = Mended([], [], [])
    with closing(open_backup(file)) as source, catalog._explaining_errors():
        with catalog.lock(), catalog._ledger_to_write() as ledger:
            try:
                verify_structure(ledger._db)
            except DamagedLedger as damage:
                raise Refused(
                    f"The ledger is too damaged to mend: {damage}. Run reelgraph restore --replace {file}"
                ) from None
            with transaction(ledger._db):
                _mend_rows(ledger, source, result, accept)
                if result.mended or result.accepted:
                    detail = f"{len(result.mended)} mended, {len(result.accepted)} accepted"
                    audit.log(ledger, author, "mend", printable(file.name), detail)
        if result.mended or result.accepted:
            catalog.has_stored = True
            with suppress(Refused) if result.left else nullcontext():
                rebuild(catalog, author)
    return result


def _mend_rows(ledger: Ledger, source: sqlite3.Connection, result: Mended, accept: bool) -> None:
    for table, key in checksums.damaged_rows(ledger._db):
        is_minted = (table, key) == checksums.MINTED
        is_mended = (
            _mend_minted(ledger._db, source) if is_minted else _mend_row(ledger._db, source, table, key)
        )
        name = f'the {table} "{key}"'
        if accept and not is_mended:
            result.accepted.append(f"{name}: {_accept_row(ledger._db, table, key)}")
        else:
            (result.mended if is_mended else result.left).append(name)
    for version in list(damaged_versions(ledger._db)):
        is_mended = _mend_version(ledger._db, source, version.id)
        name = f"{version.collection} {version.key}, in its version of batch {version.batch}"
        (result.mended if is_mended else result.left).append(name)


def _mend_minted(db: sqlite3.Connection, source: sqlite3.Connection) -> bool:
    """A garbled path that stays does no harm: an IRI that names nothing then answers 410, not 404."""
    db.execute("DELETE FROM minted WHERE path GLOB '*[^!-~]*' OR typeof(path) != 'text'")
    db.executemany("INSERT OR IGNORE INTO minted VALUES (?)", source.execute("SELECT path FROM minted"))
    checksums.seal_minted(db)
    return True


def _mend_row(db: sqlite3.Connection, source: sqlite3.Connection, table: str, key: str) -> bool:
    sql = f"SELECT * FROM {table} WHERE {checksums.SEALED[table]} = ?"
    columns = [name for (name,) in db.execute("SELECT name FROM pragma_table_info(?)", (table,))]
    has_table = source.execute("SELECT 1 FROM sqlite_master WHERE name = ?", (table,)).fetchone()
    row = source.execute(sql, (key,)).fetchone() if has_table else None
    if row:
        row += (None,) * (len(columns) - len(row))  # A backup of an older format has fewer columns.
    [stored] = db.execute(
        "SELECT value FROM checksum WHERE of_table = ? AND key = ?", (table, key)
    ).fetchone()
    if not row or (checksums.of_row(row) != stored and row != db.execute(sql, (key,)).fetchone()):
        return False
    changes = f"({', '.join(columns)}) = ({placeholders(row)})"
    db.execute(
        f"INSERT INTO {table} VALUES ({placeholders(row)}) ON CONFLICT DO UPDATE SET {changes}", row * 2
    )
    checksums.seal(db, table, key)
    return True


def _accept_row(db: sqlite3.Connection, table: str, key: str) -> str:
    """Returns what the row now says, for an administrator to put right. Secrets are left out."""
    row = db.execute(f"SELECT * FROM {table} WHERE {checksums.SEALED[table]} = ?", (key,)).fetchone()
    db.execute("DELETE FROM checksum WHERE of_table = ? AND key = ?", (table, key))
    if not row:
        return "it is missing"
    if table == "account":
        db.execute("UPDATE account SET disabled = 1 WHERE name = ?", (key,))
    checksums.seal(db, table, key)
    return "it is disabled" if table == "account" else " | ".join(map(str, row[1:]))[:300]


def _mend_version(db: sqlite3.Connection, source: sqlite3.Connection, number: int) -> bool:
    row, damaged = (database.execute(_VERSION, (number,)).fetchone() for database in (source, db))
    [stored] = db.execute("SELECT checksum FROM version WHERE id = ?", (number,)).fetchone()
    if not row or row[:2] != damaged[:2] or (checksums.of_version(*row) != stored and row != damaged):
        return False
    db.execute(
        "UPDATE version SET (batch, origin, public, body) = (?, ?, ?, ?) WHERE id = ?", (*row[2:], number)
    )
    checksums.seal_versions(db, "id = ?", number)
    return True
