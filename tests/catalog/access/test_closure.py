import shutil
import sqlite3
from contextlib import closing

import pytest
from lxml import etree, html

from reelgraph.catalog.model.profile_file import built_in, built_in_names
from reelgraph.server.app import create_app
from tests.conftest import FIXTURES, ROOT

pytestmark = pytest.mark.slow

TERMS = "請先洽虛構部落的文化協會 <b>"


@pytest.fixture
def client(catalog):
    return create_app(catalog).test_client()


def own_profile(tmp_path, fields):
    (tmp_path / "own.yaml").write_text(
        f"label: {{en: Own}}\nkey: id\ntitle: title\nfields:\n  id: {{}}\n  title: {{}}\n{fields}"
    )
    (tmp_path / "own.ttl").write_text("")
    return str(tmp_path / "own.yaml")


@pytest.mark.parametrize("name", built_in_names())
def test_every_profile_has_the_fields_of_access(name):
    fields = built_in(name).record.leaves
    assert [fields[name].type for name in ("private", "restricted", "embargo_until", "access_terms")] == [
        "flag",
        "flag",
        "date",
        "text",
    ]


def test_a_restricted_record_shows_its_description_and_terms_and_nothing_recorded(
    load, catalog, client, graph, tmp_path
):
    (tmp_path / "sealed.mp3").write_bytes(b"sound")
    catalog.set("media_folder", str(tmp_path))
    row = {
        "id": "a",
        "title": "虛構訪談",
        "media": "sealed.mp3",
        "thumbnail": "http://example.org/sealed.jpg",
    }
    load("things", [row | {"限閱": "是", "使用須知": TERMS}])
    page = client.get("/doc/record/things/a.html").text
    assert TERMS in html.fromstring(page).get_element_by_id("Access").text_content()
    assert "sealed" not in page + "".join(graph()) + client.get("/iiif/manifest/things/a").text
    assert any('ns#restricted> "true"' in triple for triple in graph())
    assert client.get("/media/things/a").status_code == 403


def test_an_open_records_terms_stand_before_its_player(load, client):
    load(
        "things", [{"id": "a", "title": "T", "media": "http://example.org/a.mp3", "access_terms": "A notice"}]
    )
    page = client.get("/doc/record/things/a.html").text
    assert 0 < page.index("A notice") < page.index("<audio")
    assert "A notice" in str(client.get("/iiif/manifest/things/a").json["requiredStatement"])


def test_a_users_profile_cannot_leave_a_restricted_transcript_or_picture_public(load, graph, tmp_path):
    fields = """  media: {visibility: public}
  thumbnail: {type: url}
  lines:
    timeline: {start: at, text: words, speaker: who}
    fields: {at: {type: timecode}, words: {}, who: {type: person}}
"""
    row = {"id": "a", "title": "T", "media": "sealed.mp3", "thumbnail": "sealed.jpg", "at": "0:00:01"}
    load(
        "own",
        [row | {"words": "sealed", "who": "某某", "restricted": "yes"}],
        profile=own_profile(tmp_path, fields),
    )
    assert ("某某" in "".join(graph()), "sealed" in "".join(graph())) == (True, False)


def oai_headers(client, **arguments):
    answer = client.get(
        "/oai", query_string={"verb": "ListIdentifiers", "metadataPrefix": "oai_dc", **arguments}
    )
    return {
        header[0].text[-1]: header.get("status") for header in etree.fromstring(answer.data).iter("{*}header")
    }


def test_an_embargo_ends_by_itself_on_its_day(load, client, seen, on_day, run):
    on_day("2029-12-31")
    load(
        "things",
        "id,title,embargo_until\na,虛構,2030-01-01\nb,虛構,民國119年1月2日\nc,虛構,2020-01-01\nd,虛構,無\n",
    )
    assert (set(seen()), set(oai_headers(client))) == ({"c", "d"}, {"c", "d"})
    assert client.get("/id/record/things/a").status_code == 404
    on_day("2030-01-01")
    asked = client.get("/sparql", query_string={"query": "ASK { ?r dcterms:identifier 'a' }"})
    assert (asked.json["boolean"], set(seen()), set(oai_headers(client))) == (True, set("acd"), set("acd"))
    assert "(calendar)" in run("audit", "--action", "opening").stdout
    assert run("check").exit_code == 0


