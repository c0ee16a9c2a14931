"""The connection that a public snapshot reads by. SQLite itself refuses it any row that is not public."""

import sqlite3
from pathlib import Path

from reelgraph.catalog.storage.database import connect

GUARDED_TABLES = frozenset({"record", "node", "named_file"})
PUBLIC_VIEWS = frozenset(
    {"public_record", "public_node", "once_public_record", "once_public_node", "closed_file"}
)
"""Those of ``index.sql``, through which alone the guarded tables can be read."""


def connect_guarded(index: Path) -> sqlite3.Connection:
    connection = connect(index)
    connection.set_authorizer(_authorise)
    return connection


def _authorise(
    action: int, table: str | None, column: str | None, schema: str | None, view: str | None
) -> int:
    """SQLite asks this for each column of a statement, when it first compiles that."""
    if action == sqlite3.SQLITE_READ and table in GUARDED_TABLES and view not in PUBLIC_VIEWS:
        return sqlite3.SQLITE_DENY
    return sqlite3.SQLITE_OK
