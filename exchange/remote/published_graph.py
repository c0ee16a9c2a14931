"""Which graph of a store holds the catalogue, where the setting ``sparql_graph`` does not say."""

import time
from functools import lru_cache
from pathlib import Path
from urllib.parse import urlsplit

from reelgraph.catalog.catalog import Catalog
from reelgraph.catalog.problem import Refused
from reelgraph.exchange.remote.graph import graphs_describing
from reelgraph.exchange.remote.state import PushState, look_at_state, state_files, state_name

REMEMBERED_SECONDS = 2


def published_graph(data: Path, endpoint: str) -> str:
    """The graph that ``publish`` last brought into step in the store with this query address. Empty if none.

    If that cannot be told just now, it raises Refused, so that no query runs on the store's other graphs.
    """
    return _published_graph(data, endpoint, time.monotonic() // REMEMBERED_SECONDS)


@lru_cache(maxsize=1)
def _published_graph(data: Path, endpoint: str, period: float) -> str:
    """``period`` is here only as part of the cache key."""
    found = []
    for path in state_files(data):
        with look_at_state(data, path) as state:
            if not state:
                continue
            if not state["graph"]:
                _identify(path, state, endpoint)
            if state["graph"] and _store_of(state["endpoint"]) == _store_of(endpoint):
                found.append((state["endpoint"] == endpoint, float(state["published"]), state["graph"]))
    return max(found)[-1] if found else ""


def _store_of(endpoint: str) -> tuple[str, str]:
    """A store's addresses differ in their last part, as ``/sparql`` and ``/sparql-auth`` do."""
    parts = urlsplit(endpoint)
    host = parts.netloc.lower().replace("localhost", "127.0.0.1")
    return host, parts.path.rstrip("/").rpartition("/")[0]


def _identify(path: Path, state: PushState, endpoint: str) -> None:
    """A state of the first release, or of an unfinished first run, has its graph only in the hash that names it.

    So the store is asked which graphs describe what was sent, and the hash tells ours from the others.
    """
    witnesses = state.witnesses()
    if not witnesses:
        return
    for graph in graphs_describing(endpoint, witnesses):
        for address in (endpoint, state["update_endpoint"]):
            if state_name(address, graph) == path.stem:
                state.note_published(address, graph, path.stat().st_mtime)


def warning(catalog: Catalog) -> str:
    """What to tell whoever starts a server whose ``/sparql`` has no graph of its own in the store. Else empty."""
    settings = catalog.settings
    if settings.sparql_graph or not settings.sparql_endpoint:
        return ""
    try:
        if published_graph(catalog.path, settings.sparql_endpoint):
            return ""
    except Refused as refusal:
        return f"Warning: /sparql answers no query until it can tell which graph was published. {refusal}"
    return (
        "Warning: sparql_graph is empty, and no graph is known to have been published to sparql_endpoint. "
        "/sparql answers from the store's default graph, which may show all its other graphs. "
        "Run reelgraph publish, or: reelgraph settings sparql_graph IRI"
    )
