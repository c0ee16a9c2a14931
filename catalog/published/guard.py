"""The connection that a public snapshot reads by.

SQLite itself refuses it any row that is not public, and stops it at a time limit.
"""

import sqlite3
import time
from collections.abc import Callable
from contextvars import ContextVar
from pathlib import Path

from reelgraph.catalog.storage.database import connect

GUARDED_TABLES = frozenset({"record", "node", "named_file", "erased"})
PUBLIC_VIEWS = frozenset(
    {"public_record", "public_node", "once_public_record", "once_public_node", "closed_file"}
)
"""Those of ``index.sql``, through which alone the guarded tables can be read."""
STEPS_BETWEEN_CHECKS = 50_000
"""Of SQLite's virtual machine. Each check takes Python's global lock, and so may wait for other threads."""


class OutOfTime(Exception):
    """The work in a ``TimeLimit`` was stopped."""


class TimeLimit:
    """Raises OutOfTime once this thread has used so much processor time. Waiting, for whatever, does not count.

    The seconds are asked for and counted from the first check, so quick work pays nothing for the limit.
    """

    def __init__(self, seconds: Callable[[], float]) -> None:
        self._seconds = seconds
        self._end: float | None = None

    def __enter__(self) -> None:
        self._token = _limit.set(self)

    def __exit__(self, kind: object, error: BaseException | None, traceback: object) -> None:
        _limit.reset(self._token)
        if getattr(error, "sqlite_errorcode", None) == sqlite3.SQLITE_INTERRUPT:
            raise OutOfTime from None

    def is_passed(self) -> bool:
        if self._end is None:
            self._end = time.thread_time() + self._seconds()
        return time.thread_time() > self._end


_limit: ContextVar[TimeLimit | None] = ContextVar("limit", default=None)


def check_time() -> None:
    """For a loop whose time goes to Python, or to many short statements."""
    if _is_out_of_time():
        raise OutOfTime


def _is_out_of_time() -> bool:
    limit = _limit.get()
    return limit is not None and limit.is_passed()


def connect_guarded(index: Path) -> sqlite3.Connection:
    connection = connect(index)
    connection.set_authorizer(_authorise)
    connection.set_progress_handler(_is_out_of_time, STEPS_BETWEEN_CHECKS)
    return connection


def _authorise(
    action: int, table: str | None, column: str | None, schema: str | None, view: str | None
) -> int:
    """SQLite asks this for each column of a statement, when it first compiles that."""
    if action == sqlite3.SQLITE_READ and table in GUARDED_TABLES and view not in PUBLIC_VIEWS:
        return sqlite3.SQLITE_DENY
    return sqlite3.SQLITE_OK
