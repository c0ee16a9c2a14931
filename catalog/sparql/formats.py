"""The formats of results and graphs, and how they are read and written."""

import io
import re
from collections.abc import Iterable
from typing import TYPE_CHECKING

import pyoxigraph as ox

from reelgraph.catalog.problem import Message
from reelgraph.catalog.settings import Settings
from reelgraph.catalog.sparql.errors import Unwritable, result_too_large

if TYPE_CHECKING:
    from _typeshed import ReadableBuffer

MB = 1 << 20
JSON = "application/sparql-results+json"
XML = "application/sparql-results+xml"
CSV = "text/csv"
TSV = "text/tab-separated-values"
TURTLE = "text/turtle"
JSON_LD = "application/ld+json"
RDF_XML = "application/rdf+xml"
N_TRIPLES = "application/n-triples"

# In order of preference. The looser names that clients also ask by come last.
RESULT_FORMATS = {
    JSON: ox.QueryResultsFormat.JSON,
    XML: ox.QueryResultsFormat.XML,
    CSV: ox.QueryResultsFormat.CSV,
    TSV: ox.QueryResultsFormat.TSV,
    "application/json": ox.QueryResultsFormat.JSON,
    "application/xml": ox.QueryResultsFormat.XML,
    "text/xml": ox.QueryResultsFormat.XML,
}
GRAPH_FORMATS = {
    TURTLE: ox.RdfFormat.TURTLE,
    JSON_LD: ox.RdfFormat.JSON_LD,
    RDF_XML: ox.RdfFormat.RDF_XML,
    N_TRIPLES: ox.RdfFormat.N_TRIPLES,
    "application/json": ox.RdfFormat.JSON_LD,
    "application/xml": ox.RdfFormat.RDF_XML,
    "text/xml": ox.RdfFormat.RDF_XML,
    "application/x-turtle": ox.RdfFormat.TURTLE,
    "text/n3": ox.RdfFormat.TURTLE,
    "text/plain": ox.RdfFormat.N_TRIPLES,
}

# Oxigraph writes invalid XML for a control character, and for a property whose IRI ends in no XML name.
NOT_XML = re.compile(rb"[\x00-\x08\x0b\x0c\x0e-\x1f]|<oxprefix: ")
VIRTUOSO_NODE = re.compile(rb'("bnode", "value": "|<bnode>)nodeID://')

Results = ox.QuerySolutions | ox.QueryBoolean | Iterable[ox.Triple]


class LimitedBuffer(io.BytesIO):
    """Holds results until they are whole, and refuses to grow past the size limit."""

    def __init__(self, settings: Settings) -> None:
        self.settings = settings

    def write(self, data: "ReadableBuffer", /) -> int:
        written = super().write(data)
        if self.tell() > self.settings.result_size_mb * MB:
            raise result_too_large(self.settings)
        return written


def write_results(results: Results, media_type: str, settings: Settings) -> bytes:
    buffer = LimitedBuffer(settings)
    if isinstance(results, ox.QuerySolutions | ox.QueryBoolean):
        results.serialize(buffer, RESULT_FORMATS[media_type])
    else:
        ox.serialize(results, buffer, GRAPH_FORMATS[media_type])
    body = buffer.getvalue()
    if media_type.endswith("xml") and NOT_XML.search(body):
        raise Unwritable(Message("The results hold a value that XML cannot carry. Ask for another format."))
    return body


def read_results(body: bytes, media_type: str, *, graph: bool) -> Results:
    """Rows and triples are parsed as they are taken, so a SyntaxError may come later."""
    if graph:
        return (quad.triple for quad in ox.parse(body, GRAPH_FORMATS[media_type], lenient=True))
    return ox.parse_query_results(body, RESULT_FORMATS[media_type])


def read_foreign_results(body: bytes, media_type: str, *, graph: bool) -> Results:
    """Read another store's answer. Virtuoso's blank nodes and answers to ASK are made standard."""
    results = read_results(VIRTUOSO_NODE.sub(rb"\1", body), media_type, graph=graph)
    if isinstance(results, ox.QuerySolutions) and results.variables == [ox.Variable("__ASK_RETVAL")]:
        verdict = b"true" if any(row[0].value == "1" for row in results) else b"false"
        return read_results(b'{"head":{},"boolean":%b}' % verdict, JSON, graph=False)
    return results
