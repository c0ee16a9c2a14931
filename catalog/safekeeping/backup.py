"""A backup is a verified copy of the ledger: one SQLite file, from which the graph and the index are remade."""

import sqlite3
from contextlib import closing, suppress
from pathlib import Path
from typing import NamedTuple

from reelgraph.catalog.catalog import Catalog
from reelgraph.catalog.dates import utc_now
from reelgraph.catalog.problem import Refused
from reelgraph.catalog.storage.database import DAMAGE, is_corruption
from reelgraph.catalog.storage.derived.published import refuse_if_cut_short
from reelgraph.catalog.storage.directory import belongs_to_data_directory, note_damage
from reelgraph.catalog.storage.ledger import Ledger
from reelgraph.catalog.storage.ledger_copy import last_batch, verify, write_copy
from reelgraph.catalog.storage.migrations.runner import pending_steps

IN_FOLDER = "backup.sqlite"
"""The ledger's copy in a folder that also holds pictures and media."""


class BackedUp(NamedTuple):
    batch: int
    """The last in the copy."""
    set_aside: Path | None
    """Where the earlier backup is now, if it was damaged or held what this ledger does not."""


def backup(catalog: Catalog, file: Path) -> BackedUp:
    """Copies the ledger as it stands, while others read and write.

    It needs nothing else: no profile is read, nothing is rebuilt, and an older format is not migrated.
    """
    if file.resolve().parent == catalog.path.resolve() or belongs_to_data_directory(file):
        raise Refused(f"{file} is inside a data directory. Keep a backup somewhere else.")
    if file.exists() and not (file.is_file() and (file.stat().st_size == 0 or is_ledger(file))):
        raise Refused(f"{file} exists, and is not a backup, so it was left alone. Choose another name.")
    with catalog._ledger_file() as ledger:
        with suppress(*DAMAGE), catalog._guarded_indexes.lend() as index:
            refuse_if_cut_short(index, Ledger(ledger), catalog.path)
        try:
            aside = None if _is_superseded(file, Ledger(ledger)) else _unused_name(file)
            return BackedUp(write_copy(ledger, file, aside=aside), aside)
        except DAMAGE as error:
            if not is_corruption(error):
                cause = getattr(error, "strerror", None) or error
                raise Refused(
                    f"The backup cannot be written to {file}: {cause}. Choose another place."
                ) from None
            note_damage(catalog.path, str(error))
            raise Refused(
                f"The ledger in {catalog.path} is damaged: {error}. {file} was left as it was. "
                "Run reelgraph check, which says how to mend it from an earlier backup."
            ) from None


def _is_superseded(file: Path, ledger: Ledger) -> bool:
    """Whether the ledger has all that the earlier backup has. A new and empty one, on a failed disk, has not."""
    if not (file.exists() and file.stat().st_size):
        return True
    try:
        with closing(_read_only(file)) as database:
            batch = last_batch(database)
            time = Ledger(database).time_of(batch)
    except DAMAGE:
        return False
    return ledger.time_of(batch) == time


def _unused_name(file: Path) -> Path:
    aside = file.with_name(f"{file.name}.before-{utc_now().replace(':', '')}")
    while aside.exists():
        aside = aside.with_name(f"{aside.name}-again")
    return aside


def is_ledger(file: Path) -> bool:
    """Whether a file is a Reelgraph ledger or a backup of one, or a database too damaged to tell."""
    try:
        with closing(_read_only(file)) as database:
            tables = {name for (name,) in database.execute("SELECT name FROM sqlite_master")}
    except DAMAGE as error:
        return str(getattr(error, "sqlite_errorname", "")).startswith("SQLITE_CORRUPT")
    return {"batch", "record", "version", "minted"} <= tables


def open_backup(file: Path) -> sqlite3.Connection:
    """A backup, or the one in a folder, with every record in it verified."""
    file = file / IN_FOLDER if file.is_dir() else file
    try:
        source = _read_only(file)
        pending_steps(source, str(file))
        verify(source)
        last_batch(source)
    except DAMAGE as error:
        raise Refused(
            f"{file} cannot be restored: {error}. Nothing was changed. Give a sound file that reelgraph backup wrote."
        ) from None
    return source


def _read_only(file: Path) -> sqlite3.Connection:
    """Without a log beside it, it is opened so that SQLite makes no file in its folder."""
    mode = "mode=ro" if Path(f"{file}-wal").exists() else "mode=ro&immutable=1"
    return sqlite3.connect(f"{file.resolve().as_uri()}?{mode}", uri=True)
