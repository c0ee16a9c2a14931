"""One step of the graph and the index, which readers see whole or not at all."""

import sqlite3
from array import array
from pathlib import Path
from typing import NamedTuple

import orjson

from reelgraph.catalog.dates import utc_now
from reelgraph.catalog.rdf.decisions import Authorities
from reelgraph.catalog.settings import Settings
from reelgraph.catalog.storage.database import placeholders, schema, statements
from reelgraph.catalog.storage.derived import fulltext
from reelgraph.catalog.storage.derived.counts import Counts
from reelgraph.catalog.storage.derived.fingerprint import build_fingerprint, software_fingerprint
from reelgraph.catalog.storage.derived.graph import PendingGraph
from reelgraph.catalog.storage.derived.node_index import NodeIndex
from reelgraph.catalog.storage.derived.record import DerivedRecord
from reelgraph.catalog.storage.ledger import Ledger
from reelgraph.catalog.terms.naming import record_path, slug
from reelgraph.catalog.terms.ontology import ontology

TEXTS_AT_ONCE = 2000


class Published(NamedTuple):
    batch: int
    checkpoint: str
    base: str
    build_fingerprint: str
    triples: int
    batch_time: str

    @staticmethod
    def of(index: sqlite3.Connection) -> "Published":
        row = index.execute(f"SELECT {', '.join(Published._fields)} FROM published").fetchone()
        if not row:
            raise sqlite3.DatabaseError("nothing is published")
        return Published(*row)

    def is_current(self, ledger: Ledger) -> bool:
        """Whether all that the ledger holds is published."""
        return self.batch == ledger.last_batch() and self.comes_from(ledger)

    def is_by_this_software(self) -> bool:
        return self.build_fingerprint.startswith(software_fingerprint())

    def comes_from(self, ledger: Ledger) -> bool:
        """Whether this was derived from this very ledger, in the way that it would be now."""
        return (self.build_fingerprint, self.batch_time) == (
            build_fingerprint(ledger),
            ledger.time_of(self.batch),
        )


