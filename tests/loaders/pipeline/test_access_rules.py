"""An older file opens nothing unasked, and a batch says what it opens."""

import json

import pytest

from reelgraph.catalog.terms.naming import slug
from tests.conftest import ROOT

pytestmark = pytest.mark.slow

CLOSINGS = {
    "private": ("是", {}),
    "restricted": ("是", {"a": "restricted"}),
    "embargo_until": ("2090-01-01", {}),
}


@pytest.fixture
def exported(run, tmp_path):
    def exported(name="old.csv", collection="things"):
        assert (
            run("export", collection, "--format", name.rpartition(".")[2], "-o", tmp_path / name).exit_code
            == 0
        )
        return tmp_path / name

    return exported


@pytest.mark.parametrize("name", ["old.csv", "old.xlsx"])
@pytest.mark.parametrize("field", CLOSINGS)
def test_an_older_export_keeps_a_closure_and_says_so(load, run, seen, stored, exported, field, name):
    value, closed = CLOSINGS[field]
    load("things", "id,title\na,初稿\n")
    old = exported(name)
    load("things", f"id,title,{field},access_terms\na,改過,{value},請洽館方\n", update=True)
    result = run("load", "things", old, "--update")
    assert ("stays as closed as it was" in result.stderr, "(1 kept closed)" in result.stdout) == (True, True)
    assert "would overwrite what these batches changed: 2." in result.stderr
    assert (seen(), stored("things")["a"]["title"], stored("things")["a"]["access_terms"]) == (
        closed,
        "初稿",
        "請洽館方",
    )

    preview = run("load", "things", old, "--update", "--open", "--dry-run").stdout
    assert ("This would make public:" in preview, seen()) == (True, closed)
    [opening] = json.loads(run("load", "things", old, "--update", "--open", "--json").stdout)["opened"]
    assert (opening["key"], opening["what"]) == ("a", "media" if closed else "record")
    assert seen() == {"a": "open"}


@pytest.mark.parametrize("name", ["old.xlsx", "old.json"])
def test_an_older_export_keeps_a_films_own_word_for_closed(load, stored, seen, exported, name):
    load("taiwan-film", ROOT / "samples" / "taiwan-film")
    old = exported(name, "taiwan-film")
    assert load("taiwan-film", "影片編號,典藏編號,權限使用範圍\nF001,I1,否\n", update=True).updated == 1
    assert load("taiwan-film", old, update=True).kept_closed == ["F001"]
    film = stored("taiwan-film")["F001"]
    assert (seen("taiwan-film")["F001"], film["storage"][0]["access"], "restricted" in film) == (
        "restricted",
        "否",
        False,
    )
    assert load("taiwan-film", old, update=True, open=True).openings[0].what == "media"


def test_only_the_batches_that_would_be_overwritten_are_named(load, exported):
    load("things", "id,title,subject\na,一,甲\nb,一,甲\n")
    old = exported("old.json")
    load("things", "id,title\na,二\n", update=True)
    load("things", "id,description\na,不在舊檔中\n", update=True)
    load("things", "id,subject\na,乙\n", update=True)
    [warning] = load("things", old, update=True).problems
    assert "these batches changed: 2, 4." in warning.message


def test_an_export_of_the_record_as_it_stands_can_open_it_and_draws_no_warning(load, seen, exported):
    load("things", "id,title,private\na,虛構,是\n")
    file = exported()
    file.write_text(file.read_text("utf-8").replace(",是,", ",,"), "utf-8")
    report = load("things", file, update=True)
    assert (report.problems, len(report.openings), seen()) == ([], 1, {"a": "open"})


def test_a_file_of_keys_and_access_alone_opens_and_says_so(load, run, seen, tmp_path):
    load("things", "id,title,private,restricted\na,虛構,是,是\n")
    (tmp_path / "open.csv").write_text("id,private\na,否\n", "utf-8")
    result = run("load", "things", tmp_path / "open.csv", "--update")
    assert 'This makes public:\n  The description of "a". Its media stay restricted.' in result.stdout
    assert seen() == {"a": "restricted"}


def test_the_first_file_again_does_not_open_what_was_closed_since(load, seen):
    first = "id,title,private\na,虛構,否\n"
    load("things", first)
    load("things", "id,private\na,是\n", update=True)
    assert (load("things", first, update=True).kept_closed, load("things", first).unchanged, seen()) == (
        ["a"],
        1,
        {},
    )


