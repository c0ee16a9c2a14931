"""One step of the graph and the index, which readers see whole or not at all."""

import hashlib
import sqlite3
from array import array
from functools import cache
from importlib.resources import files
from pathlib import Path
from typing import NamedTuple

import orjson

from reelgraph.catalog.rdf.decisions import Authorities
from reelgraph.catalog.settings import Settings
from reelgraph.catalog.storage import fulltext
from reelgraph.catalog.storage.counts import Tallies
from reelgraph.catalog.storage.database import schema
from reelgraph.catalog.storage.derived_record import Entry
from reelgraph.catalog.storage.graph import Draft
from reelgraph.catalog.storage.ledger import Ledger, utc_now
from reelgraph.catalog.storage.node_index import NodeIndex
from reelgraph.catalog.terms.naming import record_path, slug
from reelgraph.catalog.terms.ontology import ontology

DERIVATION = 1
"""Raise this when a change to the code alters what is derived from a ledger: each index is then rebuilt."""
TEXTS_AT_ONCE = 2000


class Published(NamedTuple):
    batch: int
    checkpoint: str
    base: str
    recipe: str
    triples: int
    batch_time: str

    @staticmethod
    def of(index: sqlite3.Connection) -> "Published":
        row = index.execute("SELECT * FROM published").fetchone()
        if not row:
            raise sqlite3.DatabaseError("nothing is published")
        return Published(*row)

    def is_current(self, ledger: Ledger) -> bool:
        """Whether all that the ledger holds is published."""
        return self.batch == ledger.last_batch() and self.comes_from(ledger)

    def comes_from(self, ledger: Ledger) -> bool:
        """Whether this was derived from this very ledger, in the way that it would be now."""
        return (self.recipe, self.batch_time) == (recipe(ledger), ledger.time_of(self.batch))


@cache
def _shipped() -> str:
    profiles = sorted(
        entry.read_bytes() for entry in files("reelgraph.profiles").iterdir() if entry.is_file()
    )
    shipped = (DERIVATION, schema("index"), fulltext.SCHEMA, ontology().sources, profiles)
    return hashlib.sha256(repr(shipped).encode()).hexdigest()[:16]


def recipe(ledger: Ledger) -> str:
    """All that the graph and index depend on besides the batches. When it changes, they are rebuilt."""
    return f"{_shipped()} {ledger.revisions()} {Settings.of(ledger.settings()).base}"


