"""The page that a browser gets at ``/sparql``: an editor, the research questions, and a table of results."""

import csv
import io
import re
from collections.abc import Callable, Iterable, Sequence
from functools import cache
from itertools import islice
from typing import Any, NamedTuple

import pyoxigraph as ox
from flask import Response, render_template, request

from reelgraph.catalog.problem import Message
from reelgraph.catalog.sparql.errors import BadQuery, QueryError
from reelgraph.catalog.sparql.query import Query
from reelgraph.catalog.sparql.questions import questions
from reelgraph.catalog.sparql.service import Answer
from reelgraph.catalog.terms.namespaces import expand, prefixes
from reelgraph.loaders.readers import guard
from reelgraph.server.web.context import settings, snapshot
from reelgraph.server.web.display import node_name
from reelgraph.server.web.layout import POLICY
from reelgraph.server.web.limits.places import TABLES
from reelgraph.server.web.links import iri_url, local_url

ROWS_SHOWN = 500
QUICK_BYTES = 2**18
"""An answer up to this size is made into a page without waiting for a place."""
LONGEST_LINK = 7000
"""Proxies commonly refuse a request line of more than 8 KB."""
FIRST_QUERY = """SELECT ?record ?date
WHERE {
  ?record dcterms:date ?date .
}
LIMIT 20
"""
ROW_FORMATS = {"csv": "CSV", "tsv": "TSV", "json": "JSON", "xml": "XML"}
GRAPH_FORMATS = {"ttl": "Turtle", "jsonld": "JSON-LD", "rdf": "RDF/XML", "nt": "N-Triples"}
_LABEL = ox.NamedNode(expand("rdfs:label"))
_NUMBERS = {expand(f"xsd:{name}") for name in ("integer", "decimal", "double", "float")}

Term = ox.NamedNode | ox.BlankNode | ox.Literal | ox.Triple | None


class Cell(NamedTuple):
    text: str = ""
    url: str | None = None
    iri: str = ""
    language: str = ""
    numeric: bool = False


def respond(query: Query | None, answer: Callable[[Query], Answer]) -> Response:
    """A query that the form has posted moves to an address of its own, if it fits in one."""
    if query and request.method == "POST" and not request.args:
        link = _link(query)
        if link:
            return Response(status=303, headers={"Location": f"{link}#results", "Vary": "Accept"})
    if not query:
        name = request.args.get("example")
        if not name:
            return _page(FIRST_QUERY)
        if name not in questions():
            return _page(FIRST_QUERY, 404, error=Message('There is no example "{name}".', name=name[:80]))
        query = Query(questions()[name].query)
    try:
        answered = answer(query)
    except QueryError as error:
        return _page(query.text, error.status, error=error.message, place=_place(query.text, error))
    if len(answered.body) > QUICK_BYTES:
        TABLES.take()
    results = answered.results()
    if isinstance(results, ox.QueryBoolean):
        return _page(query.text, verdict=bool(results), link=_link(query), formats=ROW_FORMATS)
    columns, rows = _table(results)
    if request.args.get("download") == "excel":
        return _for_excel(columns, rows)
    cell = cache(_cell)
    shown = [[cell(term) for term in row] for row in islice(rows, ROWS_SHOWN)]
    total = len(shown) + sum(1 for _ in rows)
    formats = GRAPH_FORMATS if query.gives_graph else ROW_FORMATS
    return _page(query.text, link=_link(query), formats=formats, columns=columns, rows=shown, total=total)


def _page(text: str, status: int = 200, **outcome: Any) -> Response:
    yasgui = settings().yasgui_url.rstrip("/")
    page = render_template(
        "workbench/page.html",
        text=text,
        questions=questions().values(),
        question=next((each for each in questions().values() if each.query.split() == text.split()), None),
        prefixes=prefixes(snapshot().base),
        yasgui=yasgui,
        **outcome,
    )
    response = Response(page, status, {"Vary": "Accept"})
    if yasgui:
        source = f"{yasgui}/"
        response.headers["Content-Security-Policy"] = POLICY.replace(
            "script-src 'self'", f"script-src 'self' {source}"
        ).replace("style-src 'self'", f"style-src 'self' {source}")
    return response


def _link(query: Query) -> str:
    graphs = {"default-graph-uri": query.default_graphs, "named-graph-uri": query.named_graphs}
    link = local_url("sparql", query=query.text.replace("\r\n", "\n"), **graphs)
    return link if len(link) <= LONGEST_LINK else ""


def _place(text: str, error: QueryError) -> tuple[int, int, str] | None:
    """The line and column of a syntax error, and the text of that line."""
    if not (isinstance(error, BadQuery) and error.line and error.column):
        return None
    return error.line, error.column, "".join(re.split("\r\n|\r|\n", text)[error.line - 1 : error.line])


def _table(results: ox.QuerySolutions | Iterable[ox.Triple]) -> tuple[list[str], Iterable[Sequence[Term]]]:
    if isinstance(results, ox.QuerySolutions):
        return [variable.value for variable in results.variables], (list(row) for row in results)
    return ["subject", "predicate", "object"], (
        (each.subject, each.predicate, each.object) for each in results
    )


def _for_excel(columns: list[str], rows: Iterable[Sequence[Term]]) -> Response:
    """SPARQL's own CSV has no byte order mark, without which Excel garbles Chinese, and no guard on formulas."""
    table = io.StringIO()
    writer = csv.writer(table)
    writer.writerow(columns)
    writer.writerows(
        [_text(term) if _is_number(term) else guard(_text(term)) for term in row] for row in rows
    )
    disposition = {"Content-Disposition": 'attachment; filename="results.csv"', "Vary": "Accept"}
    return Response("\ufeff" + table.getvalue(), headers=disposition, mimetype="text/csv")


def _text(term: Term) -> str:
    return term.value if isinstance(term, ox.NamedNode | ox.Literal) else str(term or "")


def _is_number(term: Term) -> bool:
    typed = isinstance(term, ox.Literal) and term.datatype.value in _NUMBERS
    return typed and re.fullmatch(r"-?[0-9.]+([eE][-+]?[0-9]+)?", _text(term)) is not None


def _cell(term: Term) -> Cell:
    if isinstance(term, ox.NamedNode):
        return Cell(_label(term.value), iri_url(term.value), term.value)
    language = term.language if isinstance(term, ox.Literal) else None
    return Cell(_text(term), language=language or "", numeric=_is_number(term))


def _label(iri: str) -> str:
    """A node's label, a term's prefixed name, or else the IRI. A part of a record is named after the record."""
    base = snapshot().base
    if iri.startswith(f"{base}id/"):
        if node := snapshot().node(iri.removeprefix(base)):
            return node_name(node)
        whole, mark, fragment = iri.partition("#")
        for quad in snapshot().store.quads_for_pattern(ox.NamedNode(whole), _LABEL, None):
            return f"{_text(quad.object)} {mark}{fragment}".strip()
    names = [
        f"{prefix}:{iri.removeprefix(own)}" for prefix, own in prefixes(base).items() if iri.startswith(own)
    ]
    return max(names, key=len, default=iri)
