"""Outages, kills and refusals in the middle of a run."""

import subprocess
import sys
from pathlib import Path

import pytest

from reelgraph.exchange.remote import graph
from reelgraph.exchange.remote.state import open_state

pytestmark = pytest.mark.slow

COMMAND = Path(sys.executable).with_name("reelgraph")
in_any_store = pytest.mark.parametrize("store", ["oxigraph"], indirect=True)


def films(edition):
    """Invented records, which share no name with those of another edition."""
    return [
        {"identifier": f"f{n}", "title": f"片{n}{edition}", "creator": f"{edition}{n}"} for n in range(60)
    ]


@pytest.fixture
def loaded(load):
    load("films", films("甲"))


@pytest.mark.parametrize("problem", ["down", "lost", 503])
@in_any_store
def test_an_outage_is_resumed_without_sending_it_all_again(loaded, run, arguments, publish, relay, problem):
    relay.fail_after(2, problem)
    result = run(*arguments)
    assert (result.exit_code, "run the command again" in result.stderr) == (1, True)
    acknowledged = relay.updates[:2]
    relay.mend()
    publish()
    inserted = [
        {line for text in texts for line in text.splitlines() if line.endswith(" .")}
        for texts in (acknowledged, relay.updates)
    ]
    assert all(inserted)
    assert inserted[0].isdisjoint(inserted[1])


@in_any_store
def test_a_passing_problem_is_ridden_out(loaded, publish, relay):
    problems = [None, "lost", None, 503, None, None, None]
    relay.problem = lambda text: problems.pop() if problems else None
    publish()
    assert not problems


@pytest.mark.parametrize("undone", [[2], [2, 1]])
def test_a_chunk_whose_answer_was_lost_is_taken_out_after_an_undo(
    loaded, load, run, arguments, publish, relay, store, name, undone
):
    publish()
    load("films", [row | {"date": "1999"} for row in films("乙")], update=True)
    relay.fail_after(0, "lost")
    assert run(*arguments).exit_code == 1
    assert any("乙" in line for line in store.triples(name))
    relay.mend()
    for batch in undone:
        assert run("undo", batch).exit_code == 0
    publish()


def test_a_record_larger_than_a_chunk_is_resumed(load, run, arguments, publish, relay, monkeypatch):
    load("films", films("甲")[:1])
    publish()
    monkeypatch.setattr(graph, "CHUNK_LINES", 4)
    load("films", [{"identifier": "f0", "title": "改", "date": "1999"}], update=True)
    relay.fail_after(3, "down")
    assert run(*arguments).exit_code == 1
    relay.mend()
    run("undo", 2)
    publish()


def test_kill_9_before_and_after_the_store_applies_a_chunk(loaded, load, catalog, arguments, publish, relay):
    for edition, updates, problem in (("乙", 1, "lost"), ("丙", 2, "down"), ("丁", 0, "lost")):
        with subprocess.Popen([COMMAND, "--data", catalog.path, *arguments]) as process:
            relay.mend()

            def kill(text, updates=updates, problem=problem, process=process):
                if len(relay.updates) >= updates and "GRAPH" in text:
                    process.kill()
                    return problem
                return None

            relay.problem = kill
        assert process.returncode == -9
        load("films", films(edition), update=True)
    relay.mend()
    publish()


@in_any_store
def test_a_store_with_a_lower_limit_gets_smaller_chunks(loaded, publish, relay):
    relay.problem = lambda text: 413 if len(text) > 50_000 else None
    publish()


@in_any_store
def test_a_record_that_the_store_refuses_is_named(loaded, run, arguments, publish, relay):
    relay.problem = lambda text: 400 if "片37甲" in text else None
    result = run(*arguments)
    assert result.exit_code == 1
    assert result.stderr.startswith("http://localhost:8000/id/record/films/f37 was not published.")
    run("withdraw", "films", "f37")
    publish()


@in_any_store
def test_an_address_that_swallows_updates_is_refused(loaded, run, arguments, publish, relay):
    relay.problem = lambda text: 200
    assert "does not read them" in run(*arguments).stderr
    relay.problem = lambda text: 200 if "GRAPH" in text else None
    assert "its queries do not show them" in run(*arguments).stderr
    relay.mend()
    publish()


def test_credentials_are_never_printed(loaded, run, virtuoso, name, monkeypatch):
    monkeypatch.setenv("REELGRAPH_STORE_PASSWORD", "mistyped-secret")
    in_address = virtuoso.update_endpoint.replace("//", "//publisher:mistyped-secret@")
    for address in (virtuoso.update_endpoint, in_address):
        result = run("publish", "--endpoint", address, "--graph", name)
        assert (result.exit_code, "REELGRAPH_STORE_PASSWORD" in result.stderr) == (1, True)
        assert "secret" not in result.output


@pytest.mark.parametrize(
    ("option", "value", "words"),
    [
        ("--graph", "films", "not an IRI"),
        ("--graph", "urn:a> { } } ; CLEAR ALL #", "not an IRI"),
        ("--update-endpoint", "update", "not a web address"),
        ("--endpoint", "http://127.0.0.1:port/", "not a web address"),
    ],
)
@in_any_store
def test_a_bad_option_is_refused(load, run, arguments, relay, option, value, words):
    load("films", films("甲")[:1])
    result = run(*arguments, option, value)
    assert (result.exit_code, words in result.stderr, relay.updates) == (1, True, [])


@in_any_store
def test_one_run_at_a_time_has_a_graph(loaded, catalog, run, arguments, store, name):
    with open_state(catalog.path, store.endpoint, name):
        assert "Another reelgraph publish" in run(*arguments).stderr


@in_any_store
def test_a_damaged_state_file_has_a_way_out(loaded, catalog, run, arguments, publish):
    publish()
    [state] = (catalog.path / "remote").glob("*.sqlite")
    state.write_bytes(b"damaged" * 1000)
    assert f"{state}, which says what has been sent, is damaged" in run(*arguments).stderr
    state.unlink()
    publish("--replace")
