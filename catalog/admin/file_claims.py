"""What a batch does to files that several records name: which it releases to the public, and which it withholds."""

from collections.abc import Iterator
from contextlib import suppress
from functools import cached_property
from pathlib import Path, PurePosixPath

from reelgraph.catalog.access.openings import Opening
from reelgraph.catalog.model.media import file_identity
from reelgraph.catalog.settings import Settings
from reelgraph.catalog.storage.writer import Writer
from reelgraph.catalog.terms.naming import slug

Name = tuple[str, str]
"""A record's collection and key."""
Files = dict[str, str]
"""The files that a record names, each with the record's access: open, restricted or private."""
_NAMED = "SELECT collection, key, name, access FROM named_file JOIN record ON record.id = named_file.record"


class FileClaims:
    """Told of each record before the index has its change, and asked at the end of the batch."""

    def __init__(self, writer: Writer) -> None:
        self._writer, self._index = writer, writer._index
        self._after: dict[Name, Files] = {}
        self._released: list[tuple[Name, str]] = []
        self._closed: list[tuple[Name, str]] = []
        sql = "SELECT 1 FROM named_file WHERE access IN ('restricted', 'private') LIMIT 1"
        self._any_closed = bool(self._index.execute(sql).fetchone())
        self._any_named = bool(self._index.execute("SELECT 1 FROM named_file LIMIT 1").fetchone())

    def note(self, collection: str, key: str, files: Files) -> None:
        record, before = (collection, key), {}
        if self._any_named:
            rows = self._index.execute(f"{_NAMED} WHERE collection = ? AND slug = ?", (collection, slug(key)))
            before = {name: access for _, _, name, access in rows}
        if files or before:
            self._after[record] = files
        self._released += [(record, name) for name in before if before[name] != "open" and name not in files]
        self._closed += [
            (record, name) for name in files if files[name] != "open" and before.get(name, "open") == "open"
        ]

    def note_released(self, record: Name, name: str) -> None:
        """For a change that the index has already."""
        self._released.append((record, name))

    def openings(self) -> Iterator[Opening]:
        """The files that no closed record names any more, and that an open one does, by whatever link."""
        if not self._released:
            return
        served: set[object] = set()
        withheld: set[object] = set()
        for _, name, access in self._named():
            (served if access == "open" else withheld).update(self._identities(name))
        for (collection, key), name in self._released:
            identities = self._identities(name)
            if identities & served and not identities & withheld:
                yield Opening(collection, key, "file", name)

    def withheld(self) -> Iterator[tuple[Name, str]]:
        """The batch's open records, each with a file that a closed record names too."""
        closed = {
            name for files in self._after.values() for name, access in files.items() if access != "open"
        }
        for record, files in self._after.items() if closed or self._any_closed else ():
            for name in (name for name, access in files.items() if access == "open"):
                if name in closed or self._others(name, "'restricted', 'private'"):
                    yield record, name

    def taken(self) -> Iterator[tuple[Name, str, Name]]:
        """The records that the batch closes, each with a file and an open record outside the batch that loses it."""
        for record, name in self._closed:
            for other in self._others(name, "'open'")[:1]:
                yield record, name, other

    def _others(self, name: str, accesses: str) -> list[Name]:
        rows = self._index.execute(f"{_NAMED} WHERE access IN ({accesses}) AND name = ?", (name,))
        return [(collection, key) for collection, key, _, _ in rows if (collection, key) not in self._after]

    def _named(self) -> Iterator[tuple[Name, str, str]]:
        """As the batch leaves them."""
        for collection, key, name, access in self._index.execute(_NAMED):
            if (collection, key) not in self._after:
                yield (collection, key), name, access
        for record, files in self._after.items():
            yield from ((record, name, access) for name, access in files.items())

    def _identities(self, name: str) -> set[object]:
        identities: set[object] = {file_identity(PurePosixPath(name))}
        if self._media_folder:
            with suppress(OSError, ValueError):
                stat = (self._media_folder / name).stat()
                identities.add((stat.st_dev, stat.st_ino))
        return identities

    @cached_property
    def _media_folder(self) -> Path | None:
        name = Settings.of(self._writer.ledger.settings()).media_folder
        return self._writer.folder / name if name else None
