"""The one writer of a data directory. It commits to the ledger first, and then publishes."""

import sqlite3
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from functools import partial
from pathlib import Path

from reelgraph.catalog.model.collection import Collection
from reelgraph.catalog.parallel import in_chunks
from reelgraph.catalog.rdf.decisions import Authorities, Decision
from reelgraph.catalog.settings import Settings
from reelgraph.catalog.storage.database import connect, damage_in, transaction
from reelgraph.catalog.storage.derived.graph import Checkpoint, remove_unused
from reelgraph.catalog.storage.derived.publication import Publication, Published
from reelgraph.catalog.storage.derived.record import DerivedRecord, Deriver
from reelgraph.catalog.storage.ledger import Ledger, Version

LEDGER, INDEX, GRAPHS = "ledger.sqlite", "index.sqlite", "graph"
DAMAGE = (sqlite3.DatabaseError, OSError, RuntimeError)
"""What SQLite and Oxigraph raise over a missing or broken file."""


class Writer:
    """Made by ``Catalog.writing``, which holds the lock."""

    def __init__(self, folder: Path, ledger: Ledger) -> None:
        self.folder, self.ledger = folder, ledger
        self._index = self._open_index()
        self.published = self._intact()

    @property
    def base(self) -> str:
        return Settings.of(self.ledger.settings()).base

    def close(self) -> None:
        self._index.close()

    def _open_index(self) -> sqlite3.Connection:
        index = connect(self.folder / INDEX)
        try:
            index.execute("PRAGMA journal_mode = WAL")
            index.execute("PRAGMA synchronous = NORMAL")
            index.execute("PRAGMA cache_size = -48000")
            index.execute("SELECT count(*) FROM sqlite_schema").fetchone()
        except sqlite3.DatabaseError as error:
            index.close()
            if not is_corruption(error):
                raise
            remove_index(self.folder)
            return self._open_index()
        return index

    def _intact(self) -> Published | None:
        """What is published, unless it is missing or damaged."""
        try:
            published = Published.of(self._index)
            Checkpoint(self.folder / GRAPHS / published.checkpoint)
        except DAMAGE:
            return None
        return published

    @contextmanager
    def publishing(self, *, afresh: bool = False) -> Iterator[Publication]:
        """A publication, which is dropped unless ``commit`` is called."""
        publication = Publication(
            self.ledger, self._index, self.folder / GRAPHS, None if afresh else self.published
        )
        try:
            with closing(publication):
                self.ledger._db.execute("BEGIN IMMEDIATE")
                yield publication
        finally:
            self.ledger._db.rollback()
            remove_unused(self.folder / GRAPHS, self.published.checkpoint if self.published else "")

    def commit(self, publication: Publication) -> None:
        """The ledger's commit is the moment that counts: after it, any later command can publish."""
        publication.prepare(self.ledger.authorities())
        self.ledger._db.commit()
        self.published = publication.publish()

    @contextmanager
    def changing(self) -> Iterator[Ledger]:
        """A transaction on the ledger alone, which is published when it has committed."""
        with transaction(self.ledger._db):
            yield self.ledger
        self.catch_up()

    def catch_up(self) -> None:
        """Publishes whatever the ledger holds that the graph and index do not."""
        if not (self.published and self.published.comes_from(self.ledger)):
            self.rebuild()
        elif self.published.batch < self.ledger.last_batch():
            since = self.published.batch
            nodes = _nodes_redecided(self.ledger.decisions(since), self.ledger.decisions())
            with self.publishing() as publication:
                publication.nodes.touch(nodes)
                self._republish(
                    publication, sorted({*self.ledger.changed_since(since), *self._naming(nodes)})
                )

    def rebuild(self) -> None:
        """Remakes the graph and index from the ledger. Readers keep the old ones until it is done."""
        try:
            self._publish_all()
        except sqlite3.DatabaseError as error:
            if not (is_corruption(error) and self._ledger_is_sound()):
                raise
            self._index.close()
            remove_index(self.folder)
            self._index = self._open_index()
            self._publish_all()

    def _publish_all(self) -> None:
        with self.publishing(afresh=True) as publication:
            self._republish(publication, self.ledger.changed_since(0))

    def _ledger_is_sound(self) -> bool:
        return not damage_in(self.ledger._db)

    def _naming(self, nodes: set[str]) -> Iterator[int]:
        """The public records that name any of some nodes."""
        sql = "SELECT record FROM appearance JOIN node ON node.id = appearance.node WHERE path = ?"
        return (record for path in nodes for (record,) in self._index.execute(sql, (path,)).fetchall())

    def _republish(self, publication: Publication, records: list[int]) -> None:
        collections, authorities = self.ledger.collections(), self.ledger.authorities()
        versions = self.ledger.of_records(records)
        work = partial(_deriving, collections, publication.base, authorities)
        for record, version, derived in in_chunks(work, versions, len(records)):
            publication.put(record, version, derived)
        self.commit(publication)


def _deriving(
    collections: dict[str, Collection], base: str, authorities: Authorities
) -> Callable[[list[Version]], list[tuple[int, int, DerivedRecord]]]:
    """The work of one process: each version's derived record, after the ids of its record and of itself."""
    deriver = Deriver(collections, base, authorities)
    return lambda versions: [(version.record_id, version.id, deriver(version)[0]) for version in versions]


def _nodes_redecided(before: dict[int, Decision], after: dict[int, Decision]) -> set[str]:
    """The nodes that are moved by the decisions which have come into force or been undone."""
    decisions = before | after
    return {node for batch in before.keys() ^ after.keys() for node in decisions[batch].nodes}


def is_corruption(error: sqlite3.DatabaseError) -> bool:
    return getattr(error, "sqlite_errorname", "").startswith(("SQLITE_CORRUPT", "SQLITE_NOTADB"))


def remove_index(folder: Path) -> None:
    for suffix in ("-wal", "-shm", ""):
        (folder / f"{INDEX}{suffix}").unlink(missing_ok=True)
