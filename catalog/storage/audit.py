"""The ledger's log of who changed access and when. Each event commits with the change that it tells of."""

from collections.abc import Iterable
from typing import Literal, NamedTuple

from reelgraph.catalog.access.openings import Opening
from reelgraph.catalog.dates import utc_now
from reelgraph.catalog.storage import checksums
from reelgraph.catalog.storage.ledger import Ledger

Action = Literal[
    "sign-in",
    "failed-sign-in",
    "account",
    "grant",
    "password",
    "disable",
    "setting",
    "opening",
    "erasure",
    "restore",
    "mend",
]


class Event(NamedTuple):
    """It holds no text of any record, so an erasure leaves it alone."""

    at: str
    who: str
    action: Action
    subject: str = ""
    """The account, setting or record that it is about."""
    detail: str = ""
    batch: int | None = None


def log(
    ledger: Ledger, who: str, action: Action, subject: str = "", detail: str = "", batch: int | None = None
) -> None:
    add(ledger, Event(utc_now(), who, action, subject, detail, batch))


def log_openings(ledger: Ledger, who: str, batch: int | None, openings: Iterable[Opening]) -> None:
    for collection, key, what, detail in openings:
        more = f"{what} {detail}" if what in ("embargo", "field") else what
        log(ledger, who, "opening", f"{collection}/{key}" if key else collection, more, batch)


def add(ledger: Ledger, event: Event) -> None:
    sql = "INSERT INTO audit (at, who, action, subject, detail, batch) VALUES (?, ?, ?, ?, ?, ?)"
    checksums.seal(ledger._db, "audit", ledger._db.execute(sql, event).lastrowid)


def events(ledger: Ledger) -> list[Event]:
    """Oldest first."""
    return [Event(*row[1:]) for row in checksums.sealed_rows(ledger._db, "audit")]