class Publication:
    """Changes made in a draft of the graph and a transaction on the index. ``last`` is none for a rebuild."""

    def __init__(
        self, ledger: Ledger, index: sqlite3.Connection, graphs: Path, last: Published | None
    ) -> None:
        self.ledger, self.db = ledger, index
        self.base = last.base if last else Settings.of(ledger.settings()).base
        self.recipe = last.recipe if last else recipe(ledger)
        self._triples = last.triples if last else 0
        self._tallies = Tallies()
        self._texts: list[tuple[int, dict[str, str]]] = []
        self.graph = Draft(graphs, graphs / last.checkpoint if last else None)
        index.execute("BEGIN IMMEDIATE")
        if not last:
            _empty(index)
        self.number = index.execute("INSERT INTO publication (at) VALUES ('')").lastrowid or 0
        self.nodes = NodeIndex(index, self.graph, self.base, self.number)
        if not last:
            self.nodes.touch(ontology().pinned)

    def put(self, record: int, version: int, entry: Entry) -> None:
        """Files a version of a record in place of the one before."""
        sql = "SELECT version, state, publication, year, shelf FROM record WHERE id = ?"
        old = self.db.execute(sql, (record,)).fetchone() or (None, None, None, None, "")
        old_version, old_state, publication, old_year, old_shelf = old
        if old_state == "public":
            self._take_out(record, entry, old_year or 0, old_shelf)
        if "public" in (old_state, entry.state) or (not publication and self.ledger.was_ever_public(record)):
            publication = self.number
        nodes = self._put_in(record, entry) if entry.state == "public" else b""
        self.db.execute(
            "REPLACE INTO record VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)",
            (
                *(record, version, entry.collection, slug(entry.key), entry.key, entry.state, publication),
                *(entry.title, entry.year, entry.first_day, entry.last_day, entry.shelf, entry.types, nodes),
            ),
        )
        if entry.text and version != old_version:
            self._texts.append((version, entry.text))
            if len(self._texts) >= TEXTS_AT_ONCE:
                self._write_texts()

    def _write_texts(self) -> None:
        """Writes many in a row, in order: any other statement between two makes FTS5 write a segment."""
        for version, text in sorted(self._texts):
            sql = f"INSERT INTO text (rowid, {', '.join(text)}) VALUES (?{', ?' * len(text)})"
            self.db.execute(sql, (version, *text.values()))
        self._texts.clear()

    def _put_in(self, record: int, entry: Entry) -> bytes:
        self.graph.add(entry.ntriples)
        filed = self.nodes.file(record, entry.year or 0, entry.uses)
        triples = entry.ntriples.count(b"\n")
        footprint = (record, entry.subjects, orjson.dumps(filed), triples)
        self.db.execute("INSERT INTO footprint VALUES (?, ?, ?, ?)", footprint)
        self._tallies.count(entry.collection, entry.year or 0, entry.shelf, 1, triples)
        return array("I", {node for _, node, role in filed if role}).tobytes()

    def _take_out(self, record: int, entry: Entry, year: int, shelf: str) -> None:
        sql = "DELETE FROM footprint WHERE record = ? RETURNING subjects, uses, triples"
        [(subjects, filed, triples)] = self.db.execute(sql, (record,)).fetchall()
        self.graph.remove_record(own_nodes(self.base + record_path(entry.collection, entry.key), subjects))
        self.nodes.unfile(record, year, orjson.loads(filed))
        self._tallies.count(entry.collection, year, shelf, -1, -triples)

    def prepare(self, authorities: Authorities) -> None:
        """Does all the work that is left, short of publishing. The ledger must be in a transaction."""
        self._write_texts()
        self.ledger.mint(self.nodes.settle(authorities))
        self._triples += self._tallies.write(self.db) + self.nodes.triples
        self.db.execute("DELETE FROM merged")
        merged = [(path, authorities.follow(path)) for path in authorities.merged]
        self.db.executemany("INSERT INTO merged VALUES (?, ?)", merged)
        self.graph.finish()

    def publish(self) -> Published:
        """Makes it all visible. The ledger must have committed."""
        batch = self.ledger.last_batch()
        published = Published(
            batch, self.graph.path.name, self.base, self.recipe, self._triples, self.ledger.time_of(batch)
        )
        self.db.execute("DELETE FROM published")
        self.db.execute("INSERT INTO published VALUES (?, ?, ?, ?, ?, ?)", published)
        sql = "UPDATE publication SET at = ?, checkpoint = ? WHERE id = ?"
        self.db.execute(sql, (utc_now(), published.checkpoint, self.number))
        self.db.commit()
        return published

    def close(self) -> None:
        """Drops whatever was not published."""
        self.graph.close()
        self.db.rollback()


def own_nodes(record: str, subjects: str) -> list[str]:
    """The IRIs of a record and its own nodes, from its footprint."""
    return [record, *(record + subject if subject[0] == "#" else subject for subject in subjects.split())]


def _empty(index: sqlite3.Connection) -> None:
    """Remakes the tables inside the transaction, so that readers keep the old ones until it commits."""
    index.execute("DROP TABLE IF EXISTS text")
    for (table,) in index.execute("SELECT name FROM sqlite_schema WHERE type = 'table'").fetchall():
        if not table.startswith("sqlite_"):
            index.execute(f'DROP TABLE "{table}"')
    statement = ""
    for line in schema("index").splitlines(keepends=True):
        if sqlite3.complete_statement(statement := statement + line):
            index.execute(statement)
            statement = ""
    index.execute(fulltext.SCHEMA)
    index.execute("INSERT INTO text (text, rank) VALUES ('hashsize', 16000000)")
