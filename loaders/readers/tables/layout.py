"""Turns a table into rows, however it is laid out."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import chain, islice

from reelgraph.catalog.problem import Message
from reelgraph.loaders.readers import limits
from reelgraph.loaders.readers.reading import Reading
from reelgraph.loaders.readers.tables.header import Header, find_header
from reelgraph.loaders.readers.tables.table import Line, Merge, Table, cell_at, count_fields, is_blank, label
from reelgraph.loaders.readers.tables.transposed import label_columns, transposed_rows
from reelgraph.loaders.row import Cell, Row

HEAD_ROWS = 50
"""The layout is judged from this many rows that are not empty."""

_TOTALS = frozenset({"Total", "TOTAL", "Totals", "Sum", "合計", "總計", "小計", "合计", "总计"})
_NUMBER = re.compile(r"[\d.,:]+")
_FENCE = "```"
_RULE = re.compile(r":?[-=]+:?")


class TableLayout:
    """A table, and what its first rows say about it."""

    def __init__(self, table: Table, reading: Reading) -> None:
        self._table, self._reading = table, reading
        self._head = list(islice((line for line in table.lines if any(map(label, line[1]))), HEAD_ROWS))
        self.is_empty = not self._head
        limits.check_sheet(table.file, table.sheet, 1, max((len(line[1]) for line in self._head), default=0))
        self._labels = label_columns(self._head, reading.knows)
        self._header = None
        if self._head and not self._labels:
            self._header = find_header(self._head, table.merges, reading.knows)

    @property
    def names_fields(self) -> bool:
        return bool(self._labels or (self._header and count_fields(self._header.names, self._reading.knows)))

    def rows(self) -> Iterator[Row]:
        if self._labels:
            table = replace(self._table, lines=chain(self._head, self._table.lines))
            return transposed_rows(table, self._labels, self._reading.knows)
        return self._body(self._header) if self._header else iter(())

    def _body(self, header: Header) -> Iterator[Row]:
        table = self._table
        self._report_skipped(header)
        top, first_rows = self._head[: header.last + 1], self._head[header.last + 1 :]
        named = sorted(filter(None, header.names))
        if first_rows and len(named) > 1 and all(map(_RULE.fullmatch, _texts(first_rows[0][1]))):
            del first_rows[0]
        columns = _Columns(header.names, (cells for _, cells in first_rows))
        # Titles and headers come again where pages or files were joined.
        repeats = {(), (_FENCE,), *(_texts(cells) for _, cells in top if len(named) > 1)}
        unusual_starts = {"", *_TOTALS, *chain.from_iterable(repeats)}
        lines: Iterable[Line] = chain(first_rows, table.lines)
        merges = [merge for merge in table.merges if merge.bottom > merge.top > top[-1][0]]
        if merges:
            lines = _filled_down(lines, merges)
        overflowed = False
        for number, cells in lines:
            if not cells or label(cells[0]) in unusual_starts:
                texts = _texts(cells)
                if texts in repeats or self._skips_totals(texts, len(named), number):
                    continue
                if len(named) > 1 and sorted(texts) == named:
                    columns = _Columns([label(cell) for cell in cells], ())
                    continue
            if len(cells) > columns.end and not overflowed:
                overflowed = self._reports_overflow(_texts(cells[columns.end :]), number)
            if len(cells) != columns.plain_width:
                limits.check_sheet(table.file, table.sheet, 1, len(cells))
                cells = columns.fit(cells)
            yield Row(table.file, number, columns.names, cells, table.sheet)

    def _skips_totals(self, texts: tuple[str, ...], width: int, number: int) -> bool:
        if texts[0] not in _TOTALS or len(texts) >= width or not all(map(_NUMBER.fullmatch, texts[1:])):
            return False
        message = Message("The row holds totals, not a record, and was skipped.")
        self._reading.warn(self._table.warning(message, number))
        return True

    def _reports_overflow(self, extra: tuple[str, ...], number: int) -> bool:
        if extra:
            message = Message(
                'The row has more cells than the header has names: "{text}". Name the column, or put '
                "quotation marks around a value that holds the separator.",
                text=extra[0][:60],
            )
            self._reading.warn(self._table.warning(message, number))
        return bool(extra)

    def _report_skipped(self, header: Header) -> None:
        above = [line for line in self._head[: header.first] if len(_texts(line[1])) > 1]
        if above:
            message = Message(
                'The header is in row {row}, and what stands above it was not read: "{text}".',
                row=self._head[header.first][0],
                text=", ".join(_texts(above[0][1]))[:60],
            )
            self._reading.warn(self._table.warning(message, above[0][0]))
        if header.translated:
            message = Message("The row names the columns again, and was read as part of the header.")
            self._reading.warn(self._table.warning(message, self._head[header.last][0]))


class _Columns:
    """The columns that have a name or a value. One with no name joins when its first value comes."""

    def __init__(self, header: Sequence[str], first_rows: Iterable[list[Cell]]) -> None:
        self._header = header
        self.end = max((index + 1 for index, name in enumerate(header) if name), default=0)
        self._keep({index for index, name in enumerate(header) if name})
        for cells in first_rows:
            self.fit(cells)

    def _keep(self, indexes: set[int]) -> None:
        self._kept = sorted(indexes)
        self._width = max(indexes, default=-1) + 1
        self._gaps = [index for index in range(self._width) if index not in indexes]
        self.plain_width = -1 if self._gaps else self._width
        """The length of a row that fits as it is."""
        self.names = tuple(str(cell_at(self._header, index)) or f"column {index + 1}" for index in self._kept)

    def fit(self, cells: list[Cell]) -> list[Cell]:
        cells = cells + [""] * (self._width - len(cells))
        unnamed = chain(self._gaps, range(self._width, len(cells)))
        found = [index for index in unnamed if not is_blank(cells[index])]
        if found:
            self._keep({*self._kept, *found})
        return [cells[index] for index in self._kept]


def _texts(cells: Iterable[Cell]) -> tuple[str, ...]:
    return tuple(label(cell) for cell in cells if not is_blank(cell))


def _filled_down(lines: Iterable[Line], merges: Sequence[Merge]) -> Iterator[Line]:
    """Copies a value that is merged over several rows into each of them, except rows that are blank."""
    starting = defaultdict(list)
    for merge in merges:
        starting[merge.top].append(merge)
    running: list[tuple[Merge, Cell]] = []
    for number, cells in lines:
        running = [(merge, value) for merge, value in running if merge.bottom >= number]
        if not all(map(is_blank, cells)):
            for merge, value in running:
                cells += [""] * (merge.left + 1 - len(cells))
                cells[merge.left] = value
        running += [
            (merge, cells[merge.left]) for merge in starting.get(number, ()) if merge.left < len(cells)
        ]
        yield number, cells
