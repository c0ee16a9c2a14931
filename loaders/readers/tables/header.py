"""Finds the header among the first rows of a table."""

from collections.abc import Sequence
from dataclasses import dataclass

from reelgraph.loaders.readers.tables.table import (
    Knows,
    Line,
    Merge,
    count_fields,
    label,
    names_field,
    without_idle_groups,
)
from reelgraph.loaders.row import HEADER_JOIN


@dataclass(frozen=True)
class Header:
    first: int
    last: int
    """The indexes, among the lines given, of its one or two rows."""
    names: list[str]
    """A name for each column, empty where the header gives none."""
    translated: bool = False
    """Its second row names the same columns again, as in another language."""


def find_header(head: Sequence[Line], merges: Sequence[Merge], knows: Knows) -> Header:
    """The row that names most fields, with the row above or below if that belongs to it."""
    rows = [[label(cell) for cell in cells] for _, cells in head]
    width = max(map(len, rows))
    rows = [row + [""] * (width - len(row)) for row in rows]
    best = _best_row(rows, knows)
    for upper in (best - 1, best):
        if upper < 0 or upper + 1 == len(rows) or head[upper][0] + 1 != head[upper + 1][0]:
            continue
        above, below = rows[upper], rows[upper + 1]
        spans = [merge for merge in merges if merge.top == head[upper][0]]
        names = _joined(above, below, spans, knows)
        if _is_translation(above, below, knows):
            names = [a if names_field(a, knows) or not b else b for a, b in zip(above, below, strict=True)]
            return Header(upper, upper + 1, names, translated=True)
        belongs = _has_subheadings if upper == best else _has_groups
        if belongs(above, below, names, knows):
            return Header(upper, upper + 1, names)
    return Header(best, best, rows[best])


def _best_row(rows: list[list[str]], knows: Knows) -> int:
    widths = [sum(map(bool, row)) for row in rows]
    plausible = next(
        index for index, width in enumerate(widths) if width * 2 > max(widths) or not max(widths)
    )
    counts = [count_fields(row, knows) for row in rows]
    best = max(range(len(rows)), key=lambda index: (counts[index], index == plausible, -index))
    is_stray_value = counts[best] == 1 and best > plausible and widths[best] > 2
    return plausible if is_stray_value or not counts[best] else best


def _joined(above: list[str], below: list[str], spans: list[Merge], knows: Knows) -> list[str]:
    """Each subheading under its group. Where the file has no merges, a group runs on over the blanks."""
    reach = {span.left: span.right for span in spans}
    plain_fields_above = any(upper and not lower for upper, lower in zip(above, below, strict=True))
    names: list[str] = []
    group, end = "", -1
    for index, (upper, lower) in enumerate(zip(above, below, strict=True)):
        if upper:
            group = upper if lower or index in reach else ""
            end = reach.get(index, index if spans else len(above))
        elif index > end:
            group = ""
        elif not (spans or plain_fields_above) and names_field(lower, knows):
            is_field_group = names_field(names[-1], knows)
            if is_field_group and not names_field(group + HEADER_JOIN + lower, knows):
                group = ""
        names.append(group + HEADER_JOIN + lower if group and lower and group != lower else upper or lower)
    return without_idle_groups(names, knows)


def _has_subheadings(above: list[str], below: list[str], names: list[str], knows: Knows) -> bool:
    """Is the row under the header more header? It must name fields where the header has gaps."""
    known, gaps = set(), set()
    for index, (upper, lower, name) in enumerate(zip(above, below, names, strict=True)):
        if lower and (names_field(lower, knows) or (name != lower and names_field(name, knows))):
            known.add(index)
        if not upper or (above.count(upper) > 1 and not lower[-1:].isdigit()):
            gaps.add(index)
    return bool(known & gaps) and len(known) * 2 >= sum(map(bool, below))


def _has_groups(above: list[str], below: list[str], names: list[str], knows: Knows) -> bool:
    """Is the row over the header more header, and not a title?"""
    if count_fields(names, knows) > count_fields(below, knows):
        return True
    if any(names_field(upper, knows) and not lower for upper, lower in zip(above, below, strict=True)):
        return any(above[1:])
    groups = [
        index for index, upper in enumerate(above) if upper and upper not in (below[index], *above[:index])
    ]
    spanning = [index for index in groups if above[index + 1 : index + 2] in ([""], [above[index]])]
    if not any(above[1:]) or len(spanning) * 2 <= len(groups):
        return False
    joined = [name for name, lower in zip(names, below, strict=True) if lower and name != lower]
    return sum(names_field(name, knows) for name in joined) * 2 > len(joined)


def _is_translation(above: list[str], below: list[str], knows: Knows) -> bool:
    """Do both rows name the same columns, one in Chinese and one in English?"""
    if list(map(bool, above)) != list(map(bool, below)):
        return False
    pairs = [pair for pair in zip(above, below, strict=True) if all(pair)]
    both = sum(
        a.isascii() != b.isascii() and names_field(a, knows) and names_field(b, knows) for a, b in pairs
    )
    only_lower_is_numbered = any(b[-1].isdigit() and not a[-1].isdigit() for a, b in pairs)
    return both >= 2 and both * 2 > len(pairs) and not only_lower_is_numbered
