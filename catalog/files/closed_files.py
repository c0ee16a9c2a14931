"""The files that closed records name. Each is withheld from whoever may not see every one of those records."""

import os
import time
from collections import defaultdict
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path, PurePosixPath

from reelgraph.catalog.files import pictures
from reelgraph.catalog.model.media import MediaSource, file_identity
from reelgraph.catalog.published.snapshot import Snapshot
from reelgraph.catalog.search.cache import remembered

Claim = tuple[str, str]
"""The collection of a record that names a file, and that record's access: restricted or private."""
MaySee = Callable[[str, str], bool]
"""Takes a claim."""
FRESH_SECONDS = 60


def the_public(collection: str, access: str) -> bool:
    return False


class ClosedFiles:
    def __init__(self, rows: list[tuple[str, str, str]]) -> None:
        self._by_identity: dict[str, set[Claim]] = defaultdict(set)
        self._names: dict[str, set[Claim]] = defaultdict(set)
        for name, collection, access in rows:
            self._by_identity[file_identity(PurePosixPath(name))].add((collection, access))
            if not pictures.NAME.fullmatch(name):
                self._names[name].add((collection, access))
        self._by_inode: tuple[float, Path | None, dict[tuple[int, int], set[Claim]]] = (0, None, {})

    def claims_on(self, source: MediaSource, path: Path, folder: Path | None) -> set[Claim]:
        """By its name, and by the file itself, which links may give other names."""
        claims = set(self._by_identity.get(file_identity(source.name), ()))
        if folder and self._names and path.is_relative_to(folder):
            claims.update(self._by_identity.get(file_identity(PurePosixPath(path.relative_to(folder))), ()))
            with suppress(OSError):
                claims.update(self._inodes(folder).get(_inode(path), ()))
        return claims

    def _inodes(self, folder: Path) -> dict[tuple[int, int], set[Claim]]:
        expiry, its_folder, inodes = self._by_inode
        if time.monotonic() > expiry or its_folder != folder:
            inodes = defaultdict(set)
            for name, claims in self._names.items():
                with suppress(OSError, ValueError):
                    inodes[_inode(f"{folder}/{name}")] |= claims
            self._by_inode = (time.monotonic() + FRESH_SECONDS, folder, inodes)
        return inodes


def _inode(path: Path | str) -> tuple[int, int]:
    stat = os.stat(path)  # noqa: PTH116 (it is quicker, and there may be many)
    return stat.st_dev, stat.st_ino


@remembered(2)
def closed_files(snapshot: Snapshot) -> ClosedFiles:
    return ClosedFiles(snapshot._index.execute("SELECT name, collection, access FROM closed_file").fetchall())
