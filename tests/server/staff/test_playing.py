from datetime import date

import pytest

from reelgraph.catalog.admin import accounts
from tests.server.staff.conftest import PASSWORD

pytestmark = pytest.mark.slow

RECORDS = "/staff/collections/tapes/records"


@pytest.fixture
def folder(app, load, catalog, tmp_path):
    (folder := tmp_path / "media").mkdir()
    catalog.set("media_folder", str(folder))
    closures = {
        "restricted": {"restricted": "是", "access_terms": "請勿轉錄"},
        "private": {"private": "是"},
        "embargoed": {"embargo_until": "2090-01-01"},
    }
    for key in closures:
        (folder / f"{key}.mp3").write_bytes(key.encode())
    rows = [
        {"id": key, "title": f"虛構 {key}", "media": f"{key}.mp3", "catalogued_by": "STAFFONLY", **more}
        for key, more in closures.items()
    ]
    load("tapes", rows)
    return folder


@pytest.fixture
def reader(folder, catalog, visitor):
    accounts.add(catalog, "room", PASSWORD, "reader", ["tapes"], date(2080, 1, 1))
    return visitor().sign_in("room")


def test_a_reader_plays_the_restricted_recordings_of_its_collections(reader, visitor):
    assert (reader.url, "private" in reader.text) == ("/staff/reading-room", False)
    reader.follow("虛構 restricted")
    assert ("請勿轉錄" in reader.text, "STAFFONLY" in reader.text) == (True, False)
    [source] = reader.page.xpath("//audio/@src")
    assert reader.client.get(source).data == b"restricted"
    assert visitor().client.get(source).status_code == 303
    for key in ("private", "embargoed", "none"):
        assert {reader.client.get(f"{RECORDS}/{key}/{page}").status_code for page in ("play", "media")} == {
            404
        }
    assert reader.client.get("/staff/collections/taiwan-film/records/F003/play").status_code == 403


def test_the_public_page_leads_a_reader_to_the_player(reader, visitor):
    guest = (
        visitor()
        .open("/doc/record/tapes/restricted.html")
        .follow("Sign in to play it, if you have an account")
    )
    assert guest.press("Sign in", {"name": "room", "password": PASSWORD}).page.xpath("//audio")


def test_a_reader_can_reach_nothing_else(reader, app, last_batch):
    before, token = last_batch(), reader.values("csrf_token")[0]
    values = {
        "collection": "tapes",
        "slug": "restricted",
        "number": 1,
        "id_": "0" * 32,
        "address": "x",
        "token": "x",
    }
    allowed = set()
    for rule in app.url_map.iter_rules():
        if rule.endpoint.startswith("staff.") and "sign_in.sign_" not in rule.endpoint:
            url = app.url_map.bind("").build(
                rule.endpoint, {name: values.get(name, "x") for name in rule.arguments}
            )
            for method in rule.methods & {"GET", "POST"}:
                if reader.client.open(url, method=method, data={"csrf_token": token}).status_code != 403:
                    allowed.add((rule.endpoint.rpartition(".")[0], method))
    assert (allowed, last_batch()) == ({("staff.playing", "GET"), ("staff.collections", "GET")}, before)


def test_a_reader_stops_after_its_last_day(reader, visitor, on_day):
    on_day("2080-01-01")
    assert reader.client.get(f"{RECORDS}/restricted/media").status_code == 200
    on_day("2080-01-02")
    assert reader.client.get(f"{RECORDS}/restricted/media").status_code == 303
    assert visitor().sign_in("room").status == 403


def test_staff_play_all_that_they_may_edit(folder, staff):
    own, other = staff("own", collections=["tapes"]), staff("other", collections=["shanhai"])
    for key in ("restricted", "private", "embargoed"):
        [source] = own.open(f"{RECORDS}/{key}").follow("Play").page.xpath("//audio/@src")
        assert (own.client.get(source).data, other.client.get(source).status_code) == (key.encode(), 403)


@pytest.mark.parametrize(
    "name", ["private.mp3", "./private.mp3", "x/../private.mp3", "link.mp3", "hard.mp3", "restricted.mp3"]
)
def test_typing_a_closed_files_name_serves_it_to_nobody_new(folder, load, staff, visitor, name):
    (folder / "link.mp3").symlink_to("private.mp3")
    (folder / "hard.mp3").hardlink_to(folder / "private.mp3")
    load("mine", [{"id": "a", "title": "T", "media": name}])
    cataloguer = staff("cataloguer", collections=["mine"])
    assert visitor().client.get("/media/mine/a").status_code == 404
    assert cataloguer.client.get("/staff/collections/mine/records/a/media").status_code == 404


def test_a_closed_file_is_warned_of_stays_closed_when_withdrawn_and_its_release_is_reported(
    folder, load, run, visitor
):
    [warning] = load("mine", [{"id": "a", "title": "T", "media": "private.mp3"}]).problems
    assert (
        "A closed record names the file private.mp3" in warning.message,
        "mine/a (private.mp3)" in run("check").stderr,
    ) == (True, True)
    withdrawal = run("withdraw", "tapes", "private").stdout.split()[1]
    run("rebuild")
    assert visitor().client.get("/media/mine/a").status_code == 404
    run("undo", withdrawal)
    [opening] = load("tapes", "id,media\nprivate,other.mp3\n", update=True).openings
    assert (opening.what, visitor().client.get("/media/mine/a").data) == ("file", b"private")
