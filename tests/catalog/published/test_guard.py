import sqlite3

import pytest

from reelgraph.catalog.published.guard import OutOfTime, TimeLimit


@pytest.fixture
def snapshot(load, catalog):
    load("things", "id,title,private\nopen,公開,\nclosed,不公開,yes\n")
    with catalog.snapshot() as snapshot:
        yield snapshot


@pytest.mark.parametrize(
    "sql",
    [
        "SELECT title FROM record",
        "SELECT count(*) FROM record",
        "SELECT label FROM node",
        "SELECT title FROM public_record WHERE id IN (SELECT id FROM record)",
        "WITH every AS (SELECT title FROM record) SELECT * FROM every",
    ],
)
def test_a_public_snapshot_cannot_read_the_tables_behind_the_views(snapshot, sql):
    with pytest.raises(sqlite3.DatabaseError, match=r"prohibited|not authorized"):
        snapshot._index.execute(sql)


def test_the_views_hold_no_private_row(snapshot):
    assert snapshot._index.execute("SELECT key FROM public_record").fetchall() == [("open",)]
    assert snapshot._index.execute("SELECT slug FROM once_public_record").fetchall() == [("open",)]
    assert [record.key for record in snapshot.records([1, 2])] == ["open"]


def test_a_statement_is_stopped_at_the_time_limit_and_the_snapshot_reads_on(snapshot):
    counting = "WITH n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n LIMIT ?) SELECT count(*) FROM n"
    with pytest.raises(OutOfTime), TimeLimit(lambda: 0.01):
        snapshot._index.execute(counting, (10**8,))
    assert snapshot._index.execute(counting, (10**5,)).fetchone() == (10**5,)
