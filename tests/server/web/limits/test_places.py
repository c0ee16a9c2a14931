import socket
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from urllib.parse import urlencode, urlsplit

import pytest
import requests
from werkzeug.exceptions import ServiceUnavailable, TooManyRequests

from reelgraph.catalog.settings import Settings
from reelgraph.server.app import create_app
from reelgraph.server.serve import threads
from reelgraph.server.web.limits import places
from reelgraph.server.web.limits.places import Places
from reelgraph.server.web.responses import streaming

pytestmark = pytest.mark.slow

EVERYTHING = "/sparql?" + urlencode({"query": "SELECT * { ?s ?p ?o } LIMIT 3000"})


@pytest.fixture
def hold(catalog):
    """Takes a place as some client, and gives what lets go of it. The rest are let go after the test."""
    app = create_app(catalog)
    with ExitStack() as stack:

        def hold(kind, address="192.0.2.1"):
            held = stack.enter_context(ExitStack())
            with app.test_request_context(environ_base={"REMOTE_ADDR": address}):
                held.enter_context(kind.place())
            return held

        yield hold


def test_a_few_wait_in_order_and_the_rest_are_turned_away(hold):
    kind, served = Places(1, waiting=3), []

    def work(number):
        with hold(kind):
            served.append(number)

    with ThreadPoolExecutor(3) as pool, hold(kind):
        for number in range(3):
            waiting = pool.submit(work, number)
            while len(kind._line) < number + 2 and not waiting.done():
                time.sleep(0.01)
        with pytest.raises(ServiceUnavailable):
            hold(kind)
        assert served == []
    assert served == [0, 1, 2]
    assert not kind._by_client


def test_one_who_gives_up_waiting_frees_no_place_and_keeps_none(hold, monkeypatch):
    monkeypatch.setattr(places, "WAIT_SECONDS", 0.01)
    kind = Places(1, waiting=1)
    with hold(kind):
        for _ in range(2):
            with pytest.raises(ServiceUnavailable):
                hold(kind)
    hold(kind)


def test_under_a_rate_limit_a_client_leaves_half_of_the_places_to_others(catalog, hold):
    catalog.set("requests_per_minute", "1000")
    kind = Places(4)
    hold(kind), hold(kind)
    with pytest.raises(TooManyRequests):
        hold(kind)
    hold(kind, "192.0.2.2")


@pytest.mark.parametrize(
    ("kind", "method", "path"),
    [
        ("SEARCHES", "GET", "/search?q=a"),
        ("SEARCHES", "GET", "/search/advanced?format=csv"),
        ("SEARCHES", "GET", "/reconcile?queries={}"),
        ("SEARCHES", "GET", "/reconcile/suggest/entity?prefix=a"),
        ("LISTS", "GET", "/oai?verb=ListRecords&metadataPrefix=rdf"),
        ("LISTS", "GET", "/sitemap-records-1.xml"),
        ("TABLES", "GET", EVERYTHING),
        ("DOWNLOADS", "GET", f"{EVERYTHING}&format=json"),
        ("SIGN_INS", "POST", "/staff/sign-in"),
    ],
)
def test_costly_work_needs_a_place_and_gives_it_back(client, hold, monkeypatch, kind, method, path):
    def ask(path, method="GET"):
        return client.open(path, method=method, headers={"Accept": "text/html"}, buffered=True)

    monkeypatch.setattr(places, "WAIT_SECONDS", 0.01)
    monkeypatch.setattr(streaming, "WHOLE_BYTES", 100_000)
    kind = getattr(places, kind)
    for _ in range(kind.at_once - 1):
        hold(kind)
    with hold(kind):
        refusal = ask(path, method)
        assert (refusal.status_code, refusal.headers["Retry-After"]) == (503, str(kind.retry_seconds))
        assert ask("/").status_code == 200
    for _ in range(2):
        assert ask(path, method).status_code == (200 if method == "GET" else 400)


def test_no_route_reads_an_anonymous_body_without_a_place(client, hold):
    class Unread:
        def read(self, size=-1):
            raise AssertionError

    for _ in range(places.BODIES.at_once):
        hold(places.BODIES)
    body = {"wsgi.input": Unread(), "CONTENT_LENGTH": "9"}
    rules = [rule for rule in client.application.url_map.iter_rules() if "POST" in rule.methods]
    assert len(rules) > 15
    for rule in rules:
        path = rule.build(dict.fromkeys(rule.arguments, 1))[1]
        refusal = client.post(path, content_type="application/x-www-form-urlencoded", environ_overrides=body)
        assert refusal.status_code == 503, path


def test_bodies_that_never_end_leave_the_pages_their_threads(samples, serve):
    site = serve(samples)
    unfinished = b"POST /sparql HTTP/1.1\r\nHost: a\r\nContent-Type: application/sparql-query\r\n"
    with ExitStack() as stack:
        for _ in range(3 * threads(Settings())):
            connection = stack.enter_context(socket.create_connection(("127.0.0.1", urlsplit(site).port)))
            connection.sendall(unfinished + b"Content-Length: 99\r\n\r\nASK")
        assert all(requests.get(f"{site}/search?q=李", timeout=30).ok for _ in range(6))


def test_a_burst_of_ordinary_requests_is_answered_in_full(site):
    paths = [
        "search?q=李",
        "oai?verb=ListIdentifiers&metadataPrefix=oai_dc",
        "reconcile/suggest/entity?prefix=李",
    ]
    with ThreadPoolExecutor(15) as pool:
        assert all(pool.map(lambda path: requests.get(f"{site}/{path}", timeout=60).ok, paths * 40))
