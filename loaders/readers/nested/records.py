"""What JSON and XML share: records that name their own columns, inside wrappers."""

from dataclasses import dataclass, field
from functools import lru_cache

from reelgraph.loaders.row import Cell, Row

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

    def add(self, column: str, cell: Cell) -> None:
        self.columns.append(column)
        self.cells.append(cell)

    def part(self) -> "RowBuilder":
        """A new row that is reported at the same place."""
        return RowBuilder(self.file, self.number, sheet=self.sheet)

    def add_part(self, name: str, part: Row) -> None:
        self.parts.setdefault(name, []).append(part)

    def build(self) -> Row:
        columns = _shared(tuple(self.columns))
        return Row(self.file, self.number, columns, self.cells, self.sheet, self.parts, self.key)


@lru_cache(maxsize=1024)
def _shared(columns: tuple[str, ...]) -> tuple[str, ...]:
    """One tuple for all the records of one shape."""
    return columns
