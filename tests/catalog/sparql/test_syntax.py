"""SERVICE is refused wherever Oxigraph would obey it. Every address here is the test's own listener."""

import socket
import string
import subprocess
import sys
import threading
from contextlib import suppress

import pyoxigraph as ox
import pytest

from reelgraph.catalog.sparql.errors import BadQuery, NotAllowed


@pytest.fixture
def listener():
    """An address on loopback, and the list of the connections that were made to it."""
    calls = []
    with socket.create_server(("127.0.0.1", 0)) as server:

        def listen():
            with suppress(OSError):
                while True:
                    connection, caller = server.accept()
                    calls.append(caller)
                    connection.close()

        threading.Thread(target=listen, daemon=True).start()
        yield f"http://127.0.0.1:{server.getsockname()[1]}/", calls
        server.shutdown(socket.SHUT_RDWR)


EVERY_MISSPELLING = " ".join(f"ser{letter}ice" for letter in string.ascii_lowercase)


@pytest.mark.parametrize(
    "template",
    [
        "ASK { SERVICE <URL> { ?s ?p ?o } }",
        "ASK {sErViCe<URL>{}}",
        "ASK {SERVICESILENT<URL>{}}",
        "ASK {SERVICE#comment\n<URL>{}}",
        "PREFIX : <URL> ASK {SERVICE:{}}",
        "PREFIX x: <URL> ASK {SERVICEx:y{}}",
        "ASK { BIND(<URL> AS ?x) LATERAL { SERVICE?x{} } }",
        "ASK { OPTIONAL { ?s ?p 1SERVICE<URL>{} } SERVICE <URL> {} }",
        "ASK { {?s ?p trueSERVICE<URL>{}} UNION {?s ?p 1.SERVICE<URL>{}} UNION {service<URL>{}} }",
        "ASK { FILTER EXISTS { SERVICE <URL> {} } }",
        "ASK { FILTER(1<2)SERVICE#>\n<URL>{} }",
        "ASK { BIND('''a'b''' AS ?service) BIND('\\\\' AS ?b) SERVICE <URL> {} } # '",
        "PREFIX x: <urn:> ASK { BIND(x:a\\#b AS ?c) SERVICE <URL> {} }",
        "ASK { # comment\rSERVICE <URL> {} }",
        f"ASK {{ SERVICE <URL> {{}} }} # {EVERY_MISSPELLING}",
    ],
)
def test_service_is_refused_in_every_spelling_that_oxigraph_obeys(ask, listener, template):
    address, calls = listener
    query = template.replace("URL", address)
    with pytest.raises(NotAllowed, match="SERVICE"):
        ask(query)
    assert not calls
    with suppress(OSError, RuntimeError):
        ox.Store().query(query)
    assert calls, "unguarded, this query should have called the listener"


@pytest.mark.parametrize("keyword", [r"\u0053ERVICE", r"SER\U00000056ICE", "ſervice"])
def test_an_escaped_keyword_is_not_obeyed(ask, listener, keyword):
    address, calls = listener
    with pytest.raises((BadQuery, NotAllowed)):
        ask(f"ASK {{ {keyword} <{address}> {{}} }}")
    assert not calls


@pytest.mark.parametrize(
    ("query", "value"),
    [
        ('SELECT ("SERVICE <a> {}" AS ?x) {}', "SERVICE <a> {}"),
        ("SELECT ('''\n' Service ?x {}''' AS ?x) {}", "\n' Service ?x {}"),
        ("SELECT (1 AS ?x) {} # SERVICE <a> {}", "1"),
        ("SELECT ?service { BIND(1 AS ?service) BIND(2 AS ?SERVICE) BIND(3 AS ?seraice) }", "1"),
        ("PREFIX service: <urn:a:> SELECT (service:service AS ?x) {}", "urn:a:service"),
        ("SELECT (dcmitype:Service AS ?x) {}", "http://purl.org/dc/dcmitype/Service"),
        ("SELECT (<urn:a:service#service> AS ?x) {}", "urn:a:service#service"),
        ("SELECT (LANG('a'@en-service) AS ?x) { OPTIONAL { _:service ?p 0 } }", "en-service"),
    ],
)
def test_the_word_service_is_legal_elsewhere(ask, query, value):
    assert ask(query) == [[value]]


@pytest.mark.skipif(sys.platform != "linux", reason="seccomp is a feature of Linux")
def test_a_confined_process_cannot_open_a_connection(listener):
    address, calls = listener
    program = f"""
import os, pyoxigraph
from reelgraph.catalog.sparql.workers.sandbox import confine
confine(os.pipe()[0])
pyoxigraph.Store().query("ASK {{ SERVICE <{address}> {{}} }}")
"""
    done = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True)
    assert "Operation not permitted" in done.stderr
    assert not calls
