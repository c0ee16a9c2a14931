"""Resolves FROM, FROM NAMED, GRAPH and the protocol's dataset parameters against our one graph.

The store holds a default graph and nothing else. So these clauses are worked out here, and taken out of the
text that the engine, or a remote store with other people's graphs in it, gets to see.
"""

import re
from collections.abc import Iterator
from typing import NamedTuple, cast

import pyoxigraph as ox

from reelgraph.catalog.problem import Message
from reelgraph.catalog.sparql.errors import BadQuery
from reelgraph.catalog.sparql.query import Query, prologue, tokens
from reelgraph.catalog.sparql.syntax import EMPTY, check_syntax, has_keyword
from reelgraph.catalog.terms.namespaces import prefixes

DATASET = "id/dataset"
KEYWORDS = ("FROM", "FROMNAMED", "GRAPH")
MENTION = re.compile("from|graph", re.IGNORECASE)


class Clause(NamedTuple):
    keyword: str
    graph: str
    """An absolute IRI, or a variable with its sigil."""
    start: int
    end: int


def resolve_dataset(query: Query, base: str) -> tuple[str, bool]:
    """The text to run on the default graph, and whether the query's dataset holds our graph at all."""
    text = query.text
    if not (query.default_graphs or query.named_graphs or MENTION.search(text)):
        return text, True
    clauses = list(_clauses(text, base))
    default, named = query.default_graphs, query.named_graphs
    if not (default or named):
        default = tuple(clause.graph for clause in clauses if clause.keyword == "FROM")
        named = tuple(clause.graph for clause in clauses if clause.keyword == "FROMNAMED")
    ours = {base + DATASET, base, base.rstrip("/")}
    # GRAPH <name> matches the reachable names, and GRAPH ?g is bound to the listed ones.
    if default or named:
        reachable = listed = ours.intersection(named)
        visible = not ours.isdisjoint(default + named)
    else:
        reachable, listed, visible = ours, {base + DATASET}, True

    for clause in reversed(clauses):
        if clause.keyword != "GRAPH" or clause.graph in reachable:
            replacement = ""
        elif clause.graph[0] in "?$" and listed:
            names = " ".join(f"<{name}>" for name in sorted(listed))
            replacement = f"VALUES {clause.graph} {{ {names} }}"
        else:
            replacement = "{ FILTER(1 = 0) }"
        text = f"{text[: clause.start]} {replacement} {text[clause.end :]}"
    if has_keyword(text, "from", base) or has_keyword(text, "graph", base):
        raise BadQuery(Message("A FROM or GRAPH runs into the text beside it. Put spaces around it."))
    return text, visible


def _clauses(text: str, base: str) -> Iterator[Clause]:
    checked = False
    keyword, start = "", 0
    for token in tokens(text):
        word = token[0].upper()
        if word in KEYWORDS:
            keyword, start = word, token.start()
        elif keyword == "FROM" and word == "NAMED":
            keyword = "FROMNAMED"
        elif keyword:
            if not checked:  # Syntax errors must be found in the user's text, before it is rewritten.
                check_syntax(text, base)
                checked = True
            if token.lastgroup == "variable":
                yield Clause(keyword, token[0], start, token.end())
            elif token.lastgroup in ("iri", "name"):
                yield Clause(keyword, _absolute(token[0], text, base), start, token.end())
            keyword = ""


def _absolute(name: str, text: str, base: str) -> str:
    probe = f"{prologue(text)} SELECT ({name} AS ?graph) {{}}"
    rows = cast(ox.QuerySolutions, EMPTY.query(probe, base_iri=base, prefixes=prefixes(base)))
    return str(next(rows)[0].value)
