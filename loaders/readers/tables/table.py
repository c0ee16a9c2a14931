"""A grid of cells as a file gives it, before its layout is known."""

import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from reelgraph.catalog.problem import Problem
from reelgraph.loaders.row import HEADER_JOIN, Cell

Line = tuple[int, list[Cell]]
"""A row's number, from 1, and its cells."""

Knows = Callable[[str], bool]

_LONGEST_LABEL = 200


class Merge(NamedTuple):
    """Merged cells: rows by number and columns by index, both ends included."""

    top: int
    left: int
    bottom: int
    right: int


@dataclass
class Table:
    file: str
    lines: Iterator[Line]
    sheet: str | None = None
    merges: Sequence[Merge] = ()

    def warning(self, message: str, row: int | None = None) -> Problem:
        return Problem(message, "warning", self.file, self.sheet, row)


def is_blank(cell: Cell) -> bool:
    return isinstance(cell, str) and not cell.strip()


def cell_at(cells: Sequence[Cell], index: int) -> Cell:
    return cells[index] if index < len(cells) else ""


def label(cell: Cell) -> str:
    """A cell as the name of a column."""
    if isinstance(cell, float) and cell.is_integer():
        return str(int(cell))
    return str(cell).replace("\ufeff", "").strip()


def names_field(text: str, knows: Knows) -> bool:
    """Does the text name a field? "Group / x" does not count if the group would accept any x."""
    if not (0 < len(text) <= _LONGEST_LABEL and knows(text)):
        return False
    group, _, lower = text.rpartition(HEADER_JOIN)
    return not group or knows(lower) or not knows(f"{group}{HEADER_JOIN}anything at all")


def count_fields(cells: Iterable[Cell], knows: Knows) -> int:
    """How many different fields the cells name. "Title 1" and "Title 2" name one."""
    known = (text for text in map(label, cells) if names_field(text, knows))
    return len({re.sub(r"[\d\s]+$", "", text).casefold() for text in known})


def without_idle_groups(names: Sequence[str], knows: Knows) -> list[str]:
    """Drops a group that only arranges fields, such as 基本資料, unless it tells two of them apart."""
    groups = {name: name.rpartition(HEADER_JOIN)[0] for name in names}
    bare = {name: name.rpartition(HEADER_JOIN)[2] for name in names}
    uses = Counter(bare.values())
    meaningful = {groups[name] for name in names if names_field(name, knows)}
    # These name a field, and only one, without their group.
    plain = {name for name in names if uses[bare[name]] == 1 and names_field(bare[name], knows)}
    sizes = Counter(groups[name] for name in plain)
    idle = {group for group, size in sizes.items() if size > 1} - meaningful
    return [bare[name] if name in plain and groups[name] in idle else name for name in names]
