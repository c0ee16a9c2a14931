"""The published graph as a whole: how much of each thing it holds, and every record and node in turn."""

from collections.abc import Iterator
from typing import Literal

from reelgraph.catalog.published.snapshot import Snapshot
from reelgraph.catalog.storage.derived.publication import own_nodes
from reelgraph.catalog.terms.naming import RECORDS

Things = Literal["records", "nodes"]
RECORD_PATH = f"'{RECORDS}' || collection || '/' || slug"
"""A record's path, in SQL."""


def triples_by_collection(snapshot: Snapshot) -> dict[str, int]:
    """Those of its records, without the shared nodes that they name."""
    return dict(snapshot._index.execute("SELECT collection, sum(triples) FROM tally GROUP BY 1"))


def count_nodes(snapshot: Snapshot, kind: str) -> int:
    sql = "SELECT count(*) FROM public_node WHERE kind = ?"
    return int(snapshot._index.execute(sql, (kind,)).fetchone()[0])


def own_nodes_in(snapshot: Snapshot, collection: str) -> Iterator[list[str]]:
    """For each public record of a collection, its IRI and then those of the nodes that hang from it."""
    sql = f"""SELECT {RECORD_PATH}, subjects FROM public_record CROSS JOIN footprint ON record = id
              WHERE collection = ?"""
    for path, subjects in snapshot._index.execute(sql, (collection,)):
        yield own_nodes(snapshot.base + path, subjects)


def last_id(snapshot: Snapshot, things: Things) -> int:
    view = "public_record" if things == "records" else "public_node"
    return int(snapshot._index.execute(f"SELECT max(id) FROM {view}").fetchone()[0] or 0)


def with_ids(snapshot: Snapshot, things: Things, first: int, last: int) -> Iterator[tuple[str, str | None]]:
    """The path of each public thing in a range of ids and, for a record, when it last changed."""
    if things == "records":
        sql = f"""SELECT {RECORD_PATH}, at FROM public_record AS record
                  CROSS JOIN publication ON publication.id = publication WHERE record.id BETWEEN ? AND ?"""
    else:
        sql = "SELECT path, NULL FROM public_node WHERE id BETWEEN ? AND ?"
    return snapshot._index.execute(sql, (first, last))
