"""Real stores that the tests start on loopback, and a relay that breaks down between them and us."""

import itertools
import shutil
import socket
import subprocess
import sys
import threading
import time
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from urllib.parse import urlsplit

import pyoxigraph as ox
import pytest
import requests
from requests.auth import HTTPDigestAuth

from reelgraph.catalog.catalog import Catalog
from reelgraph.exchange.remote import graph as remote_graph

USER, PASSWORD = "publisher", "an-invented-secret"
VIRTUOSO_INI = """
[Database]
DatabaseFile = store.db
ErrorLogFile = store.log
LockFile = store.lck
TransactionFile = store.trx
xa_persistent_file = store.pxa
TempStorage = TempDatabase
[TempDatabase]
DatabaseFile = temporary.db
TransactionFile = temporary.trx
[Parameters]
ServerPort = 127.0.0.1:{sql}
DisableUnixSocket = 1
NumberOfBuffers = 10000
[HTTPServer]
ServerPort = 127.0.0.1:{http}
ServerThreads = 20
[SPARQL]
ResultSetMaxRows = 1000000
"""
NUMBERS = itertools.count(1)


def free_ports(count):
    with ExitStack() as stack:
        probes = [stack.enter_context(socket.create_server(("127.0.0.1", 0))) for _ in range(count)]
        return [probe.getsockname()[1] for probe in probes]


@contextmanager
def listening(command, port, folder):
    """Runs a server until the block ends. The block begins once the port answers."""
    log = folder / "server.log"
    with log.open("w") as file, subprocess.Popen(command, cwd=folder, stdout=file, stderr=file) as server:
        try:
            deadline = time.monotonic() + 90
            while True:
                with socket.socket() as probe:
                    if not probe.connect_ex(("127.0.0.1", port)):
                        break
                assert server.poll() is None, log.read_text()
                assert time.monotonic() < deadline, log.read_text()
                time.sleep(0.05)
            yield
        finally:
            server.kill()


@dataclass
class Store:
    """A store as any client sees it, with none of our code in between."""

    name: str
    endpoint: str
    update_endpoint: str

    def post(self, address, **form):
        headers = {"Accept": "application/sparql-results+json"}
        response = requests.post(address, form, headers=headers, auth=HTTPDigestAuth(USER, PASSWORD))
        assert response.ok, response.text
        return response.content

    def update(self, text):
        self.post(self.update_endpoint, update=text)

    def select(self, graph, text):
        body = self.post(self.endpoint, query=text, **{"default-graph-uri": graph})
        return ox.parse_query_results(body, ox.QueryResultsFormat.JSON)

    def triples(self, graph):
        """As the `graph` fixture gives them. Passing through Oxigraph respells Virtuoso's boolean 1 as true."""
        copy = ox.Store()
        copy.extend(ox.Quad(*row) for row in self.select(graph, "SELECT ?s ?p ?o { ?s ?p ?o }"))
        return {str(quad.triple) for quad in copy}


@pytest.fixture(scope="session")
def oxigraph(tmp_path_factory):
    [port] = free_ports(1)
    command = [Path(sys.executable).with_name("oxigraph"), "serve", "--bind", f"127.0.0.1:{port}"]
    with listening(command, port, tmp_path_factory.mktemp("oxigraph")):
        yield Store("oxigraph", f"http://127.0.0.1:{port}/query", f"http://127.0.0.1:{port}/update")


@pytest.fixture(scope="session")
def virtuoso(tmp_path_factory):
    if not (shutil.which("virtuoso-t") and shutil.which("isql-vt")):
        pytest.skip("Virtuoso is not installed (Debian's virtuoso-opensource-7-bin)")
    folder, (sql, http) = tmp_path_factory.mktemp("virtuoso"), free_ports(2)
    (folder / "store.ini").write_text(VIRTUOSO_INI.format(sql=sql, http=http))
    with listening(["virtuoso-t", "-f", "-c", "store.ini"], sql, folder):
        account = f"USER_CREATE('{USER}', '{PASSWORD}'); GRANT SPARQL_UPDATE TO \"{USER}\";"
        # The administrator of a database that was made a moment ago is dba, with the password dba.
        command = ["isql-vt", f"127.0.0.1:{sql}", "dba", "dba", f"EXEC={account}"]
        subprocess.run(command, check=True, capture_output=True)
        yield Store("virtuoso", f"http://127.0.0.1:{http}/sparql", f"http://127.0.0.1:{http}/sparql-auth")


