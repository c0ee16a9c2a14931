"""How long a page takes while one visitor does something costly, many times at once."""

import json
import re
import socket
import statistics
import time
from collections import Counter
from collections.abc import Iterator
from contextlib import ExitStack, suppress
from pathlib import Path
from urllib.parse import urlencode, urlsplit

import requests

from benchmarks.batches import Language
from benchmarks.bench import Figure, loaded
from benchmarks.processes import serving

PAGE = "/doc/record/shanhai/S0000007.html"
WATCHED_SECONDS = 3
PATIENCE_SECONDS = 10
AT_ONCE = 60


def _get(path: str, *headers: str) -> str:
    return "\r\n".join([f"GET {path} HTTP/1.1", "Host: localhost", *headers, "", ""])


def _post(path: str, form: dict[str, str], *headers: str) -> str:
    body = urlencode(form)
    own = ("Content-Type: application/x-www-form-urlencoded", f"Content-Length: {len(body)}")
    return "\r\n".join([f"POST {path} HTTP/1.1", "Host: localhost", *own, *headers, "", body])


def floods(address: str, records: int) -> dict[str, list[str]]:
    """The requests of each flood. They differ from one another where an answer could be cached."""
    language, numbers = Language(records), range(AT_ONCE)
    common = Counter("".join(language.word(2000))).most_common(1)[0][0]
    form = requests.get(f"{address}/staff/sign-in")
    token = re.findall('name="csrf_token" value="([^"]+)"', form.text)[0]
    cookie = f"Cookie: reelgraph-staff={form.cookies['reelgraph-staff']}"
    names = {f"q{n}": {"query": "".join(language.person(60))} for n in range(50)}
    table = urlencode({"query": "SELECT * { ?s ?p ?o } LIMIT 100000", "download": "excel"})
    accept = "Accept: " + ",".join(f"a/b{n};q=0.5" for n in range(20_000))
    return {
        "sign-ins": [
            _post("/staff/sign-in", {"csrf_token": token, "name": f"n{n}", "password": "wrong"}, cookie)
            for n in numbers
        ],
        "paused search downloads": [_get("/search?format=csv")] * AT_ONCE,
        "words of 2,000 characters": [
            _get(f"/search?{urlencode({'q': common * (2000 - n)})}") for n in numbers
        ],
        "forms of 7,000 empty conditions": [_get("/search/advanced?" + "text=&" * 7000)] * AT_ONCE,
        "pages of 1,000 results": [_get(f"/search?{urlencode({'q': common, 'size': 1000})}")] * AT_ONCE,
        "unfinished bodies": [_post("/sparql", {"query": "ASK {}"})[:-3]] * AT_ONCE * 4,
        "long Accept headers": [_get(PAGE, f"{accept},c/d{n}") for n in numbers],
        "OAI-PMH lists": [_get("/oai?verb=ListRecords&metadataPrefix=rdf")] * AT_ONCE,
        "sitemaps": [_get("/sitemap-records-1.xml")] * AT_ONCE,
        "reconciliation batches": [_post("/reconcile", {"queries": json.dumps(names)})] * AT_ONCE,
        "query results for Excel": [_get(f"/sparql?{table}", "Accept: text/html")] * AT_ONCE,
    }


def page_seconds(address: str) -> float:
    started = time.perf_counter()
    with suppress(requests.Timeout):
        requests.get(address + PAGE, timeout=PATIENCE_SECONDS).raise_for_status()
    return time.perf_counter() - started


def during(address: str, flood: list[str]) -> tuple[list[float], Counter[str]]:
    """The times of a page while the requests are open and unread, and the statuses that they have by then."""
    with ExitStack() as stack:
        connections = []
        for message in flood:
            connection = stack.enter_context(socket.socket())
            connection.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 4096)
            connection.connect(("127.0.0.1", urlsplit(address).port))
            connection.sendall(message.encode())
            connections.append(connection)
        times, end = [], time.monotonic() + WATCHED_SECONDS
        while time.monotonic() < end:
            times.append(page_seconds(address))
            time.sleep(0.05)
        return times, Counter(map(_status, connections))


def _status(connection: socket.socket) -> str:
    try:
        return connection.recv(12, socket.MSG_DONTWAIT)[-3:].decode()
    except BlockingIOError:
        return "waiting"


def stalls(folder: Path, records: int) -> Iterator[Figure]:
    """Each flood has a new server, so that none inherits the work of the last."""
    data = loaded(folder, records).data
    with serving(data) as address:
        made = floods(address, records)
    for name, flood in made.items():
        with serving(data) as address:
            idle = statistics.median(page_seconds(address) for _ in range(21))
            times, statuses = during(address, flood)
        answers = ", ".join(f"{count} × {status}" for status, count in sorted(statuses.items()))
        yield Figure(
            f"A page during {len(flood)} {name}",
            f"{statistics.median(times) * 1000:,.0f} ms, at worst {max(times) * 1000:,.0f} ms ({answers})",
            f"idle, {idle * 1000:.0f} ms",
            "under 2 s",
            max(times) < 2,
        )
