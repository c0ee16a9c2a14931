"""CSV and TSV."""

import csv
import io
import re
from collections.abc import Iterable, Iterator
from itertools import chain, islice
from typing import cast

from reelgraph.catalog.problem import Message
from reelgraph.loaders.readers import limits
from reelgraph.loaders.readers.reading import Reading, Source
from reelgraph.loaders.readers.tables.layout import HEAD_ROWS, TableLayout
from reelgraph.loaders.readers.tables.table import Knows, Line, Table, count_fields
from reelgraph.loaders.row import Cell, Row

_SEPARATORS = ",\t;|，"
_SEPARATOR_LINE = re.compile(r'"?sep=([^"\r\n])"?[,;\t]*(?:\r\n?|\n)', re.IGNORECASE)
_FORMULA = re.compile(r"'*[=+\-@\t\r]")

csv.field_size_limit(limits.CELL_CHARACTERS)


def guard(text: str) -> str:
    """``text`` as a CSV cell that no spreadsheet takes for a formula, and that reads back unchanged."""
    return f"'{text}" if _FORMULA.match(text) else text


def unguard(text: str) -> str:
    """The text that `guard` was given."""
    return text[1:] if text.startswith("'") and _FORMULA.match(text) else text


def delimited_rows(text: Iterable[str], source: Source, reading: Reading) -> Iterator[Row]:
    blocks = whole_lines(text, source)
    first = next(blocks, "")
    if stated := _SEPARATOR_LINE.match(first):
        separator, first = stated[1], first[stated.end() :]
    else:
        separator = max(_SEPARATORS, key=lambda separator: _fitness(first, separator, reading.knows))
    # Some programs put a space between the separator and an opening quotation mark.
    mark = re.escape(separator)
    unquoted = re.sub(rf'(?:^|(?<={mark}))"(?:[^"]|"")*+"', "", first[:65_536], flags=re.MULTILINE)
    spaced = separator != " " and bool(re.search(rf'{mark} +"[^"]*"(?:{mark}|\r?$)', unquoted, re.MULTILINE))
    lines = _lines(chain([first], blocks), separator, spaced, source)
    return TableLayout(Table(source.name, lines), reading).rows()


def whole_lines(text: Iterable[str], source: Source) -> Iterator[str]:
    """The text in blocks that end where a line does, without the Ctrl-Z or NULs that may end the file."""
    rest = ""
    for block in text:
        rest += block
        end = max(rest.rfind("\n"), rest.rfind("\r", 0, -1)) + 1
        if end:
            yield rest[:end]
            rest = rest[end:]
        elif len(rest) > limits.LINE_CHARACTERS:
            raise source.refusal(
                Message(
                    "A line is longer than the limit of {limit} characters. Give each record its own line.",
                    limit=f"{limits.LINE_CHARACTERS:,}",
                )
            )
    yield rest.rstrip("\x1a\0")


def _fitness(text: str, separator: str, knows: Knows) -> tuple[int, int, int]:
    """A key to rank separators: by the fields found, then the earliest header, then the rows of equal width."""
    try:
        reader = csv.reader(io.StringIO(text, newline=""), delimiter=separator)
        rows = list(islice(filter(any, reader), HEAD_ROWS))
    except csv.Error:
        rows = [line.split(separator) for line in text[:65_536].splitlines()[:HEAD_ROWS]]
    across = [count_fields(row[:500], knows) for row in rows] or [0]
    down = count_fields((cell for row in rows if len(row) > 1 for cell in row[:2]), knows)
    widths = [len(row) for row in rows if len(row) > 1]
    even = max(map(widths.count, widths), default=0)
    header = across.index(max(across))
    splits_header = any(across) and len(rows[header]) > 1
    is_even = splits_header or (even * 2 > len(rows) and (not any(across) or down > 1))
    return max(*across, down), -header, even if is_even else 0


def _lines(blocks: Iterable[str], separator: str, spaced: bool, source: Source) -> Iterator[Line]:
    taken: list[str] = []

    def physical_lines() -> Iterator[str]:
        for block in blocks:
            for line in io.StringIO(block, newline=""):
                taken.append(line)
                yield line

    reader = csv.reader(physical_lines(), delimiter=separator, skipinitialspace=spaced, strict=True)
    number = 0
    while True:
        number += 1
        taken.clear()
        try:
            cells = next(reader)
        except StopIteration:
            return
        except csv.Error as error:
            if "limit" in str(error):
                raise source.refusal(limits.cell_too_long(), number) from None
            cells = _loosely_quoted("".join(taken), separator, source, number)
        if len(taken) > 1 or "'" in taken[0]:
            cells = [unguard(cell) for cell in cells]
        yield number, cast("list[Cell]", cells)


def _loosely_quoted(record: str, separator: str, source: Source, number: int) -> list[str]:
    """The cells of a record in which one begins with a quotation but goes on: ``"Formosa" revisited``."""
    mark = re.escape(separator)
    cell = re.compile(rf'"((?:[^"]|"")*+)" *(?:{mark}|\Z)|([^{mark}\r\n]*)(?:{mark}|\Z)')
    record = record.rstrip("\r\n")
    cells, position = [], 0
    while position < len(record):
        match = cell.match(record, position)
        if not match or (match[2] and match[2].startswith('"') and match[2].count('"') % 2):
            message = Message(
                'A quotation mark is not closed in "{text}". Close it, and double any quotation mark '
                "inside a quoted value.",
                text=record[position : position + 40].splitlines()[0],
            )
            raise source.refusal(message, number)
        cells.append(match[2] if match[1] is None else match[1].replace('""', '"'))
        position = match.end()
    return cells
