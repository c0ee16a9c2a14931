import json

import pytest

from reelgraph.server.app import create_app

pytestmark = pytest.mark.slow

PROFILE = "label: {en: Own}\nkey: id\ntitle: title\nfields:\n  id: {}\n  title: {}\n"


@pytest.fixture
def revise(run, tmp_path):
    """Loads a row with a revision of the profile, and gives what the command prints."""

    def revise(fields, *flags, rows="id,title,note\na,虛構,sealed\n", collection="own"):
        (tmp_path / "own.yaml").write_text(PROFILE + fields)
        (tmp_path / "own.ttl").write_text("")
        (tmp_path / "rows.csv").write_text(rows, "utf-8")
        return run("load", collection, tmp_path / "rows.csv", "--profile", tmp_path / "own.yaml", *flags)

    return revise


def test_a_revision_says_what_it_opens_and_undo_closes_that_again(revise, run, graph):
    revise("  note: {visibility: staff}\n")
    revise("  note: {visibility: staff}\n", collection="other")
    assert (
        "This would make public:\n  The field note, in the records of own."
        in revise("  note: {}\n", "--dry-run").stdout
    )
    opened = json.loads(revise("  note: {}\n", "--json").stdout)["opened"]
    assert [(one["collection"], one["what"]) for one in opened] == [("own", "field"), ("other", "field")]
    assert "sealed" in "".join(graph())
    assert "the earlier profile and title put back" in run("undo", 3).stdout
    assert "sealed" not in "".join(graph())
    assert json.loads(run("undo", 4, "--json").stdout)["opened"] == opened
    assert ("sealed" in "".join(graph()), run("check").exit_code) == (True, 0)


def test_dropping_the_condition_that_restricts_names_each_record(revise):
    revise("  note: {}\nclosed: note=sealed\n")
    assert 'The media, pictures and transcripts of "a".' in revise("  note: {}\n").stdout


def test_a_revision_is_not_undone_under_records_that_need_it(revise, run):
    revise("  note: {}\n")
    revise("  note: {}\n  more: {}\n")
    revise("  note: {}\n  more: {}\n", rows="id,title,more\nb,虛構,x\n")
    assert 'the record "b" would not fit its profile' in run("undo", 2).stderr
    assert [run("undo", batch).exit_code for batch in (3, 2)] == [0, 0]
    assert "would not fit" in run("undo", 4).stderr
    assert run("check").exit_code == 0


def test_revisions_are_undone_newest_first(revise, run):
    for visibility in ("public", "restricted", "staff"):
        revise(f"  note: {{visibility: {visibility}}}\n")
    assert "changed its profile or title: 3." in run("undo", 2).stderr


def test_undo_puts_a_title_back(load, run, catalog):
    load("things", "id,title\na,虛構\n", title="舊名")
    load("things", "id,title\na,虛構\n", title="新名")
    run("undo", 2)
    with catalog.snapshot() as snapshot:
        assert snapshot.collections["things"].title == "舊名"


def test_a_collection_whose_loads_are_undone_leaves_the_sets_and_takes_another_profile(
    load, run, revise, catalog, seen
):
    load("own", "id,title,creator\nx,虛構,某某\n")
    assert "keeps it" in revise("  note: {}\n").stderr
    run("undo", 1)
    client = create_app(catalog).test_client()
    assert "<setSpec>own" not in client.get("/oai?verb=ListSets").text
    assert 'status="deleted"' in client.get("/oai?verb=ListIdentifiers&metadataPrefix=oai_dc&set=own").text
    assert revise("  note: {}\n").exit_code == 0
    assert "cannot be undone" in run("undo", 2).stderr
    run("undo", 3)
    assert revise("  note: {type: keyword}\n").exit_code == 0
    assert (seen("own"), run("check").exit_code) == ({"a": "open"}, 0)