class Publication:
    """Changes made in a pending graph and a transaction on the index. ``last`` is none for a rebuild."""

    def __init__(
        self, ledger: Ledger, index: sqlite3.Connection, graphs: Path, last: Published | None
    ) -> None:
        self.ledger, self._db = ledger, index
        self.base = last.base if last else Settings.of(ledger.settings()).base
        self.build_fingerprint = last.build_fingerprint if last else build_fingerprint(ledger)
        self._triples = last.triples if last else 0
        self._counts = Counts()
        self._texts: list[tuple[int, dict[str, str]]] = []
        self.graph = PendingGraph(graphs, graphs / last.checkpoint if last else None)
        index.execute("BEGIN IMMEDIATE")
        if not last:
            _empty(index)
        self.number = index.execute("INSERT INTO publication (at) VALUES ('')").lastrowid or 0
        self.nodes = NodeIndex(index, self.graph, self.base, self.number)
        if not last:
            self.nodes.touch(ontology().pinned)

    def put(self, record: int, version: int, derived: DerivedRecord) -> None:
        """Files a version of a record in place of the one before."""
        sql = "SELECT version, state, publication, year, browse_path FROM record WHERE id = ?"
        old = self._db.execute(sql, (record,)).fetchone() or (None, None, None, None, "")
        old_version, old_state, publication, old_year, old_browse_path = old
        if old_state == "public":
            self._take_out(record, derived, old_year or 0, old_browse_path)
        if "public" in (old_state, derived.state) or (
            not publication and self.ledger.was_ever_public(record)
        ):
            publication = self.number
        nodes = self._put_in(record, derived) if derived.state == "public" else b""
        row = {
            "id": record,
            "version": version,
            "collection": derived.collection,
            "slug": slug(derived.key),
            "key": derived.key,
            "state": derived.state,
            "publication": publication,
            "title": derived.title,
            "year": derived.year,
            "first_day": derived.first_day,
            "last_day": derived.last_day,
            "browse_path": derived.browse_path,
            "types": derived.types,
            "nodes": nodes,
        }
        self._db.execute(
            f"REPLACE INTO record ({', '.join(row)}) VALUES ({placeholders(row)})", [*row.values()]
        )
        if derived.text and version != old_version:
            self._texts.append((version, derived.text))
            if len(self._texts) >= TEXTS_AT_ONCE:
                self._write_texts()

    def _write_texts(self) -> None:
        """Writes many in a row, in order: any other statement between two makes FTS5 write a segment."""
        for version, text in sorted(self._texts):
            sql = f"INSERT INTO text (rowid, {', '.join(text)}) VALUES (?{', ?' * len(text)})"
            self._db.execute(sql, (version, *text.values()))
        self._texts.clear()

    def _put_in(self, record: int, derived: DerivedRecord) -> bytes:
        self.graph.add(derived.ntriples)
        filed = self.nodes.file(record, derived.year or 0, derived.uses)
        triples = derived.ntriples.count(b"\n")
        footprint = (record, derived.subjects, orjson.dumps(filed), triples)
        self._db.execute("INSERT INTO footprint VALUES (?, ?, ?, ?)", footprint)
        self._counts.count(derived.collection, derived.year or 0, derived.browse_path, 1, triples)
        return array("I", {node for _, node, role in filed if role}).tobytes()

    def _take_out(self, record: int, derived: DerivedRecord, year: int, browse_path: str) -> None:
        sql = "DELETE FROM footprint WHERE record = ? RETURNING subjects, uses, triples"
        [(subjects, filed, triples)] = self._db.execute(sql, (record,)).fetchall()
        self.graph.remove_record(
            own_nodes(self.base + record_path(derived.collection, derived.key), subjects)
        )
        self.nodes.unfile(record, year, orjson.loads(filed))
        self._counts.count(derived.collection, year, browse_path, -1, -triples)

    def prepare(self, authorities: Authorities) -> None:
        """Does all the work that is left, short of publishing. The ledger must be in a transaction."""
        self._write_texts()
        self.ledger.mint(self.nodes.resolve_nodes(authorities))
        self._triples += self._counts.write(self._db) + self.nodes.triples
        self._db.execute("DELETE FROM merged")
        merged = [(path, authorities.follow(path)) for path in authorities.merged]
        self._db.executemany("INSERT INTO merged VALUES (?, ?)", merged)
        self.graph.finish()

    def publish(self) -> Published:
        """Makes it all visible. The ledger must have committed."""
        batch = self.ledger.last_batch()
        published = Published(
            batch,
            self.graph.path.name,
            self.base,
            self.build_fingerprint,
            self._triples,
            self.ledger.time_of(batch),
        )
        self._db.execute("DELETE FROM published")
        self._db.execute("INSERT INTO published VALUES (?, ?, ?, ?, ?, ?)", published)
        sql = "UPDATE publication SET at = ?, checkpoint = ? WHERE id = ?"
        self._db.execute(sql, (utc_now(), published.checkpoint, self.number))
        self._db.commit()
        return published

    def close(self) -> None:
        """Drops whatever was not published."""
        self.graph.close()
        self._db.rollback()


def own_nodes(record: str, subjects: str) -> list[str]:
    """The IRIs of a record and its own nodes, from its footprint."""
    return [record, *(record + subject if subject[0] == "#" else subject for subject in subjects.split())]


def _empty(index: sqlite3.Connection) -> None:
    """Remakes the tables inside the transaction, so that readers keep the old ones until it commits."""
    index.execute("DROP TABLE IF EXISTS text")
    sql = "SELECT type, name FROM sqlite_schema WHERE type IN ('table', 'view') AND name NOT LIKE 'sqlite%'"
    for kind, name in index.execute(sql).fetchall():
        index.execute(f'DROP {kind} "{name}"')
    for statement in statements(schema("index")):
        index.execute(statement)
    index.execute(fulltext.SCHEMA)
    index.execute("INSERT INTO text (text, rank) VALUES ('hashsize', 16000000)")
