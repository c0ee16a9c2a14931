"""With ``sparql_graph`` empty, ``/sparql`` answers from the graph that was published."""

import sqlite3
from contextlib import closing

import pytest

from reelgraph.exchange.remote import published_graph
from reelgraph.exchange.remote.state import state_files
from reelgraph.server.app import create_app

pytestmark = pytest.mark.slow


@pytest.fixture
def labels(archive, store, name, monkeypatch):
    """The labels that ``/sparql`` gives a person of ours, whom the store's other graphs describe too."""
    with archive.snapshot() as snapshot:
        [person] = snapshot._nodes("label = '李遠哲'")
        iri = snapshot.base + person.path
    secret = f'<{iri}> a <urn:secret> ; <http://www.w3.org/2000/01/rdf-schema#label> "secret"'
    store.update(f"INSERT DATA {{ GRAPH <{name}/theirs> {{ {secret} }} }}")
    monkeypatch.setattr(published_graph, "REMEMBERED_SECONDS", 1e-6)
    archive.set("sparql_endpoint", store.endpoint)
    client = create_app(archive).test_client()

    def labels():
        answer = client.get(
            "/sparql", query_string={"query": f"SELECT ?label {{ <{iri}> rdfs:label ?label }}"}
        )
        if answer.status_code != 200:
            return answer.status_code
        return {row["label"]["value"] for row in answer.json["results"]["bindings"]} & {"李遠哲", "secret"}

    return labels


def as_the_first_release_left_it(catalog):
    for path in state_files(catalog.path):
        with closing(sqlite3.connect(path)) as db, db:
            db.execute("DELETE FROM note WHERE name NOT IN ('mark', 'merged', 'update_endpoint')")


def test_a_running_server_keeps_to_the_graph_once_it_is_published(archive, labels, publish, store):
    assert ("secret" in labels()) == (store.name == "virtuoso")
    assert "default graph" in published_graph.warning(archive)
    publish()
    assert (labels(), published_graph.warning(archive)) == ({"李遠哲"}, "")


@pytest.mark.parametrize("of_the_first_release", [False, True])
def test_the_graph_is_found_under_another_address_of_its_store(
    archive, labels, run, store, name, of_the_first_release
):
    endpoint = store.update_endpoint if store.name == "virtuoso" else store.endpoint
    done = run("publish", "--endpoint", endpoint, "--update-endpoint", store.update_endpoint, "--graph", name)
    assert done.exit_code == 0
    if of_the_first_release:
        as_the_first_release_left_it(archive)
    assert labels() == {"李遠哲"}
    assert published_graph.published_graph(archive.path, store.endpoint) == name


def test_the_setting_wins(archive, labels, publish, name):
    publish()
    archive.set("sparql_graph", f"{name}/theirs")
    assert labels() == {"secret"}


def test_a_graph_that_was_refused_is_not_taken_for_ours(archive, labels, publish, run, arguments, name):
    publish()
    assert run(*arguments[:-1], f"{name}/theirs").exit_code == 1
    assert labels() == {"李遠哲"}


def test_no_query_is_sent_while_the_graph_cannot_be_told(archive, labels, publish, relay):
    publish()
    as_the_first_release_left_it(archive)
    archive.set("sparql_endpoint", relay.address)
    asked = []
    relay.problem = lambda text: asked.append(text) or 503
    assert labels() == 502
    assert ["label" in text for text in asked] == [False]
    assert "answers no query" in published_graph.warning(archive)


def test_serve_warns_when_nothing_was_published_to_that_store(archive, publish, relay, serve, capfd):
    publish()
    serve(archive, env={"REELGRAPH_SPARQL_ENDPOINT": relay.address})
    assert "Warning: sparql_graph is empty" in capfd.readouterr().err
