"""What a command says has happened is what has happened."""

import json
import os
import subprocess
import time

import pytest
import requests

from reelgraph.catalog.storage.derived.publication import Publication
from tests.conftest import COMMAND

pytestmark = pytest.mark.slow


@pytest.fixture
def failing(monkeypatch):
    """Makes the last step of publishing, or the step before the ledger commits, raise an error."""

    def failing(step, error):
        def fail(*arguments):
            raise error

        monkeypatch.setattr(Publication, step, fail)
        return monkeypatch.undo

    return failing


@pytest.fixture
def commands(load, tmp_path):
    load("things", "id,title\na,虛構\n")
    (tmp_path / "more.csv").write_text("id,title\nb,虛構\n")
    return {"load": ["load", "things", tmp_path / "more.csv"], "undo": ["undo", 1]}


@pytest.mark.parametrize("name", ["load", "undo"])
def test_a_batch_that_is_stored_but_not_published_says_so(commands, run, failing, seen, name):
    mended = failing("publish", OSError(28, "No space left on device"))
    result = run(*commands[name])
    assert (result.exit_code, result.stdout.startswith("Batch 2 "), "Nothing was" in result.output) == (
        3,
        True,
        False,
    )
    assert "stored, but it is not public yet: No space left on device. Make room" in result.stderr
    mended()
    run("batches")
    assert set(seen()) == ({"a", "b"} if name == "load" else set())


def test_its_json_says_so_too(commands, run, failing):
    failing("publish", PermissionError(13, "Permission denied"))
    report = json.loads(run(*commands["load"], "--json").stdout)
    assert (report["batch"], report["added"], report["published"]) == (2, 1, False)


@pytest.mark.parametrize(
    ("name", "step", "words"),
    [
        ("load", "prepare", "was not changed"),
        ("load", "publish", "already stored"),
        ("undo", "prepare", "already stored"),
    ],
)
def test_ctrl_c_says_on_which_side_of_the_commit_it_fell(commands, run, failing, catalog, name, step, words):
    failing(step, KeyboardInterrupt())
    assert words in run(*commands[name]).stderr
    with catalog.ledger() as ledger:
        assert ledger.last_batch() == (2 if words == "already stored" else 1)


def test_health_shows_a_batch_that_waits_and_the_server_publishes_it(commands, catalog, serve):
    site = serve(catalog)
    with catalog.writing() as writer:
        with writer.trying() as ledger:
            ledger.add_version(
                ledger.begin_batch("withdraw", "test", "things", "a"), "things", "a", None, False
            )
            ledger._db.commit()
        assert requests.get(f"{site}/health").json()["status"] == "behind"
    deadline = time.monotonic() + 60
    while requests.get(f"{site}/health").json()["status"] != "ok" and time.monotonic() < deadline:
        time.sleep(0.1)
    assert requests.get(f"{site}/id/record/things/a").status_code == 410


def test_a_file_name_in_big5_is_read(catalog, run, tmp_path):
    folder = tmp_path / os.fsdecode("典藏".encode("big5"))
    folder.mkdir()
    file = folder / os.fsdecode("許功蓋 目錄.csv".encode("big5"))
    file.write_text("id,title,other\na,虛構,x\n", "utf-8")
    for path, flags in ((file, ["--json"]), (folder, []), (file.with_suffix(".xlsx"), [])):
        command = [COMMAND, "--data", catalog.path, "load", "dublin-core", path, *flags]
        result = subprocess.run(command, capture_output=True, encoding="utf-8")
        assert ("許功蓋 目錄" in result.stdout + result.stderr, "Traceback" in result.stderr) == (True, False)
    assert "許功蓋 目錄.csv" in run("batches").stdout


def test_a_full_disk_under_standard_output_is_no_traceback(commands, catalog):
    with open("/dev/full", "w") as full:  # noqa: PTH123
        result = subprocess.run(
            [COMMAND, "--data", catalog.path, "export", "things"],
            stdout=full,
            stderr=subprocess.PIPE,
            text=True,
        )
    assert (result.returncode, result.stderr) == (
        1,
        "The output cannot be written: No space left on device. Make room, or send it elsewhere.\n",
    )


@pytest.mark.parametrize(
    "uri",
    ["http://a:b:c/", "http://[x]/", "http://example.org/100%", "http://:80/", "http://example.org/a/../b"],
)
def test_a_base_uri_must_be_an_iri(commands, run, uri):
    assert "is not a valid IRI" in run("settings", "base_uri", uri).stderr
    assert run("check").exit_code == 0


def test_the_audit_log_names_the_real_user_under_sudo(run, monkeypatch):
    monkeypatch.setenv("SUDO_USER", "realname")
    run("settings", "site_name", "虛構")
    run(
        "user",
        "add",
        "room",
        "--role",
        "reader",
        "--collection",
        "shanhai",
        "--until",
        "2090-01-01",
        "--password-stdin",
        input="an invented password\n",
    )
    run("user", "grant", "room")
    events = [
        (event["who"], event["action"], event["subject"], event["detail"])
        for event in json.loads(run("audit", "--json").stdout)
    ]
    assert events == [
        ("realname", "grant", "room", "cataloguer of all collections"),
        ("realname", "account", "room", "reader of shanhai, until 2090-01-01"),
        ("realname", "setting", "site_name", "虛構"),
    ]
