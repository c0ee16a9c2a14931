"""What JSON and XML share: records that name their own columns, inside wrappers."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import lru_cache

from reelgraph.loaders.marks import AUDIENCE, VALUE_MARKS, WITHHELD, withheld
from reelgraph.loaders.row import HEADER_JOIN, Cell, Row

WRAPPERS = frozenset(
    {"record", "records", "item", "items", "row", "rows", "entry", "entries", "result", "results"}
    | {"data", "docs", "response", "@graph", "資料", "紀錄", "記錄"}
)
"""Names of members and elements that hold the records. Fields beside them describe the export as a whole."""


@dataclass(slots=True)
class RowBuilder:
    """A row that grows a cell at a time."""

    file: str
    number: int
    key: str | None = None
    sheet: str | None = None
    columns: list[str] = field(default_factory=list)
    cells: list[Cell] = field(default_factory=list)
    parts: dict[str, list[Row]] = field(default_factory=dict)
    _withheld: list["RowBuilder"] = field(default_factory=list)

    def add(self, column: str, cell: Cell) -> None:
        self.columns.append(column)
        self.cells.append(cell)

    def part(self) -> "RowBuilder":
        """A new row that is reported at the same place."""
        return RowBuilder(self.file, self.number, sheet=self.sheet)

    def add_part(self, name: str, part: Row) -> None:
        self.parts.setdefault(name, []).append(part)

    def withholding(self) -> "RowBuilder":
        """Takes what the source keeps from the public. It joins this row under headings that say so."""
        self._withheld.append(self.part())
        return self._withheld[-1]

    def build(self) -> Row:
        for inner in self._withheld:
            for column, cell in _all_cells(inner.build()):
                if WITHHELD in column:
                    self.add(column, cell)
                else:
                    self.add(column, "")  # In an update, this clears a value that was public until now.
                    self.add(withheld(column), cell)
        columns = _shared(tuple(self.columns))
        return Row(self.file, self.number, columns, self.cells, self.sheet, self.parts, self.key)


def _all_cells(row: Row, above: str = "") -> Iterator[tuple[str, Cell]]:
    """The cells of a withheld row and its parts, but for the marks that withheld them."""
    # A part that holds nothing but a mark, such as <settings publish="no"/>, speaks of the record.
    is_bare = len(row.columns) == 1 and not (row.parts or row.key or AUDIENCE in row.columns)
    for column, cell in zip(row.columns, row.cells, strict=True):
        if is_bare or not above or column not in VALUE_MARKS:
            yield above + column, cell
    for name, parts in row.parts.items():
        for part in parts:
            yield from _all_cells(part, above + name + HEADER_JOIN)


@lru_cache(maxsize=1024)
def _shared(columns: tuple[str, ...]) -> tuple[str, ...]:
    """One tuple for all the records of one shape."""
    return columns
