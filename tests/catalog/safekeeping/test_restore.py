import json

import pytest

from reelgraph.catalog.admin import accounts
from reelgraph.catalog.catalog import Catalog
from reelgraph.catalog.files import pictures
from reelgraph.server.app import create_app

pytestmark = pytest.mark.slow

KEYS = ("private", "restricted", "embargoed", "withdrawn", "same")


@pytest.fixture
def backup(load, run, catalog, tmp_path):
    """A backup of open records, since which each has been closed in its own way."""
    load("things", [{"id": key, "title": "舊題名"} for key in KEYS])
    accounts.add(catalog, "leaver", "an invented password", "admin")
    run("backup", tmp_path / "backup.sqlite")
    rows = "id,title,private,restricted,embargo_until\nprivate,新,是,,\nrestricted,新,,是,\nembargoed,新,,,2090-01-01\n"
    load("things", rows, update=True)
    load("things", "id,title\nlater,新\n")
    load("others", "id,title\nlater,新\n")
    run("withdraw", "things", "withdrawn")
    run("user", "disable", "leaver")
    catalog.close()
    return tmp_path / "backup.sqlite"


def lose(catalog, *names):
    for name in names:
        for file in catalog.path.glob(f"{name}.sqlite*"):
            file.unlink()


@pytest.mark.parametrize("lost", [(), ("ledger",), ("index",)])
def test_a_restore_keeps_closures_and_announces_deletions(backup, run, catalog, seen, stored, lost):
    lose(catalog, *lost)
    result = run("restore", backup, "--replace")
    assert "stay so: things/private, things/restricted, things/embargoed" in result.stdout
    assert "are now deleted: things/later, others/later" in result.stdout
    assert seen() == {"restricted": "restricted", "same": "open"}
    assert {record["title"] for record in stored("things").values()} == {"舊題名"}
    client = create_app(catalog).test_client()
    assert client.get("/oai?verb=ListIdentifiers&metadataPrefix=oai_dc").text.count('status="deleted"') == 5
    assert client.get("/id/record/others/later").status_code == 410
    assert ("disabled" in run("user", "list").stdout) == ("ledger" not in lost)
    assert ("Check the accounts" in result.stderr) == ("ledger" in lost)
    assert run("check").exit_code == 0


def test_with_nothing_to_compare_it_says_so(backup, run, catalog):
    lose(catalog, "ledger", "index")
    assert "may be open again" in run("restore", backup).stderr


def test_open_overrides_and_is_reported_and_logged(backup, run, seen):
    result = run("restore", backup, "--replace", "--open")
    assert result.stdout.partition("This makes public:")[2].count('"') == 8
    assert (seen(), "disabled" in run("user", "list").stdout) == (dict.fromkeys(KEYS, "open"), False)
    actions = [event["action"] for event in json.loads(run("audit", "--json").stdout)]
    assert sorted(actions) == ["account", "disable", *["opening"] * 4, "restore"]


def test_the_records_that_a_restore_dropped_can_be_loaded_again(backup, run, load):
    run("restore", backup, "--replace")
    assert load("things", "id,title\nlater,新\n").added == 1


def test_a_profile_that_has_come_to_publish_less_stays_so(run, load, graph, tmp_path):
    (tmp_path / "own.ttl").write_text("")
    for visibility in ("public", "staff"):
        fields = f"{{id: {{}}, title: {{}}, note: {{visibility: {visibility}}}}}"
        (tmp_path / "own.yaml").write_text(f"label: {{en: Own}}\nkey: id\ntitle: title\nfields: {fields}")
        load("own", "id,title,note\na,T,sealed\n", profile=str(tmp_path / "own.yaml"))
        run("backup", tmp_path / visibility)
    assert "publish less, and stay so: own" in run("restore", tmp_path / "public", "--replace").stdout
    assert "sealed" not in "".join(graph())


def test_a_backup_with_one_wrong_letter_is_refused_before_anything_is_touched(backup, run, catalog, tmp_path):
    backup.write_bytes(backup.read_bytes().replace("舊題名".encode(), "舊題各".encode(), 1))
    before = {path: path.read_bytes() for path in catalog.path.glob("*.sqlite")}
    assert "is not as it was written. Nothing was changed" in run("restore", backup, "--replace").stderr
    assert {path: path.read_bytes() for path in catalog.path.glob("*.sqlite")} == before
    assert run("restore", backup, on=Catalog(tmp_path / "new")).exit_code == 1
    assert not (tmp_path / "new").exists()


def test_all_copies_only_new_files_and_restores_them(load, run, catalog, tmp_path):
    (media := tmp_path / "media" / "tapes").mkdir(parents=True)
    (media / "a.mp3").write_bytes(b"sound")
    catalog.set("media_folder", str(media.parent))
    picture = pictures.store(catalog, b"picture")
    load("things", [{"id": "a", "title": "T", "media": "tapes/a.mp3", "thumbnail": picture}])
    assert "Copied 2 pictures and media files." in run("backup", "--all", tmp_path / "all").stdout
    assert "Copied 0 pictures and media files, and 2 were" in run("backup", "--all", tmp_path / "all").stdout

    (media / "a.mp3").write_bytes(b"cut")
    run("backup", "--all", tmp_path / "all")
    assert sorted(path.read_bytes() for path in (tmp_path / "all").rglob("a.mp3")) == [b"cut", b"sound"]

    (media / "a.mp3").unlink()
    pictures.path_of(catalog, picture).unlink()
    missing = run("check").stderr
    assert ("pictures that are missing" in missing, "things/a (tapes/a.mp3)" in missing) == (True, True)
    other = Catalog(tmp_path / "other")
    assert "Copied 2" in run("restore", tmp_path / "all", on=other).stdout
    assert run("check", on=other).stdout.startswith("All is well:")

    pictures.path_of(other, picture).write_bytes(b"rotten")
    assert "pictures that are damaged" in run("check", on=other).stderr
    run("mend", tmp_path / "all", on=other)
    assert pictures.path_of(other, picture).read_bytes() == b"picture"


@pytest.mark.parametrize("lost", [(), ("ledger",), ("index",)])
def test_a_closed_record_that_the_backup_lacks_keeps_its_closure_and_its_file(
    load, run, catalog, seen, tmp_path, lost
):
    (tmp_path / "f.wav").write_bytes(b"sound")
    catalog.set("media_folder", str(tmp_path))
    load("things", "id,title,media\nopen,T,f.wav\n")
    run("backup", tmp_path / "backup.sqlite")
    load("things", first := "id,title,media\nlater,T,f.wav\n")
    load("things", "id,private\nlater,yes\n", update=True)
    catalog.close()
    lose(catalog, *lost)
    assert "This makes public" not in run("restore", tmp_path / "backup.sqlite", "--replace").stdout
    assert create_app(catalog).test_client().get("/media/things/open").status_code == 404
    assert (load("things", first).kept_closed, seen(), run("check").exit_code) == (
        ["later"],
        {"open": "open"},
        0,
    )
    assert "The file f.wav" in run("restore", tmp_path / "backup.sqlite", "--replace", "--open").stdout
