"""What is where in a data directory."""

import os
from collections.abc import Iterator
from contextlib import suppress
from fnmatch import fnmatchcase
from pathlib import Path

from reelgraph.catalog.atomic import atomic_write

LEDGER, INDEX, GRAPHS = "ledger.sqlite", "index.sqlite", "graph"
SESSIONS, PICTURES, UPLOADS, REMOTE, LOCK = "sessions.sqlite", "pictures", "uploads", "remote", "lock"
RATES, DAMAGE_NOTE = "rates", "damage.txt"
OLD_LEDGERS = ("format-*.sqlite", "replaced-*.sqlite")
"""The copies that a migration and a restore leave."""
_DATABASES = (LEDGER, INDEX, SESSIONS, *OLD_LEDGERS)
_OURS = (*(f"{name}*" for name in _DATABASES), GRAPHS, PICTURES, UPLOADS, REMOTE, LOCK, RATES, DAMAGE_NOTE)


def is_data_directory(folder: Path) -> bool:
    """It is one even if it has lost its ledger."""
    if any((folder / name).exists() for name in (LEDGER, INDEX, f"{LEDGER}-wal")):
        return True
    return any(folder.glob(f"{GRAPHS}/*/CURRENT"))


def belongs_to_data_directory(path: Path) -> bool:
    """Whether a path is, or would be, one of the files of any data directory."""
    for place in {path.resolve(), path.parent.resolve() / path.name}:
        for inner in (place, *place.parents):
            if any(fnmatchcase(inner.name, name) for name in _OURS) and is_data_directory(inner.parent):
                return True
    return False


def own_files(folder: Path) -> Iterator[Path]:
    """Its files and folders at any depth. No link is followed."""
    for path in (path for name in _OURS for path in folder.glob(name)):
        yield path
        if not path.is_symlink():
            yield from (
                Path(place, name) for place, folders, files in os.walk(path) for name in folders + files
            )


def old_ledgers(folder: Path) -> list[Path]:
    return sorted(path for pattern in OLD_LEDGERS for path in folder.glob(pattern))


def picture_path(folder: Path, name: str) -> Path:
    return folder / PICTURES / name[:2] / name


def remove_database(path: Path) -> None:
    for suffix in ("-wal", "-shm", ""):
        Path(f"{path}{suffix}").unlink(missing_ok=True)


# Whoever finds damage leaves a note, so that /health can tell of it without looking through everything.


def note_damage(folder: Path, cause: str) -> None:
    with suppress(OSError):
        if not has_damage_note(folder):
            with atomic_write(folder / DAMAGE_NOTE) as temporary:
                temporary.write_text(f"{cause}\n", "utf-8")


def has_damage_note(folder: Path) -> bool:
    return (folder / DAMAGE_NOTE).exists()


def clear_damage_note(folder: Path) -> None:
    (folder / DAMAGE_NOTE).unlink(missing_ok=True)
