"""The items that OAI-PMH lists: every record that has ever been public, in the order of their ids.

A record keeps its id through updates and rebuilds, so a list that is resumed at an id skips and repeats none.
"""

from collections.abc import Iterator
from typing import NamedTuple

from reelgraph.catalog.published.snapshot import PublicRecord, Snapshot
from reelgraph.catalog.storage.ledger import NEVER_LOADED
from reelgraph.catalog.terms.naming import RECORDS, parse_record_path, slug

SHORT_LIST = 2000
"""A list up to this size is found by its datestamps. A longer one is dense enough to find by walking the ids."""


class Item(NamedTuple):
    id: int
    collection: str
    slug: str
    deleted: bool
    datestamp: str

    @staticmethod
    def of(record: PublicRecord) -> "Item":
        return Item(record.id, record.collection.name, slug(record.key), False, record.datestamp)

    @property
    def path(self) -> str:
        return f"{RECORDS}{self.collection}/{self.slug}"


class Selection(NamedTuple):
    """The set and the datestamps that a harvester asks for. Both ends count."""

    set: str = ""
    earliest: str = "0000"
    latest: str = "9999-99"


_ITEMS = """SELECT record.id, collection, slug, is_gone, at
            FROM once_public_record AS record CROSS JOIN publication ON publication.id = publication
            WHERE {where}"""


def _selected(selection: Selection) -> str:
    """A plus before a column keeps SQLite from searching by it, and so on the index of datestamps."""
    dated = "publication IN (SELECT id FROM publication WHERE at BETWEEN :earliest AND :latest)"
    return f"{dated} AND +collection = :set" if selection.set else dated


def extent(snapshot: Snapshot, selection: Selection) -> tuple[int, int]:
    """How many items are selected, and the id of the last."""
    sql = f"SELECT count(*), max(+id) FROM once_public_record WHERE {_selected(selection)}"
    size, last = snapshot._index.execute(sql, selection._asdict()).fetchone()
    return size, last or 0


def between(
    snapshot: Snapshot, selection: Selection, size: int, after: int, before: int, limit: int
) -> Iterator[Item]:
    """The selected items between two ids. ``size`` is about how many the whole selection has."""
    if size <= SHORT_LIST:
        ids = f"SELECT id FROM once_public_record WHERE {_selected(selection)}"
        where = f"record.id IN ({ids} AND +id > :after AND +id < :before ORDER BY +id LIMIT :limit)"
    else:
        where = """record.id > :after AND record.id < :before
                   AND at BETWEEN :earliest AND :latest AND :set IN ('', collection)"""
    sql = _ITEMS.format(where=f"{where} ORDER BY record.id LIMIT :limit")
    parameters = selection._asdict() | {"after": after, "before": before, "limit": limit}
    return map(Item._make, snapshot._index.execute(sql, parameters))


def with_id(snapshot: Snapshot, number: int) -> Item | None:
    return _one(snapshot, "record.id = ?", number)


def named(snapshot: Snapshot, identifier: str) -> Item | None:
    """An item's identifier is its record's IRI."""
    if not identifier.startswith(snapshot.base):
        return None
    record = parse_record_path(identifier.removeprefix(snapshot.base))
    return _one(snapshot, "collection = ? AND slug = ?", *record) if record else None


def _one(snapshot: Snapshot, where: str, *parameters: object) -> Item | None:
    row = snapshot._index.execute(_ITEMS.format(where=where), parameters).fetchone()
    return Item(*row) if row else None


def sets(snapshot: Snapshot) -> list[str]:
    """The collections that have items. One whose records were all private, or are all undone, is not named."""
    return [
        name for name in snapshot.collections if name in snapshot.counts or _has_deletions(snapshot, name)
    ]


def _has_deletions(snapshot: Snapshot, collection: str) -> bool:
    sql = "SELECT id FROM once_public_record WHERE collection = ?"
    ids = [number for (number,) in snapshot._index.execute(sql, (collection,))]
    return any(version.origin != NEVER_LOADED for version in snapshot._ledger.of_records(ids))


def earliest_datestamp(snapshot: Snapshot) -> str:
    """That of the oldest item, deleted or not. While there is none, the time of the last publication."""
    sql = """SELECT at FROM publication
             WHERE EXISTS (SELECT 1 FROM once_public_record WHERE publication = publication.id)
             ORDER BY at LIMIT 1"""
    row = snapshot._index.execute(sql).fetchone()
    return str(row[0]) if row else snapshot.published_at
