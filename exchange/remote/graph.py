"""One named graph of another store, read and changed by standard SPARQL 1.1 alone."""

import re
import time
from collections.abc import Callable, Iterable, Iterator
from itertools import chain
from typing import TypeVar
from urllib.parse import urlsplit

from pyoxigraph import NamedNode, QuerySolutions

from reelgraph.catalog.problem import Refused
from reelgraph.catalog.sparql.errors import StoreFailed
from reelgraph.catalog.sparql.formats import JSON, XML, read_foreign_results
from reelgraph.catalog.sparql.remote import RemoteStore, Reply, StoreRefused, StoreUnavailable, remote_store

CHUNK_LINES = 1000
"""The most triples and claims in a request. Virtuoso's parser gives up short of 5,000 triples."""
CHUNK_BYTES = 256_000
RETRY_SECONDS = (0.5, 2.0)
BRIEF_SECONDS = 5.0
RESULTS = {"Accept": f"{JSON}, {XML};q=0.9"}

_BACKSLASH = re.compile(r"\\\\([uU])?")
Item = TypeVar("Item")


class RemoteGraph:
    def __init__(self, endpoint: str, update_endpoint: str, graph: str) -> None:
        self.queries, self.updates = RemoteStore(_address(endpoint)), RemoteStore(_address(update_endpoint))
        try:
            self.clause = f"GRAPH {NamedNode(graph)}"
        except ValueError:
            raise Refused(
                f'The graph "{graph}" is not an IRI. Give one such as https://example.org/av/id/dataset.'
            ) from None

    def is_empty(self) -> bool:
        return not self._select(f"SELECT ?s WHERE {{ {self.clause} {{ ?s ?p ?o }} }} LIMIT 1")

    def count(self) -> int:
        found = self._select(f"SELECT (COUNT(*) AS ?n) WHERE {{ {self.clause} {{ ?s ?p ?o }} }}")
        return int(found[0]) if found else 0

    def present(self, iris: set[str]) -> set[str]:
        """Those of some records and shared nodes that the graph describes. Each has a class."""
        if not iris:
            return set()
        values = " ".join(f"<{iri}>" for iri in sorted(iris))
        return set(
            self._select(f"SELECT ?s WHERE {{ VALUES ?s {{ {values} }} {self.clause} {{ ?s a ?o }} }}")
        )

    def takes_updates(self) -> bool:
        """An address that says yes to what is no update, as a sign-in page may, would lose ours unnoticed."""
        try:
            self._update("This checks that the address reads SPARQL updates.")
        except StoreRefused:
            return True
        return False

    def clear(self) -> None:
        self._update(f"CLEAR {self.clause}")

    def replace(self, claims: Iterable[str], triples: Iterable[str]) -> None:
        """Deletes what the claims match, then inserts the triples: in one request, if they fit."""
        lines = chain(((claim.count(" "), claim) for claim in claims), ((3, _plain(t)) for t in triples))
        for chunk in in_requests(lines, lambda line: [line[1]]):
            self._update(" ;\n".join(self._operations(chunk)))

    def _operations(self, chunk: list[tuple[int, str]]) -> Iterator[str]:
        subjects, pairs, links, triples = ([text for its, text in chunk if its == kind] for kind in range(4))
        anything = f"{self.clause} {{ ?s ?p ?o }}"
        for variables, rows in (("?s", subjects), ("?s ?p", pairs)):
            if rows:
                values = "\n".join(f"({row})" for row in rows)
                yield f"DELETE {{ {anything} }} WHERE {{ VALUES ({variables}) {{\n{values}\n}} {anything} }}"
        for verb, rows in (("DELETE", links), ("INSERT", triples)):
            if rows:
                data = " .\n".join(rows)
                yield f"{verb} DATA {{ {self.clause} {{\n{data}\n}} }}"

    def _update(self, text: str) -> None:
        _post(self.updates, text.encode(), {"Content-Type": "application/sparql-update; charset=utf-8"})

    def _select(self, text: str) -> list[str]:
        return _first_column(_post(self.queries, {"query": text}, RESULTS))


def graphs_describing(endpoint: str, iris: set[str]) -> list[str]:
    """The named graphs that give a class to any of some records and shared nodes. A visitor may be waiting."""
    values = " ".join(f"<{iri}>" for iri in sorted(iris))
    text = f"SELECT DISTINCT ?g WHERE {{ VALUES ?s {{ {values} }} GRAPH ?g {{ ?s a ?o }} }}"
    store = remote_store(endpoint)
    return _first_column(store.request(data={"query": text}, headers=RESULTS, seconds=BRIEF_SECONDS))


def _first_column(reply: Reply) -> list[str]:
    try:
        rows = read_foreign_results(reply.body, reply.media_type, graph=False)
        if isinstance(rows, QuerySolutions):
            return [row[0].value for row in rows]
    except (KeyError, SyntaxError):
        pass
    raise StoreFailed("The endpoint did not send SPARQL results. Check that it is the query address.")


def in_requests(items: Iterable[Item], lines_of: Callable[[Item], Iterable[str]]) -> Iterator[list[Item]]:
    """As many items at a time as one request can take. One that is too large for a request comes alone."""
    chunk: list[Item] = []
    lines = size = 0
    for item in items:
        sizes = [len(line.encode()) + 3 for line in lines_of(item)]
        if chunk and (lines + len(sizes) > CHUNK_LINES or size + sum(sizes) > CHUNK_BYTES):
            yield chunk
            chunk, lines, size = [], 0, 0
        chunk.append(item)
        lines, size = lines + len(sizes), size + sum(sizes)
    if chunk:
        yield chunk


def _post(store: RemoteStore, data: dict[str, str] | bytes, headers: dict[str, str]) -> Reply:
    """Every request of ours can be repeated without harm."""
    for seconds in RETRY_SECONDS:
        try:
            return store.request(data=data, headers=headers)
        except StoreUnavailable:
            time.sleep(seconds)
    return store.request(data=data, headers=headers)


def _plain(triple: str) -> str:
    r"""Keeps a backslash in a text apart from a u after it.

    SPARQL 1.1 lets a store expand ``\u0022`` before it parses, even after another backslash. So the u is escaped.
    """
    return _BACKSLASH.sub(lambda match: rf"\\\u{ord(match[1]):04X}" if match[1] else match[0], triple)


def _address(text: str) -> str:
    """A refusal does not repeat the address, which may hold a secret."""
    try:
        parts = urlsplit(text)
        usable = parts.scheme in ("http", "https") and parts.hostname and parts.port != 0
    except ValueError:
        usable = False
    if not usable:
        raise Refused("An endpoint is not a web address. Give one such as https://example.org/sparql.")
    if "@" in parts.netloc:
        raise Refused(
            "An endpoint has credentials in its address. "
            "Put them in REELGRAPH_STORE_USER and REELGRAPH_STORE_PASSWORD instead."
        )
    return text
