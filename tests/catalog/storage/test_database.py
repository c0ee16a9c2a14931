import sqlite3

import pytest

from reelgraph.catalog.storage import database


@pytest.fixture
def refusals(load, run, tmp_path):
    """What a command that reads, and one that writes, then say."""
    load("things", "id,title\na,虛構\n")
    return lambda: [run("batches").stderr, run("load", "things", tmp_path / "batch1.csv").stderr]


def test_an_old_sqlite_is_named(refusals, monkeypatch):
    monkeypatch.setattr(sqlite3, "sqlite_version_info", (3, 31, 1))
    monkeypatch.setattr(sqlite3, "sqlite_version", "3.31.1")
    for refusal in refusals():
        assert "SQLite 3.31.1, which is too old. Use a Python whose SQLite is 3.35 or later" in refusal


def test_an_sqlite_without_fts5_is_named(refusals, monkeypatch):
    monkeypatch.setitem(
        database.FEATURES, "full-text search (FTS5)", "CREATE VIRTUAL TABLE t USING absent(a)"
    )
    for refusal in refusals():
        assert "built without full-text search (FTS5)" in refusal


def test_a_script_is_cut_at_its_statements_and_not_at_each_semicolon():
    script = "-- one; two\nSELECT ';';\nSELECT\n2;\n"
    assert list(database.statements(script)) == ["-- one; two\nSELECT ';';\n", "SELECT\n2;\n"]


@pytest.mark.parametrize(
    "sql", ["SELECT * FROM absent", "SELECT ?", "SELECT zeroblob(2000000000)", "INSERT INTO t VALUES (NULL)"]
)
def test_a_wrong_statement_is_not_taken_for_damage(sql, tmp_path):
    connection = sqlite3.connect(":memory:")
    connection.execute("CREATE TABLE t (a NOT NULL)")
    with pytest.raises(sqlite3.Error) as wrong:
        connection.execute(sql)
    (tmp_path / "garbled").write_text("no database" * 100)
    with pytest.raises(sqlite3.Error) as garbled:
        sqlite3.connect(tmp_path / "garbled").execute("SELECT * FROM sqlite_master")
    assert (database.is_surely_damage(wrong.value), database.is_surely_damage(garbled.value)) == (False, True)