@pytest.fixture(scope="session", params=["oxigraph", "virtuoso"])
def store(request):
    return request.getfixturevalue(request.param)


@pytest.fixture(autouse=True)
def _credentials_and_no_waiting(monkeypatch):
    monkeypatch.setenv("REELGRAPH_STORE_USER", USER)
    monkeypatch.setenv("REELGRAPH_STORE_PASSWORD", PASSWORD)
    monkeypatch.setattr(remote_graph, "RETRY_SECONDS", (0, 0))


@pytest.fixture
def name():
    """The name of a graph that no other test uses."""
    return f"https://archive.example/graph/{next(NUMBERS)}"


@pytest.fixture
def archive(samples, catalog):
    """Fills `catalog` with the samples, for a test that changes them."""
    shutil.copytree(samples.path, catalog.path)
    return Catalog(catalog.path)


class Relay(ThreadingHTTPServer):
    """Passes updates on to a store. `problem(text)` may answer "down", "lost", or a status to give instead."""

    def __init__(self, target):
        super().__init__(("127.0.0.1", 0), Passing)
        self.target, self.updates, self.problem = target, [], lambda text: None
        self.address = f"http://127.0.0.1:{self.server_port}{urlsplit(target).path}"

    def fail_after(self, updates, problem):
        self.updates.clear()
        self.problem = lambda text: problem if len(self.updates) >= updates else None

    def mend(self):
        self.updates.clear()
        self.problem = lambda text: None


class Passing(BaseHTTPRequestHandler):
    def do_POST(self):
        relay, body = self.server, self.rfile.read(int(self.headers["Content-Length"]))
        problem = relay.problem(body.decode())
        if isinstance(problem, int):
            self.answer(problem, {}, b"No")
        elif problem != "down":
            headers = {name: self.headers.get(name) for name in ("Authorization", "Content-Type")}
            reply = requests.post(relay.target, body, headers=headers)
            if reply.ok:
                relay.updates.append(body.decode())
            if not (reply.ok and problem == "lost"):
                challenge = {k: v for k, v in reply.headers.items() if k == "WWW-Authenticate"}
                self.answer(reply.status_code, challenge, reply.content)

    def answer(self, status, headers, body):
        self.send_response(status)
        for header in {**headers, "Content-Length": len(body)}.items():
            self.send_header(*header)
        self.end_headers()
        self.wfile.write(body)

    def log_message(self, *_):
        pass


@pytest.fixture
def relay(store):
    with Relay(store.update_endpoint) as relay:
        threading.Thread(target=relay.serve_forever, args=[0.01], daemon=True).start()
        yield relay
        relay.shutdown()


@pytest.fixture
def arguments(store, relay, name):
    return ["publish", "--endpoint", store.endpoint, "--update-endpoint", relay.address, "--graph", name]


@pytest.fixture
def publish(run, arguments, store, name, graph):
    """Publishes `catalog` through the relay, and asserts that the store then has just its triples."""

    def publish(*options):
        result = run(*arguments, *options)
        assert result.exit_code == 0, result.output
        assert store.triples(name) == graph()
        return result.stdout

    return publish


@pytest.fixture
def start_server(tmp_path):
    """Runs `command(port)` in `tmp_path` until the test ends, and gives the port."""
    with ExitStack() as stack:

        def start(command):
            [port] = free_ports(1)
            stack.enter_context(listening(command(port), port, tmp_path))
            return port

        yield start
