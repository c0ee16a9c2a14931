"""SQLite connections, as the ledger and the index both need them."""

import sqlite3
from collections.abc import Iterator
from contextlib import contextmanager
from importlib.resources import files
from pathlib import Path


def connect(path: Path) -> sqlite3.Connection:
    """A connection that begins no transaction by itself. Any one thread at a time may use it."""
    connection = sqlite3.connect(path, timeout=20, isolation_level=None, check_same_thread=False)
    connection.execute("PRAGMA journal_size_limit = 16777216")
    return connection


def schema(name: str) -> str:
    return (files("reelgraph.catalog.storage") / f"{name}.sql").read_text("utf-8")


@contextmanager
def transaction(connection: sqlite3.Connection) -> Iterator[None]:
    connection.execute("BEGIN IMMEDIATE")
    try:
        yield
        connection.commit()
    finally:
        connection.rollback()


class ConnectionPool:
    """Idle connections to one file. Those to a file that has since been replaced are dropped."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self._idle: list[tuple[int, sqlite3.Connection]] = []

    @contextmanager
    def lend(self) -> Iterator[sqlite3.Connection]:
        inode = self.path.stat().st_ino
        connection = self._take(inode)
        try:
            yield connection
        finally:
            connection.rollback()
            self._idle.append((inode, connection))

    def _take(self, inode: int) -> sqlite3.Connection:
        while True:
            try:
                its_inode, connection = self._idle.pop()
            except IndexError:
                return connect(self.path)
            if its_inode == inode:
                return connection
            connection.close()

    def close(self) -> None:
        idle, self._idle = self._idle, []
        for _, connection in idle:
            connection.close()
