"""Compares the graph and the index with what the ledger gives, and validates all of it."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from pyoxigraph import RdfFormat, Store, parse

from reelgraph.catalog.catalog import Catalog
from reelgraph.catalog.model.collection import Collection
from reelgraph.catalog.parallel import in_chunks
from reelgraph.catalog.published.snapshot import Snapshot
from reelgraph.catalog.rdf.decisions import Authorities
from reelgraph.catalog.rdf.nodes import Mention, triples_of, unpacked
from reelgraph.catalog.rdf.shapes import Shapes
from reelgraph.catalog.rdf.validation import validator
from reelgraph.catalog.storage.database import damage_in
from reelgraph.catalog.storage.derived.fulltext import profile_token
from reelgraph.catalog.storage.derived.record import DerivedRecord, Deriver
from reelgraph.catalog.storage.ledger import Ledger, Version
from reelgraph.catalog.storage.writer import DAMAGE
from reelgraph.catalog.terms.ontology import ontology

REBUILD = "Run reelgraph rebuild."


def find_problems(catalog: Catalog) -> Iterator[str]:
    """Each thing that is wrong, with its remedy. Writers wait meanwhile; readers do not."""
    with catalog.ledger() as ledger:
        if damage := damage_in(ledger._db):
            yield f"The ledger is damaged: {damage}. Restore it from a backup."
            return
    with catalog.writing() as writer, catalog._unguarded_snapshot() as snapshot:
        if damage := damage_in(snapshot._index):
            yield f"The index is damaged: {damage}. {REBUILD}"
            return
        try:
            yield from _Comparison(writer.ledger, snapshot).problems()
        except DAMAGE as error:
            yield f"The graph or the index is damaged: {error}. {REBUILD}"


def _missing(store: Store, ntriples: bytes | str) -> int:
    return sum(quad not in store for quad in parse(ntriples, RdfFormat.N_TRIPLES))


@dataclass
class _Checked:
    record: int
    version: int
    derived: DerivedRecord
    triples: int
    problems: list[str]


class _RecordCheck:
    """Lifts records afresh, looks for their triples in the graph, and validates them."""

    def __init__(
        self, graph: Path, collections: dict[str, Collection], base: str, authorities: Authorities
    ) -> None:
        self.store = Store.read_only(str(graph))
        self.deriver = Deriver(collections, base, authorities)
        self.shapes = Shapes(base, *{collection.profile for collection in collections.values()})
        self.validate = validator(self.shapes)

    def __call__(self, versions: list[Version]) -> list[_Checked]:
        results, texts = [], []
        for version in versions:
            derived, lifted = self.deriver(version)
            texts += [lifted.public, lifted.hidden]
            problems = []
            if missing := _missing(self.store, derived.ntriples):
                problems.append(
                    f"{derived.collection} {derived.key}: the graph lacks {missing} of its triples. {REBUILD}"
                )
            results.append(
                _Checked(version.record_id, version.id, derived, derived.ntriples.count(b"\n"), problems)
            )
            derived.ntriples, derived.text = b"", {}
        results[-1].problems += self.violations("".join(texts))
        return results

    def violations(self, ntriples: str) -> Iterator[str]:
        for violation in self.validate(ntriples):
            rule = self.shapes.rules.get(violation.shape)
            if violation.is_error:
                where = f"{violation.focus} {rule.field}" if rule and rule.field else violation.focus
                yield f"{where}: breaks the rule {violation.constraint} of its shapes. Correct the record."


class _Comparison:
    def __init__(self, ledger: Ledger, snapshot: Snapshot) -> None:
        self.ledger, self.snapshot, self.index = ledger, snapshot, snapshot._index
        self.check = partial(
            _RecordCheck, snapshot.graph_path, snapshot.collections, snapshot.base, snapshot.authorities
        )
        self.mentions: dict[str, set[Mention]] = defaultdict(set)
        self.roles: Counter[tuple[str, str]] = Counter()
        self.counts: Counter[str] = Counter()
        self.triples = 0
        tokens = {profile_token(collection.profile.name) for collection in snapshot.collections.values()}
        sql = "SELECT rowid FROM text WHERE text MATCH ?"
        self.searchable = {row for token in tokens for (row,) in self.index.execute(sql, (f'"{token}"',))}

    def problems(self) -> Iterator[str]:
        records = self.ledger.changed_since(0)
        for checked in in_chunks(self.check, self.ledger.of_records(records), len(records)):
            yield from checked.problems
            yield from self._record(checked)
        yield from self._nodes()
        roles = "SELECT path, role, {} FROM {} JOIN node ON node.id = node GROUP BY 1, 2 HAVING {} > 0"
        for table, count in (("role", "sum(role.records)"), ("appearance", "count(*)")):
            rows = self.index.execute(roles.format(count, table, count))
            if {(path, role): records for path, role, records in rows} != self.roles:
                yield f"The index's table {table} disagrees with the records. {REBUILD}"
        [indexed] = self.index.execute("SELECT count(*) FROM record").fetchone()
        if self.counts != self.snapshot.counts or indexed != len(records):
            yield f"The index counts other records than the ledger has. {REBUILD}"
        held = len(self.snapshot.store)
        if held != self.triples:
            yield f"The graph holds {held:,} triples, where the ledger gives {self.triples:,}. {REBUILD}"

    def _record(self, checked: _Checked) -> Iterator[str]:
        derived = checked.derived
        sql = "SELECT version, state, title, browse_path FROM record WHERE id = ?"
        expected = (checked.version, derived.state, derived.title, derived.browse_path)
        if self.index.execute(sql, (checked.record,)).fetchone() != expected:
            yield f"{derived.collection} {derived.key}: the index disagrees with the ledger. {REBUILD}"
        if derived.state != "withdrawn" and checked.version not in self.searchable:
            yield f"{derived.collection} {derived.key}: search cannot find it. {REBUILD}"
        self.triples += checked.triples
        if derived.state == "public":
            self.counts[derived.collection] += 1
        uses = [(unpacked(mention), role) for mention, role, _ in derived.uses]
        for mention, _ in uses:
            self.mentions[mention.path].add(mention)
        self.roles.update({(mention.path, role) for mention, role in uses if role})

    def _nodes(self) -> Iterator[str]:
        snapshot, authorities, check = self.snapshot, self.snapshot.authorities, self.check()
        paths = self.mentions.keys() | ontology().pinned
        texts = []
        for path in paths:
            node = authorities.resolve_node(path, list(self.mentions.get(path, ())))
            ntriples = triples_of(node, snapshot.base)
            texts.append(ntriples)
            self.triples += ntriples.count("\n")
            if snapshot.node(path) != node or _missing(snapshot.store, ntriples):
                yield f"{path} ({node.label}): the graph or the index disagrees with the records. {REBUILD}"
        if self.index.execute("SELECT count(kind) FROM node").fetchone() != (len(paths),):
            yield f"The index has shared nodes that no record names. {REBUILD}"
        yield from check.violations("".join(texts))
