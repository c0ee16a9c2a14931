"""What a change to a record does to files that other records name too."""

from collections.abc import Container, Iterator

from reelgraph.catalog.access.openings import Opening
from reelgraph.catalog.storage.writer import Writer
from reelgraph.catalog.terms.naming import slug

Files = dict[str, str]
"""The files that a record names, each with the record's access."""


class FileClaims:
    """Of the catalogue as it is before a batch."""

    def __init__(self, writer: Writer) -> None:
        self._index = writer._index
        sql = "SELECT 1 FROM named_file WHERE access IN ('restricted', 'private') LIMIT 1"
        self._any_closed = bool(self._index.execute(sql).fetchone())

    def _others(self, name: str, accesses: str, collection: str, key: str) -> bool:
        sql = f"""SELECT 1 FROM named_file JOIN record ON record.id = named_file.record
                  WHERE access IN ({accesses}) AND name = ? AND (collection, key) != (?, ?)"""
        return bool(self._index.execute(sql, (name, collection, key)).fetchone())

    def withheld(self, collection: str, key: str, files: Files) -> list[str]:
        """Those of an open record's files that will not be served, because a closed record names them."""
        served = [name for name, access in files.items() if access == "open"] if self._any_closed else []
        return [name for name in served if self._others(name, "'restricted', 'private'", collection, key)]

    def openings(self, collection: str, key: str, files: Container[str]) -> Iterator[Opening]:
        """The files that a record alone has kept closed, that it now names no more, and that an open one names."""
        if not self._any_closed:
            return
        sql = """SELECT name FROM named_file JOIN record ON record.id = named_file.record
                 WHERE collection = ? AND slug = ? AND +access != 'open'"""
        for (name,) in self._index.execute(sql, (collection, slug(key))).fetchall():
            is_wanted = name not in files and self._others(name, "'open'", collection, key)
            if is_wanted and not self._others(name, "'restricted', 'private'", collection, key):
                yield Opening(collection, key, "file", name)
