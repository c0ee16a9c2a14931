"""Makes a ledger, tells which steps one still needs, and applies them so that a kill loses nothing."""

import logging
import sqlite3
from contextlib import closing
from pathlib import Path

from reelgraph.catalog.atomic import atomic_write
from reelgraph.catalog.problem import Refused
from reelgraph.catalog.storage import checksums
from reelgraph.catalog.storage.database import connect, schema, statements, transaction
from reelgraph.catalog.storage.ledger_copy import damaged_versions, last_batch, write_copy
from reelgraph.catalog.storage.migrations.steps import STEPS, Step

log = logging.getLogger(__name__)


def present_format() -> int:
    return STEPS[-1].format


def create_ledger(path: Path) -> None:
    with atomic_write(path, 0o640) as temporary, closing(connect(temporary)) as ledger:
        with transaction(ledger):
            for statement in statements(schema("ledger")):
                ledger.execute(statement)
            _note_done(ledger, STEPS)
            checksums.seal_all(ledger, but_versions=set())
        ledger.execute("PRAGMA journal_mode = WAL")


def pending_steps(ledger: sqlite3.Connection, name: str) -> list[Step]:
    """The steps that a ledger has not had. One from a newer Reelgraph is refused, by the given name."""
    found = _format_of(ledger)
    if found < 1:
        raise sqlite3.DatabaseError("it is not a Reelgraph ledger")
    done = set()
    if 1 < found <= present_format():
        done = {step for (step,) in ledger.execute("SELECT name FROM migration")}
    if found > present_format() or done - {step.name for step in STEPS}:
        raise Refused(
            f"{name} has format {found}, from a newer Reelgraph than this one. "
            "Upgrade Reelgraph. Nothing was changed."
        )
    return [step for step in STEPS if step.name not in done]


def migrate(ledger: sqlite3.Connection, folder: Path) -> None:
    """Brings the ledger of a data directory up to date. The caller must hold the writer's lock."""
    steps = pending_steps(ledger, str(folder))
    if not steps:
        return
    found = _format_of(ledger)
    # A second try, after a kill, finds the same ledger, and so replaces the copy that the first one made.
    copy = folder / f"format-{found}-batch-{last_batch(ledger)}.sqlite"
    write_copy(ledger, copy, damaged_versions_too=True)
    apply_steps(ledger, steps, folder)
    log.warning(
        "The ledger was upgraded from format %s to %s. The old one is kept as %s: "
        "delete that once you are sure that you will not go back to the earlier release.",
        found,
        present_format(),
        copy,
    )


def apply_steps(ledger: sqlite3.Connection, steps: list[Step], folder: Path) -> None:
    with transaction(ledger):
        damaged = {version.id for version in damaged_versions(ledger)}
        for step in steps:
            _apply(step, ledger, folder)
        _note_done(ledger, steps)
        checksums.seal_all(ledger, but_versions=damaged)


def _apply(step: Step, ledger: sqlite3.Connection, folder: Path) -> None:
    try:
        step.apply(ledger)
    except (ValueError, LookupError, TypeError, sqlite3.IntegrityError) as error:
        raise Refused(
            f"The ledger in {folder} cannot be upgraded: the step {step.name} met data that it cannot read "
            f"({error!r}). Nothing was changed. Go on with the earlier release, and report this."
        ) from error


def _format_of(ledger: sqlite3.Connection) -> int:
    return int(ledger.execute("PRAGMA user_version").fetchone()[0])


def _note_done(ledger: sqlite3.Connection, steps: list[Step]) -> None:
    ledger.execute("CREATE TABLE IF NOT EXISTS migration (name TEXT PRIMARY KEY)")
    ledger.executemany("INSERT INTO migration VALUES (?)", [(step.name,) for step in steps])
    ledger.execute(f"PRAGMA user_version = {present_format()}")
