"""SQLite connections, as the ledger and the index both need them."""

import sqlite3
from collections.abc import Callable, Iterator, Sized
from contextlib import closing, contextmanager
from importlib.resources import files
from pathlib import Path

from reelgraph.catalog.problem import Refused

BUSY_SECONDS = 20
DAMAGE = (sqlite3.DatabaseError, OSError, RuntimeError, UnicodeDecodeError)
"""What SQLite and Oxigraph raise over a missing or broken file."""
OLDEST_SQLITE = (3, 35)
FEATURES = {
    "full-text search (FTS5)": "CREATE VIRTUAL TABLE probe USING fts5(words)",
    "the JSON functions": "SELECT json('1')",
}
"""What a build of SQLite may leave out, each with a statement that fails without it."""


def check_sqlite() -> None:
    """Refuses an SQLite that cannot hold the index, before its errors are taken for a damaged directory."""
    oldest = ".".join(map(str, OLDEST_SQLITE))
    way_out = f"Use a Python whose SQLite is {oldest} or later, with FTS5 and JSON, as that of Debian 12 is."
    if sqlite3.sqlite_version_info < OLDEST_SQLITE:
        raise Refused(f"This Python has SQLite {sqlite3.sqlite_version}, which is too old. {way_out}")
    with closing(sqlite3.connect(":memory:")) as probe:
        for feature, statement in FEATURES.items():
            try:
                probe.execute(statement)
            except sqlite3.OperationalError:
                raise Refused(f"This Python's SQLite was built without {feature}. {way_out}") from None


def connect(path: Path) -> sqlite3.Connection:
    """A connection that begins no transaction by itself. Any one thread at a time may use it."""
    connection = sqlite3.connect(path, timeout=BUSY_SECONDS, isolation_level=None, check_same_thread=False)
    connection.execute("PRAGMA journal_size_limit = 16777216")
    return connection


def schema(name: str) -> str:
    return (files("reelgraph.catalog.storage") / f"{name}.sql").read_text("utf-8")


def statements(script: str) -> Iterator[str]:
    """The statements of a script, one at a time. ``executescript`` would commit the open transaction."""
    statement = ""
    for line in script.splitlines(keepends=True):
        statement += line
        if sqlite3.complete_statement(statement):
            yield statement
            statement = ""


def placeholders(values: Sized) -> str:
    return ", ".join("?" * len(values))


def damage_in(connection: sqlite3.Connection) -> str | None:
    """The first thing that SQLite finds wrong with a database."""
    try:
        verdict: str = connection.execute("PRAGMA integrity_check(1)").fetchone()[0]
    except (sqlite3.DatabaseError, UnicodeDecodeError) as error:
        return str(error)
    return None if verdict == "ok" else " ".join(verdict.split())


def is_corruption(error: BaseException) -> bool:
    """Whether an error of SQLite's may come from what is in a file, and not from the disk, a lock or permissions."""
    name = getattr(error, "sqlite_errorname", "")
    passing = (
        "BUSY",
        "LOCKED",
        "FULL",
        "IOERR",
        "CANTOPEN",
        "READONLY",
        "PERM",
        "NOMEM",
        "INTERRUPT",
        "AUTH",
    )
    is_sqlites = isinstance(error, sqlite3.DatabaseError | UnicodeDecodeError)
    return is_sqlites and not name.removeprefix("SQLITE_").startswith(passing)


def is_surely_damage(error: BaseException) -> bool:
    """Leaves out the errors that a wrong statement, or a visitor's strange request, could cause too."""
    if isinstance(error, OSError | RuntimeError):
        return str(error).startswith("Corruption")  # Oxigraph's word.
    if isinstance(error, sqlite3.OperationalError):
        return str(error).startswith("Could not decode")
    # SQLite's own errors for a malformed file are of this very class, and those of our checksums derive from it.
    is_of_a_statement = isinstance(
        error, sqlite3.IntegrityError | sqlite3.ProgrammingError | sqlite3.DataError
    )
    return is_corruption(error) and isinstance(error, sqlite3.DatabaseError) and not is_of_a_statement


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

    def __init__(self, path: Path, connect: Callable[[Path], sqlite3.Connection] = connect) -> None:
        self.path, self._connect = path, connect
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
                return self._connect(self.path)
            if its_inode == inode:
                return connection
            connection.close()

    def close(self) -> None:
        idle, self._idle = self._idle, []
        for _, connection in idle:
            connection.close()
