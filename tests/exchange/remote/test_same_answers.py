"""The shipped queries give the same answers in another store as here."""

from decimal import Decimal

import pyoxigraph as ox
import pytest
import requests

from reelgraph.catalog.sparql.formats import JSON
from reelgraph.catalog.sparql.questions import questions

pytestmark = pytest.mark.slow

NUMBERS = {f"http://www.w3.org/2001/XMLSchema#{name}" for name in ("integer", "decimal")}


def plain(term):
    """Numbers are compared by value, as each store divides to a precision of its own."""
    if isinstance(term, ox.Literal) and term.datatype.value in NUMBERS:
        return round(Decimal(term.value), 9)
    return str(term)


def rows(solutions):
    names = [variable.value for variable in solutions.variables]
    return [{name: plain(row[name]) for name in names} for row in solutions]


@pytest.fixture
def served(archive, serve, store, name):
    address = serve(
        archive, env={"REELGRAPH_SPARQL_ENDPOINT": store.endpoint, "REELGRAPH_SPARQL_GRAPH": name}
    )

    def ask(query):
        response = requests.post(f"{address}/sparql", {"query": query}, headers={"Accept": JSON})
        assert response.ok, response.text
        return rows(ox.parse_query_results(response.content, ox.QueryResultsFormat.JSON))

    return ask


def test_the_answers_agree_after_an_update_an_outage_and_an_undo(
    archive, served, store, name, load, run, arguments, publish, relay
):
    def agreed():
        answers = {}
        with archive.snapshot() as snapshot:
            for question in questions().values():
                here = rows(snapshot.store.query(question.query, base_iri=snapshot.base))
                there = rows(store.select(name, f"BASE <{snapshot.base}>\n{question.query}"))
                assert there == here, question.name
                assert served(question.query) == here, question.name
                answers[question.name] = here
        return answers

    assert served("SELECT * { ?s ?p ?o }") == []
    publish()
    first = agreed()
    assert all(first.values())

    with archive.snapshot() as snapshot:
        keys = [record.key for record in snapshot.records_of("sinica-events")]
    report = load(
        "sinica-events", [{"number": key, "title": "改題", "length": "9:59:59"} for key in keys], update=True
    )
    assert report.updated == len(keys)
    publish()
    assert agreed() != first

    assert run("undo", report.batch).exit_code == 0
    relay.fail_after(2, "lost")
    assert run(*arguments, "--full").exit_code == 1
    relay.mend()
    publish()
    assert agreed() == first


def test_a_query_may_hold_any_character(archive, served, load, publish):
    load("films", [{"identifier": "a", "title": '𠮷田 "甲" C:\\users'}])
    publish()
    for title in (r"𠮷田 \"甲\" C:\\users", r"\U00020BB7\u7530 \"甲\" C:\\users"):
        assert served(f'SELECT ?key {{ ?record rdfs:label "{title}" ; dcterms:identifier ?key }}') == [
            {"key": '"a"'}
        ]
