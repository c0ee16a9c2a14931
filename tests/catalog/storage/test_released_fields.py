"""A built-in profile may change only so that the records which a release stored by it still read."""

import json
import shutil
import sqlite3
from contextlib import closing

import pytest

from tests.conftest import FIXTURES

RELEASES = sorted(FIXTURES.glob("format-*"))
SECRET = "for staff alone"
STORED_VALUES = {
    "date": "2001-02-03",
    "decimal": "1.5",
    "duration": "61",
    "flag": "true",
    "integer": "7",
    "minutes": "61",
    "rate": "25",
    "timecode": "1.5",
    "url": "https://example.org/invented",
}


def with_every_field(fields):
    """A stored record, from each field's path, type and whether it is staff-only. Its values are invented."""
    parts, staff_only = {"": {}}, set()
    for path, description in fields.items():
        above, _, name = path.rpartition(".")
        type_, *marks = description.split()
        if "staff" in marks or above in staff_only:
            staff_only.add(path)
        if type_ == "group":
            parts[path] = {}
            parts[above][name] = [parts[path]]
        elif path != "private":
            parts[above][name] = [STORED_VALUES.get(type_, SECRET if path in staff_only else "invented")]
    return parts[""]


def store(ledger, profile, body):
    with closing(sqlite3.connect(ledger)) as database, database:
        database.execute(
            "INSERT INTO collection (name, profile, title, revision) VALUES (?, ?, '', 0)",
            (f"all-{profile}", profile),
        )
        record = database.execute("INSERT INTO record (collection, key) VALUES (?, 'k')", (f"all-{profile}",))
        database.execute(
            "INSERT INTO version (record, batch, public, body) VALUES (?, 1, 1, ?)",
            (record.lastrowid, json.dumps(body).encode()),
        )


@pytest.mark.parametrize("release", RELEASES, ids=lambda folder: folder.name)
def test_a_record_with_every_released_field_still_reads(release, catalog, run, graph):
    profiles = json.loads((release / "fields.json").read_text("utf-8"))
    catalog.path.mkdir()
    ledger = shutil.copy(release / "ledger.sqlite", catalog.path)
    for profile, fields in profiles.items():
        store(ledger, profile, with_every_field(fields))
    rebuilt = run("rebuild")
    assert rebuilt.exit_code == 0, f"{rebuilt.stderr}See the recipe for a migration in CONTRIBUTING.md."
    with catalog.snapshot() as snapshot:
        assert [profile for profile in profiles if not snapshot.record(f"all-{profile}", "k")] == []
    assert [triple for triple in graph() if SECRET in triple] == []


@pytest.fixture
def misfit(format_1):
    """As after renaming a field of the profile: a record has a field, and a group, that the profile lacks."""
    body = {"identifier": ["k"], "title": ["虛構"], "old_name": ["舊欄位"], "old_rows": [{"name": ["某甲"]}]}
    store(format_1, "dublin-core", body)


def test_backup_needs_only_the_ledger(misfit, run, tmp_path):
    assert run("backup", tmp_path / "backup.sqlite").exit_code == 0
    assert "舊欄位".encode("unicode_escape") in (tmp_path / "backup.sqlite").read_bytes()


@pytest.mark.parametrize("format_", ["csv", "json"])
def test_export_keeps_the_fields_that_a_profile_has_lost(misfit, run, format_):
    result = run("export", "all-dublin-core", "--format", format_)
    assert (result.exit_code, "舊欄位" in result.stdout, "某甲" in result.stdout) == (0, True, True)
    assert "old_name, old_rows" in result.stderr


def test_a_record_that_does_not_fit_its_profile_is_named(misfit, run):
    result = run("query", "ASK {}")
    assert result.exit_code == 1
    assert (
        'all-dublin-core k cannot be read by its collection\'s profile: it has the field "old_name"'
        in result.stderr
    )
