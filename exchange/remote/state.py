"""What has been sent to one graph of one store. It is kept outside the ledger, and no backup needs it."""

import fcntl
import hashlib
import sqlite3
import zlib
from collections.abc import Iterable, Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from typing import NamedTuple

from reelgraph.catalog.problem import Refused
from reelgraph.catalog.storage.database import connect, transaction
from reelgraph.catalog.storage.directory import REMOTE
from reelgraph.exchange.remote.units import Unit

SCHEMA = """
PRAGMA journal_mode = WAL;
PRAGMA synchronous = FULL;
CREATE TABLE IF NOT EXISTS note (name TEXT PRIMARY KEY, value TEXT NOT NULL);
-- A unit with no digest is distrusted: the store holds up to so many of its triples, of one version or several.
CREATE TABLE IF NOT EXISTS sent (
    id INTEGER PRIMARY KEY,
    iri TEXT NOT NULL UNIQUE,
    digest BLOB,
    triples INTEGER NOT NULL,
    claims BLOB NOT NULL
);
"""
WITNESSES = 10


class Sent(NamedTuple):
    """What the store may hold of a unit."""

    digest: bytes | None = None
    triples: int = 0
    claims: tuple[str, ...] = ()


class UnitChange(NamedTuple):
    old: Sent
    new: Unit


class PushState:
    def __init__(self, db: sqlite3.Connection) -> None:
        self.db = db

    def __getitem__(self, name: str) -> str:
        return str((self.db.execute("SELECT value FROM note WHERE name = ?", (name,)).fetchone() or [""])[0])

    def __setitem__(self, name: str, value: str) -> None:
        if self[name] != value:
            self.db.execute("REPLACE INTO note VALUES (?, ?)", (name, value))

    def sent(self, iri: str) -> Sent:
        row = self.db.execute("SELECT digest, triples, claims FROM sent WHERE iri = ?", (iri,)).fetchone()
        return Sent(row[0], row[1], tuple(zlib.decompress(row[2]).decode().split("\n"))) if row else Sent()

    def iris(self) -> Iterator[str]:
        """Read a page at a time, so that rows may be changed meanwhile."""
        sql, last = "SELECT iri FROM sent WHERE iri > ? ORDER BY iri LIMIT 1000", ""
        while page := [iri for (iri,) in self.db.execute(sql, (last,))]:
            yield from page
            last = page[-1]

    def witnesses(self) -> set[str]:
        """The first and the last units that the store acknowledged."""
        sql = "SELECT iri FROM sent WHERE digest IS NOT NULL ORDER BY id {} LIMIT ?"
        return {iri for end in ("ASC", "DESC") for (iri,) in self.db.execute(sql.format(end), (WITNESSES,))}

    def bounds(self) -> tuple[int, int]:
        """The fewest and the most triples that the graph can hold, if nobody else has changed it."""
        sql = "SELECT total(triples * (digest IS NOT NULL)), total(triples) FROM sent"
        fewest, most = self.db.execute(sql).fetchone()
        return int(fewest), int(most)

    def begin(self, changes: Iterable[UnitChange]) -> None:
        """Written before they are sent, so that whatever part of them arrives can be taken out again."""
        with transaction(self.db):
            for old, new in changes:
                self._put(new.iri, Sent(None, old.triples + len(new.triples), (*old.claims, *new.claims)))

    def acknowledge(self, changes: Iterable[UnitChange]) -> None:
        with transaction(self.db):
            for _, new in changes:
                if new.triples:
                    self._put(new.iri, Sent(new.digest, len(new.triples), new.claims))
                else:
                    self.db.execute("DELETE FROM sent WHERE iri = ?", (new.iri,))

    def note_published(self, endpoint: str, graph: str, at: float) -> None:
        """Says whose state this is, once that graph has been in step. ``at`` is in seconds of the epoch."""
        with transaction(self.db):
            self["endpoint"], self["graph"], self["published"] = endpoint, graph, str(at)

    def distrust_all(self) -> None:
        with transaction(self.db):
            self.db.execute("UPDATE sent SET digest = NULL")
            self["mark"] = ""

    def forget_all(self) -> None:
        with transaction(self.db):
            self.db.execute("DELETE FROM sent")
            self["mark"] = self["merged"] = ""

    def _put(self, iri: str, sent: Sent) -> None:
        claims = zlib.compress("\n".join(dict.fromkeys(sent.claims)).encode())
        sql = "REPLACE INTO sent VALUES (NULL, ?, ?, ?, ?)"
        self.db.execute(sql, (iri, sent.digest, sent.triples, claims))


def state_name(endpoint: str, graph: str) -> str:
    return hashlib.sha256(f"{endpoint} {graph}".encode()).hexdigest()[:16]


@contextmanager
def open_state(data: Path, endpoint: str, graph: str) -> Iterator[PushState]:
    """One process at a time has the state of a graph."""
    path = data / REMOTE / f"{state_name(endpoint, graph)}.sqlite"
    with _explaining_errors(data, path):
        path.parent.mkdir(exist_ok=True)
        with path.with_suffix(".lock").open("a") as lock:
            fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
            with closing(connect(path)) as db:
                db.executescript(SCHEMA)
                yield PushState(db)


def state_files(data: Path) -> list[Path]:
    return sorted((data / REMOTE).glob("*.sqlite"))


@contextmanager
def look_at_state(data: Path, path: Path) -> Iterator[PushState | None]:
    """A state that a run may be at work on. None if that run has only just made the file."""
    with _explaining_errors(data, path), closing(connect(path)) as db:
        is_made = db.execute("SELECT 1 FROM sqlite_master WHERE name = 'sent'").fetchone()
        yield PushState(db) if is_made else None


@contextmanager
def _explaining_errors(data: Path, path: Path) -> Iterator[None]:
    try:
        yield
    except BlockingIOError:
        raise Refused("Another reelgraph publish is at work on this graph. Wait until it is done.") from None
    except (OSError, sqlite3.OperationalError) as error:
        raise Refused(
            f"Publishing cannot use the data directory {data}: {getattr(error, 'strerror', None) or error}. "
            "Check that you may write there and that the disk has room, then run the command again."
        ) from None
    except (sqlite3.DatabaseError, zlib.error) as error:
        raise Refused(
            f"{path}, which says what has been sent, is damaged: {error}. "
            "Delete it, and run reelgraph publish --replace."
        ) from None
