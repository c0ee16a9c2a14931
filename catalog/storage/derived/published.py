"""The index's one row that says what is published."""

import sqlite3
from pathlib import Path
from typing import NamedTuple

from reelgraph.catalog import dates
from reelgraph.catalog.problem import Refused
from reelgraph.catalog.storage import checksums
from reelgraph.catalog.storage.database import DAMAGE, placeholders
from reelgraph.catalog.storage.derived.fingerprint import build_fingerprint, software_fingerprint
from reelgraph.catalog.storage.directory import note_damage
from reelgraph.catalog.storage.ledger import Ledger


class Published(NamedTuple):
    batch: int
    checkpoint: str
    base: str
    build_fingerprint: str
    triples: int
    batch_time: str
    next_opening: str | None
    """The day on which the first embargo ends."""

    @staticmethod
    def of(index: sqlite3.Connection) -> "Published":
        row = index.execute(f"SELECT {', '.join(Published._fields)}, checksum FROM published").fetchone()
        if not row:
            raise sqlite3.DatabaseError("nothing is published")
        checksums.verify(row, "what is published")
        return Published(*row[:-1])

    def write(self, index: sqlite3.Connection) -> None:
        row = (*self, checksums.of_row([*self]))
        index.execute("DELETE FROM published")
        index.execute(f"INSERT INTO published VALUES ({placeholders(row)})", row)

    @property
    def has_embargo_ended(self) -> bool:
        return self.next_opening is not None and self.next_opening <= dates.today().isoformat()

    def is_current(self, ledger: Ledger) -> bool:
        """Whether all that the ledger holds is published."""
        return self.batch == ledger.last_batch() and not self.has_embargo_ended and self.comes_from(ledger)

    def is_by_this_software(self) -> bool:
        return self.build_fingerprint.startswith(software_fingerprint())

    def is_within(self, ledger: Ledger) -> bool:
        """False if the ledger has lost the last batch that was published, or is another ledger."""
        return self.batch_time == ledger.time_of(self.batch)

    def comes_from(self, ledger: Ledger) -> bool:
        """Whether this was derived from this very ledger, in the way that it would be now."""
        return self.is_within(ledger) and self.build_fingerprint == build_fingerprint(ledger)


def refuse_if_cut_short(index: sqlite3.Connection, ledger: Ledger, folder: Path) -> None:
    """To publish a ledger that has lost batches, or to back it up, would open what those had closed."""
    try:
        columns = {name for (name,) in index.execute("SELECT name FROM pragma_table_info('published')")}
        if "checksum" in columns:  # Format 1 had none.
            Published.of(index)
        batch, batch_time = index.execute("SELECT batch, batch_time FROM published").fetchone()
    except (*DAMAGE, TypeError):
        return
    if ledger.time_of(batch) != batch_time:
        note_damage(folder, "The ledger lacks a batch that was published.")
        raise Refused(
            f"The ledger in {folder} lacks batch {batch}, which was published. It has been cut short, or replaced by "
            "an older copy. Restore the newest backup with reelgraph restore --replace, which keeps closed what was "
            "closed. To publish this ledger as it is, whatever that opens, run reelgraph rebuild --open."
        )
