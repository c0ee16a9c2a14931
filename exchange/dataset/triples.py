"""The published triples, whole or of one collection, as a stream."""

import zlib
from collections.abc import Iterable, Iterator
from itertools import islice

from pyoxigraph import NamedNode, Quad, RdfFormat, serialize

from reelgraph.catalog.published import inventory
from reelgraph.catalog.published.snapshot import Snapshot

STEP = 100
"""Triples that are written at a time. Compressing them lets other threads run, so pages wait this long."""
GZIP = zlib.MAX_WBITS | 16


def triples(snapshot: Snapshot, collection: str | None) -> Iterator[Quad]:
    """Each triple once. A collection has those of its records and of the shared nodes that they name."""
    return _of_collection(snapshot, collection) if collection else iter(snapshot.store)


def gzipped(quads: Iterable[Quad]) -> Iterator[bytes]:
    """N-Triples in gzip, in small steps. A step may give no bytes."""
    rest, packer = iter(quads), zlib.compressobj(3, wbits=GZIP)
    while step := list(islice(rest, STEP)):
        yield packer.compress(serialize(step, format=RdfFormat.N_TRIPLES) or b"")
    yield packer.flush()


def _of_collection(snapshot: Snapshot, collection: str) -> Iterator[Quad]:
    find = snapshot.store.quads_for_pattern
    ours = f"{snapshot.base}id/"
    records = f"{snapshot.base}id/record/"
    named: set[str] = set()

    def with_what_it_names(quad: Quad) -> Iterator[Quad]:
        yield quad
        for term in (quad.subject, quad.object):
            iri = term.value if isinstance(term, NamedNode) else ""
            if iri.startswith(ours) and not iri.startswith(records) and iri not in named:
                named.add(iri)
                for about_node in find(NamedNode(iri), None, None):
                    # A series links to the works of every collection. Ours come with their records.
                    if not str(about_node.object).startswith(f"<{records}"):
                        yield from with_what_it_names(about_node)

    for iris in inventory.own_nodes_in(snapshot, collection):
        record, *parts = map(NamedNode, iris)
        quads = [quad for node in (record, *parts) for quad in find(node, None, None)]
        inward = (quad for part in parts for quad in find(None, None, part))
        quads += (quad for quad in inward if not str(quad.subject).startswith(f"<{records}"))
        for quad in quads:
            yield from with_what_it_names(quad)