def test_a_record_that_was_public_after_its_embargo_is_a_deletion_even_after_a_rebuild(
    load, client, on_day, run
):
    on_day("2029-12-31")
    load("things", "id,title,embargo_until\na,虛構,2030-01-01\n")
    on_day("2030-01-01")
    run("withdraw", "things", "a")
    run("rebuild")
    assert (oai_headers(client), client.get("/id/record/things/a").status_code) == ({"a": "deleted"}, 410)


def test_an_embargo_until_a_year_lasts_through_it(load, seen, on_day):
    on_day("2030-12-31")
    [warning] = load("things", "id,title,embargo\na,虛構,2030\n").problems
    assert ("until 2031-01-01" in warning.message, seen()) == (True, {})


@pytest.mark.parametrize("text", ["不詳", "next spring", "2030/..", "2030-02-30"])
def test_an_embargo_that_cannot_be_read_refuses_the_batch(load, text):
    report = load("things", [{"id": "a", "title": "T", "embargo_until": text}])
    assert (report.refused, report.problems[0].column) == (True, "embargo_until")


@pytest.fixture
def film_without_storage(tmp_path):
    folder = shutil.copytree(ROOT / "samples" / "taiwan-film", tmp_path / "film")
    [storage] = folder.glob("*torage*")
    return folder, storage.rename(tmp_path / storage.name)


def test_a_film_that_says_nothing_of_access_is_restricted_until_it_does(load, seen, film_without_storage):
    folder, storage = film_without_storage
    report = load("taiwan-film", folder)
    assert sum("No Public access is given" in problem.message for problem in report.problems) == 4
    assert set(seen("taiwan-film").values()) == {"restricted"}
    assert (load("taiwan-film", folder).unchanged, load("taiwan-film", folder).kept_closed) == (4, [])
    report = load("taiwan-film", storage, update=True)
    assert [(opening.key, opening.what) for opening in report.openings] == [
        (f"F00{n}", "media") for n in (1, 2, 4)
    ]
    assert seen("taiwan-film") == {"F001": "open", "F002": "open", "F003": "restricted", "F004": "open"}


def test_such_a_film_of_format_1_stays_open_and_check_lists_it(catalog, load, run, seen):
    catalog.path.mkdir()
    ledger = shutil.copy(FIXTURES / "format-1" / "ledger.sqlite", catalog.path)
    with closing(sqlite3.connect(ledger)) as database, database:
        database.execute(
            """UPDATE version SET body = CAST(json_remove(CAST(body AS TEXT), '$.storage') AS BLOB)
               WHERE record = (SELECT id FROM record WHERE key = 'F001')"""
        )
    checked = run("check")
    assert (checked.exit_code, "權限使用範圍" in checked.stderr, "taiwan-film/F001" in checked.stderr) == (
        0,
        True,
        True,
    )
    assert load("taiwan-film", "film,title\nF001,新題名\n", update=True).updated == 1
    assert seen("taiwan-film")["F001"] == "open"


def test_a_profile_that_had_a_field_of_a_new_name_keeps_it_and_can_still_restrict(
    load, seen, stored, tmp_path
):
    profile = own_profile(tmp_path, "  restricted: {en: Restrictions}\n")
    load("own", "id,title,restricted,record_restricted\na,T,Reading room,\nb,T,,yes\n", profile=profile)
    assert (stored("own")["a"]["restricted"], seen("own")) == (
        "Reading room",
        {"a": "open", "b": "restricted"},
    )


def test_a_staff_only_role_and_place_reach_no_public_node(load, graph, client, tmp_path):
    fields = """  house: {type: place, visibility: staff}
  room: {type: place, within: house, graph: [record dcterms:spatial]}
  guests:
    each: name
    fields:
      role: {type: code, codes: role, visibility: staff}
      name: {type: person, graph: [record dcterms:contributor]}
"""
    load(
        "own",
        "id,title,house,room,role,name\nR1,T,Sealed house,Front room,Sealed role,某某人\n",
        profile=own_profile(tmp_path, fields),
    )
    assert ("Front room" in "".join(graph()), "sealed" in "".join(graph()).lower()) == (True, False)


@pytest.mark.parametrize("formula", ['default: "{note}"', 'generate: "x-{note}"'])
def test_a_profile_that_copies_a_staff_only_value_into_public_is_refused(run, tmp_path, formula):
    profile = own_profile(tmp_path, f"  note: {{visibility: staff}}\n  shelf: {{{formula}}}\n")
    (tmp_path / "a.csv").write_text("id,title,note\na,T,sealed\n")
    assert (
        'shelf: is made from "note", which is less public'
        in run("load", "own", tmp_path / "a.csv", "--profile", profile).stderr
    )
