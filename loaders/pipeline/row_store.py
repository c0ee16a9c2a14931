"""Rows in a temporary file, so that a batch or a harvest of any size takes little memory."""

import pickle
import sqlite3
from collections.abc import Callable, Iterable, Iterator
from itertools import groupby
from operator import itemgetter

from reelgraph.loaders.row import Row

Bundle = list[bytes]
"""The rows that speak of one record. They stay pickled on their way to a worker process."""


def rows_in(bundle: Bundle) -> list[Row]:
    return [pickle.loads(body) for body in bundle]


class RowStore:
    """Rows come back in the order in which they were added. Each has the key of its record, if that is known."""

    def __init__(self, *, one_row_a_key: bool = False) -> None:
        """With ``one_row_a_key``, a row replaces an earlier one of the same key."""
        self._db = sqlite3.connect("")
        unique = "UNIQUE ON CONFLICT REPLACE" if one_row_a_key else ""
        self._db.execute(f"CREATE TABLE row (key TEXT {unique}, body BLOB, note TEXT)")

    def add(self, key: str | None, row: Row, note: str = "") -> None:
        self._db.execute("INSERT INTO row VALUES (?, ?, ?)", (key, pickle.dumps(row), note))

    def note_of(self, key: str | None) -> str | None:
        """None if no row has the key."""
        found = self._db.execute("SELECT note FROM row WHERE key = ?", (key,)).fetchone()
        return str(found[0]) if found else None

    def known_keys(self) -> Iterator[str]:
        return (key for (key,) in self._db.execute("SELECT key FROM row WHERE key IS NOT NULL"))

    def rows(self, limit: int = -1) -> Iterator[Row]:
        bodies = self._db.execute("SELECT body FROM row ORDER BY rowid LIMIT ?", (limit,))
        return (pickle.loads(body) for (body,) in bodies)

    def one_by_one(self) -> Iterator[Bundle]:
        return ([body] for (body,) in self._db.execute("SELECT body FROM row ORDER BY rowid"))

    def by_key(self, key_of: Callable[[Row], str]) -> Iterator[Bundle]:
        """A bundle for each key, in the order of their first rows. ``key_of`` is asked of rows that had none."""
        self._db.create_function("key_of", 1, lambda body: key_of(pickle.loads(body)) or None)
        self._db.execute("UPDATE row SET key = key_of(body) WHERE key IS NULL")
        rows: Iterable[tuple[int, bytes]] = self._db.execute(
            """WITH place AS MATERIALIZED (
                   SELECT rowid AS id, min(rowid) OVER (PARTITION BY coalesce(key, rowid)) AS first
                   FROM row ORDER BY 2, 1)
               SELECT first, body FROM place CROSS JOIN row ON row.rowid = id ORDER BY first, id"""
        )
        return ([body for _, body in bundle] for _, bundle in groupby(rows, itemgetter(0)))

    def close(self) -> None:
        self._db.close()
