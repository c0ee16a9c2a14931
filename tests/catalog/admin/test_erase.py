import shutil
import sqlite3
from contextlib import closing

import pytest
import requests

from benchmarks.kills import files_holding
from reelgraph.catalog.catalog import Catalog
from reelgraph.catalog.files import pictures
from reelgraph.server.app import create_app
from tests.conftest import FIXTURES

pytestmark = pytest.mark.slow

SECRETS = ["zebracorn", "quokkaname", "絕密甲乙", "okapinote", "wombatdraft", "earlyname"]


@pytest.fixture
def told(load, run, catalog, tmp_path):
    """A record with a history, a picture and a merged name, in a data directory that has been restored."""
    own, shared = pictures.store(catalog, b"okapinote"), pictures.store(catalog, b"a black frame")
    row = {"id": "a", "title": "wombatdraft", "creator": "earlyname", "thumbnail": f"{own}|{shared}"}
    load("things", [row, {"id": "b", "title": "留下", "thumbnail": shared, "creator": "Kept Name"}])
    run("authority", "merge", "earlyname", "Kept Name")
    run("backup", tmp_path / "backup.sqlite")
    run("restore", tmp_path / "backup.sqlite", "--replace")
    more = {
        "title": "zebracorn 絕密甲乙",
        "creator": "quokkaname",
        "note": "okapinote " * 2000,
        "thumbnail": "",
    }
    load("things", [row | more], update=True)
    (catalog.path / "uploads" / "x").mkdir(parents=True)
    (catalog.path / "uploads" / "x" / "file.csv").write_text("zebracorn")
    assert all(files_holding(catalog.path, secret) for secret in SECRETS)
    return shared


def test_nothing_is_erased_without_yes(told, run, seen):
    result = run("erase", "things", "a")
    assert (result.exit_code, "(versions: 2)" in result.stderr, "a" in seen()) == (1, True, True)


def test_no_file_keeps_its_text_while_a_server_runs(told, run, catalog, serve, seen):
    site = serve(catalog)
    for path in ("/doc/record/things/a.html", "/search?q=zebracorn", "/sparql?query=SELECT * {?s ?p ?o}") * 3:
        assert "zebracorn" in requests.get(site + path).text
    result = run("erase", "things", "a", "--yes")
    assert (result.exit_code, "old backups" in result.stdout, "remote stores" in result.stdout) == (
        0,
        True,
        True,
    )
    assert {secret: files_holding(catalog.path, secret) for secret in SECRETS} == {
        secret: [] for secret in SECRETS
    }
    assert {requests.get(f"{site}/id/record/things/a").status_code for _ in range(4)} == {410}
    assert 'status="deleted"' in requests.get(f"{site}/oai?verb=ListIdentifiers&metadataPrefix=oai_dc").text
    assert "留下" in requests.get(f"{site}/sparql?query=SELECT * {{?s ?p ?o}}").text
    assert (seen(), run("check").exit_code, bool(pictures.path_of(catalog, told))) == ({"b": "open"}, 0, True)


def test_history_alone_can_be_erased(told, run, catalog, stored):
    assert run("erase", "things", "a", "--history", "--yes").exit_code == 0
    assert [secret for secret in SECRETS if not files_holding(catalog.path, secret)] == [
        "wombatdraft",
        "earlyname",
    ]
    assert (stored("things")["a"]["creator"], run("check").exit_code) == ("quokkaname", 0)
    assert "what it would put back is erased" in run("undo", 3).stderr
    assert "no earlier version to erase" in run("erase", "things", "a", "--history", "--yes").stderr


def test_no_way_back_brings_it_back(told, run, load, catalog, seen, tmp_path):
    run("erase", "things", "a", "--yes")
    assert "cannot be undone" in run("undo", 4).stderr
    assert load("things", "id,title,private\na,wombatdraft,yes\n").kept_closed == ["a"]
    assert (
        "erased again: things/a" in run("restore", tmp_path / "backup.sqlite", "--replace", "--open").stdout
    )
    assert (files_holding(catalog.path, "wombatdraft"), seen()) == ([], {"b": "open"})
    assert create_app(catalog).test_client().get("/id/record/things/a").status_code == 410
    assert "1 withdrawn, 1 left alone as erased" in run("undo", 1).stdout


def test_the_copy_from_before_a_migration_loses_it_too_and_can_still_be_restored(
    catalog, run, stored, tmp_path
):
    catalog.path.mkdir()
    shutil.copy(FIXTURES / "format-1" / "ledger.sqlite", catalog.path)
    title = stored("taiwan-film")["F002"]["title"]
    run("erase", "taiwan-film", "F002", "--yes")
    assert files_holding(catalog.path, title) == []
    [copy] = catalog.path.glob("format-1-*")
    assert run("restore", copy, on=Catalog(tmp_path / "other")).exit_code == 0


def test_a_reader_of_the_old_pages_only_puts_off_the_sweep(told, run, catalog):
    with closing(sqlite3.connect(catalog.path / "index.sqlite", isolation_level=None)) as reader:
        reader.execute("BEGIN")
        reader.execute("SELECT count(*) FROM record").fetchone()
        assert "still holds some old pages" in run("erase", "things", "a", "--yes").stderr
    run("batches")
    assert files_holding(catalog.path, "zebracorn") == []


def test_an_erasure_does_not_publish_its_recording_unasked(load, run, catalog, tmp_path):
    (tmp_path / "a.wav").write_bytes(b"sound")
    catalog.set("media_folder", str(tmp_path))
    load("things", "id,title,media,restricted\na,T,a.wav,yes\nb,T,a.wav,\n")
    assert "Nothing was changed. Remove the file first" in run("erase", "things", "a", "--yes").stderr
    assert "The file a.wav" in run("erase", "things", "a", "--yes", "--open").stdout


def test_what_staff_said_of_its_people_and_the_name_of_its_file_go_too(load, run, catalog, tmp_path):
    (file := tmp_path / "潘某某訪談.csv").write_text("id,title,creator\na,T,Xavier Q|潘某某\n", "utf-8")
    load("things", file)
    load("things", "id,title,creator\nb,T,Xavier Q\n")
    run("authority", "split", "Xavier Q", "things/a", "--label", "Yorick Splitname")
    run("authority", "link", "潘某某", "Q987654321")
    run("erase", "things", "a", "--yes")
    assert [files_holding(catalog.path, text) for text in ("Yorick", "yorick", "潘某某", "Q987654321")] == [
        []
    ] * 4
    assert (run("check").exit_code, "Xavier Q" in run("authority", "list").stdout) == (0, True)


@pytest.mark.parametrize("flags", [[], ["--history"]])
def test_a_restore_erases_it_again_even_if_the_ledger_is_lost(told, run, catalog, tmp_path, flags):
    run("erase", "things", "a", "--yes", *flags)
    catalog.close()
    for file in catalog.path.glob("ledger.sqlite*"):
        file.unlink()
    assert "erased again: things/a" in run("restore", tmp_path / "backup.sqlite", "--open").stdout
    assert files_holding(catalog.path, "wombatdraft") == []