def test_a_shorter_embargo_is_an_opening(load):
    load("things", "id,title,embargo_until\na,虛構,2090-01-01\n")
    assert load("things", "id,title,embargo_until\na,虛構,2080-01-01\n", update=True).kept_closed == ["a"]
    [opening] = load("things", "id,embargo_until\na,2080-01-01\n", update=True).openings
    assert opening.message == 'The record "a", from 2080-01-01.'


def test_a_withdrawn_record_comes_back_only_when_asked(load, run, seen):
    load("things", "id,title\na,虛構\n")
    run("withdraw", "things", "a")
    report = load("things", "id,title\na,虛構\nb,新的\n", update=True)
    assert ("withdrawn in batch 2, and stays so" in report.problems[0].message, seen()) == (
        True,
        {"b": "open"},
    )
    assert load("things", "id,title\na,虛構\n", open=True).openings[0].key == "a"


def test_replacing_a_person_does_not_hand_over_the_job_title(load, stored):
    load("sinica-events", ROOT / "samples" / "sinica-events.csv")
    before = stored("sinica-events")["2006-01-001"]["people"]
    names = "|".join(["某某某", *(person["name"] for person in before[1:])])
    report = load("sinica-events", f"典藏號,人名\n2006-01-001,{names}\n", update=True)
    assert stored("sinica-events")["2006-01-001"]["people"] == [
        {"role": before[0]["role"], "name": "某某某"},
        *before[1:],
    ]
    assert any(before[0]["job"] in problem.message for problem in report.problems)


@pytest.mark.parametrize("order", [1, -1])
@pytest.mark.parametrize("at_once", [True, False])
def test_a_key_that_is_anothers_slug_is_refused(load, order, at_once):
    first, second = ["a.1", slug("a.1")][::order]
    if not at_once:
        load("things", f"id,title\n{first},一\n")
    report = load("things", "id,title\n" + (f"{first},一\n" if at_once else "") + f"{second},二\n")
    assert (report.refused, f'same IRI as the key "{first}"' in report.problems[0].message) == (True, True)


def test_such_a_pair_from_format_1_keeps_both_and_check_says_so(load, catalog, run, stored, seen):
    load("things", "id,title\na.1,一\n")
    with catalog.writing() as writer, writer.changing() as ledger:
        batch = ledger.begin_batch("load", "test", "things", "")
        ledger.add_version(batch, "things", slug("a.1"), '{"identifier":["x"],"title":["二"]}'.encode(), True)
        ledger.count_batch(batch, 1, 0, 0)
    assert (len(stored("things")), seen()) == (2, {"a.1": "open"})
    assert "another has their IRI" in run("check").stderr
    run("undo", 2)
    assert (seen(), run("check").exit_code) == ({"a.1": "open"}, 0)


def test_a_kept_column_that_comes_to_feed_a_field_is_reported_once(load):
    load("things", rows := "id,title,phone\na,T,0000\nb,T,0001\n")
    [opening] = load("things", rows, update=True, map={"phone": "description"}).openings
    assert opening.message == "The field description, in the records of things."


def test_a_batch_warns_of_each_open_record_that_loses_its_file(load):
    [warning] = load("things", "id,title,media,restricted\na,T,a.wav,yes\nb,T,a.wav,\nc,T,c.wav,\n").problems
    assert (warning.row, "A closed record names the file a.wav" in warning.message) == (3, True)
    [warning] = load("others", "id,title,media,private\nx,T,c.wav,yes\n").problems
    assert "The open record things/c names the file c.wav too" in warning.message


def test_a_file_that_is_released_through_a_link_is_reported(load, catalog, tmp_path):
    (tmp_path / "g.wav").write_bytes(b"sound")
    (tmp_path / "link.wav").symlink_to("g.wav")
    catalog.set("media_folder", str(tmp_path))
    load("things", "id,title,media,private\nl,T,link.wav,\ng,T,g.wav,yes\nh,T,g.wav,yes\n")
    assert load("things", "id,media\ng,other.wav\n", update=True, dry_run=True).openings == []
    report = load("things", "id,media\ng,other.wav\nh,other.wav\n", update=True)
    assert {(opening.what, opening.detail) for opening in report.openings} == {("file", "g.wav")}
