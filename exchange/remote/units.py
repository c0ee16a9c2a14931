"""The published graph, cut into the units in which it goes to another store: records and shared nodes."""

import hashlib
from collections.abc import Iterator
from typing import NamedTuple

from pyoxigraph import NamedNode, RdfFormat, parse

from reelgraph.catalog.published.snapshot import Snapshot
from reelgraph.catalog.rdf.nodes import triples_of
from reelgraph.catalog.storage.publication import own_nodes

_RECORD_PATH = "'id/record/' || collection || '/' || slug"


class Unit(NamedTuple):
    """Each triple of the graph is in just one unit. A unit with no triples is no longer public."""

    iri: str
    triples: tuple[str, ...] = ()
    """In N-Triples, without the full stop."""
    claims: tuple[str, ...] = ()
    """What matches its triples and no others: subjects, subjects with a predicate, and whole links.

    None holds a literal, which a store may have put in a form of its own.
    """

    @property
    def digest(self) -> bytes:
        return hashlib.blake2b("\n".join(self.triples).encode(), digest_size=16).digest()


class Units:
    """The units of a snapshot that changed after a publication; all of them after publication 0."""

    def __init__(self, snapshot: Snapshot) -> None:
        self.snapshot, self.index, self.base = snapshot, snapshot.index, snapshot.base

    def latest(self) -> str:
        """A mark for the snapshot's own publication."""
        sql = "SELECT id || ' ' || checkpoint FROM publication ORDER BY id DESC LIMIT 1"
        return str(self.index.execute(sql).fetchone()[0])

    def publication_at(self, mark: str) -> int:
        """0 for a mark from before a rebuild or a restore, as both number the publications afresh."""
        number, _, checkpoint = mark.partition(" ")
        sql = "SELECT id FROM publication WHERE id = ? AND checkpoint = ?"
        return int((self.index.execute(sql, (number, checkpoint)).fetchone() or [0])[0])

    def count(self, since: int) -> int:
        sql = """SELECT (SELECT count(*) FROM record WHERE publication > ?1 AND +state = 'public')
                      + (SELECT count(*) FROM node WHERE publication > ?1 AND +kind IS NOT NULL)"""
        return int(self.index.execute(sql, (since,)).fetchone()[0])

    def changed(self, since: int) -> Iterator[Unit]:
        """Shared nodes first, so that no record arrives before what it links."""
        sql = "SELECT path FROM node WHERE publication > ? AND +kind IS NOT NULL"
        for (path,) in self.index.execute(sql, (since,)):
            yield self._node(path)
        sql = f"""SELECT {_RECORD_PATH}, subjects FROM record CROSS JOIN footprint ON record = id
                  WHERE publication > ?"""
        for path, subjects in self.index.execute(sql, (since,)):
            yield self._record(own_nodes(self.base + path, subjects))

    def gone(self, since: int) -> Iterator[str]:
        sql = f"""SELECT {_RECORD_PATH} FROM record WHERE publication > ?1 AND state != 'public'
                  UNION ALL SELECT path FROM node WHERE publication > ?1 AND +kind IS NULL"""
        return (self.base + path for (path,) in self.index.execute(sql, (since,)))

    def __contains__(self, iri: str) -> bool:
        path = iri.removeprefix(self.base)
        if not path.startswith("id/record/"):
            return self.snapshot.node(path) is not None
        sql = "SELECT 1 FROM record WHERE collection = ? AND slug = ? AND state = 'public'"
        return bool(self.index.execute(sql, path.removeprefix("id/record/").partition("/")[::2]).fetchone())

    def _record(self, iris: list[str]) -> Unit:
        """Its own nodes, with the links that shared nodes have to them. Another record's links are that one's."""
        find, own = self.snapshot.store.quads_for_pattern, [NamedNode(iri) for iri in iris]
        said = [str(quad) for node in own for quad in find(node, None, None)]
        inward = (str(quad) for node in own for quad in find(None, None, node))
        links = [link for link in inward if not link.startswith(f"<{self.base}id/record/")]
        return Unit(iris[0], tuple(sorted(said + links)), (*map(str, own), *links))

    def _node(self, path: str) -> Unit:
        """It claims only its own predicates: the links from a series to its works are the records'."""
        [node] = self.snapshot.nodes("path = ?", path)
        quads = list(parse(triples_of(node, self.base), RdfFormat.N_TRIPLES, lenient=True))
        claims = {f"{quad.subject} {quad.predicate}" for quad in quads}
        return Unit(self.base + path, tuple(sorted(map(str, quads))), tuple(sorted(claims)))
