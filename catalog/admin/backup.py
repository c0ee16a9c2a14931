"""A backup is a copy of the ledger: one SQLite file, from which all else is remade."""

import sqlite3
from contextlib import closing
from pathlib import Path

from reelgraph.catalog.atomic import atomic_write
from reelgraph.catalog.catalog import Catalog
from reelgraph.catalog.dates import utc_now
from reelgraph.catalog.problem import Refused
from reelgraph.catalog.storage.database import connect, damage_in
from reelgraph.catalog.storage.ledger_copy import last_batch, write_copy
from reelgraph.catalog.storage.migrations.runner import pending_steps
from reelgraph.catalog.storage.writer import LEDGER, remove_index


def backup(catalog: Catalog, file: Path) -> int:
    """Copies the ledger as it stands, while others read and write. Returns the last batch in the copy.

    It needs nothing else: no profile is read, nothing is rebuilt, and an older format is not migrated.
    """
    if file.resolve().parent == catalog.path.resolve():
        raise Refused(f"{file} is inside the data directory. Keep a backup somewhere else.")
    with catalog._ledger_file() as ledger:
        try:
            return write_copy(ledger, file)
        except (OSError, sqlite3.OperationalError) as error:
            cause = getattr(error, "strerror", None) or error
            raise Refused(f"The backup cannot be written to {file}: {cause}. Choose another place.") from None
        except sqlite3.DatabaseError as error:
            raise Refused(
                f"The ledger in {catalog.path} is damaged: {error}. {file} was not written. "
                "Restore the ledger from an earlier backup."
            ) from None


def restore(catalog: Catalog, file: Path, *, replace: bool = False) -> Path | None:
    """Makes the data directory what the backup holds. A ledger that it replaces is kept, at the path returned."""
    with closing(_open_backup(file)) as source, catalog.lock():
        if catalog.exists and not replace:
            raise Refused(
                f"{catalog.path} has a ledger already. Restore into another data directory, or pass --replace."
            )
        try:
            with atomic_write(catalog.path / LEDGER, 0o640) as temporary:
                with closing(connect(temporary)) as copy:
                    source.backup(copy)
                    copy.execute("PRAGMA journal_mode = WAL")
                # The index names versions of the old ledger, so it goes first.
                remove_index(catalog.path)
                kept = _set_aside(catalog.path) if catalog.exists else None
        except (OSError, sqlite3.DatabaseError) as error:
            raise Refused(
                f"The backup cannot be copied into {catalog.path}: {error}. Make room, and try again."
            ) from None
    catalog.close()
    with catalog.writing():
        return kept


def _open_backup(file: Path) -> sqlite3.Connection:
    try:
        source = sqlite3.connect(f"{file.resolve().as_uri()}?mode=ro", uri=True)
        pending_steps(source, str(file))
        if damage := damage_in(source):
            raise sqlite3.DatabaseError(damage)
        last_batch(source)
    except sqlite3.DatabaseError as error:
        raise Refused(
            f"{file} cannot be restored: {error}. Give a file that reelgraph backup wrote."
        ) from None
    return source


def _set_aside(folder: Path) -> Path:
    kept = folder / f"replaced-{utc_now().replace(':', '')}.sqlite"
    while kept.exists():
        kept = kept.with_stem(f"{kept.stem}-again")
    for suffix in ("-wal", "-shm", ""):
        if (old := folder / f"{LEDGER}{suffix}").exists():
            old.rename(f"{kept}{suffix}")
    return kept
