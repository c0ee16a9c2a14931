"""Printing the answer to a query. Whatever it holds, a terminal is given only text."""

import csv
import io
import sys
from collections.abc import Iterable

import click
import pyoxigraph as ox
from rich.console import Console
from rich.table import Column, Table
from rich.text import Text

from reelgraph.catalog.sparql.formats import GRAPH_FORMATS, JSON_LD, Results
from reelgraph.catalog.sparql.service import Answer
from reelgraph.cli.context import echo, harmless, print_table, remark

BOXED_ROWS = 1000
"""Drawing a longer table takes seconds, so it is printed in plain columns."""


def print_answer(answer: Answer, output: str) -> None:
    results = answer.results()
    if output == "table":
        _print_table(results)
        return
    text = _json(results) if output == "json" else _csv(results)
    click.echo((harmless(text.replace("\r\n", "\n")) if sys.stdout.isatty() else text).encode(), nl=False)


def _json(results: Results) -> str:
    if isinstance(results, ox.QuerySolutions | ox.QueryBoolean):
        body = results.serialize(format=ox.QueryResultsFormat.JSON)
    else:
        body = ox.serialize(results, format=GRAPH_FORMATS[JSON_LD])
    return (body or b"").decode() + "\n"


def _csv(results: Results) -> str:
    if isinstance(results, ox.QueryBoolean):
        return f"{_word(results)}\r\n"
    if isinstance(results, ox.QuerySolutions):
        return (results.serialize(format=ox.QueryResultsFormat.CSV) or b"").decode()
    text = io.StringIO()
    csv.writer(text).writerows(_rows(results))
    return text.getvalue()


def _print_table(results: Results) -> None:
    if isinstance(results, ox.QueryBoolean):
        echo(_word(results))
        return
    header, *rows = _rows(results)
    if sys.stdout.isatty() and len(rows) <= BOXED_ROWS:
        table = Table(*(Column(Text(name), overflow="fold") for name in header))
        for row in rows:
            table.add_row(*(Text(harmless(cell)) for cell in row))
        Console().print(table)
    else:  # Nothing is wrapped, so that a pipe gets each row on one line.
        print_table(header, rows)
    remark(f"{len(rows):,} {'row' if len(rows) == 1 else 'rows'}")


def _rows(results: ox.QuerySolutions | Iterable[ox.Triple]) -> list[list[str]]:
    """The header, and then the rows."""
    if isinstance(results, ox.QuerySolutions):
        header = [variable.value for variable in results.variables]
    else:
        header = ["subject", "predicate", "object"]
    return [header, *([_cell(term) for term in row] for row in results)]


def _cell(term: object) -> str:
    if isinstance(term, ox.NamedNode | ox.Literal):
        return term.value
    return "" if term is None else str(term)


def _word(verdict: ox.QueryBoolean) -> str:
    return "true" if verdict else "false"
