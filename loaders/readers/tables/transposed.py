"""Transposed tables, as metadata specifications have them: fields down the side, and a record in each column."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from reelgraph.loaders.readers import limits
from reelgraph.loaders.readers.tables.table import (
    Knows,
    Line,
    Table,
    cell_at,
    count_fields,
    is_blank,
    label,
    names_field,
    without_idle_groups,
)
from reelgraph.loaders.row import HEADER_JOIN, Cell, Row

_HEADING = re.compile(
    r"[欄栏][位目]?(名[稱称])?|元素(名稱)?|項目(名稱)?|(field|element|column)s?(name)?", re.I
)
_RECORD_HEADING = re.compile(r"(範例|范例|例子|[紀記]錄|example|record)[\d一二三四五六七八九十]*", re.I)
_GUIDANCE = re.compile(
    r"著錄規範|定義|(欄位|填寫)?說明|資料型態|大小|必填|definition|guidance|description", re.I
)


@dataclass
class _Block:
    """The fields of the records that stand side by side. Further blocks may follow below."""

    heading: list[str] = field(default_factory=list)
    fields: list[tuple[str, list[Cell]]] = field(default_factory=list)


def label_columns(head: Sequence[Line], knows: Knows) -> range | None:
    """The columns that name the fields, if the table is transposed."""
    rows = [[label(cell) for cell in cells] for _, cells in head]
    filled = [[index for index, text in enumerate(row) if text] for row in rows]
    wide = [indexes for indexes in filled if len(indexes) > 1]
    if not wide:
        return None
    start = min(indexes[0] for indexes in wide)
    stop = start + 1
    while stop < start + 3 and _holds_labels(rows, stop, knows):
        stop += 1
    names = [_last_text(row[start:stop]) for row in rows]
    down = count_fields(names, knows)
    across = max(count_fields(row, knows) for row in rows)
    first = rows[filled.index(wide[0])]
    if any(map(_is_record_heading, first[stop:])) and _is_heading(first, range(start, stop), knows):
        return range(start, stop) if down else None
    is_header = count_fields(first, knows) > 1 and count_fields(first[stop:], knows) > 0
    mostly_known = sum(names_field(name, knows) for name in names) * 3 >= sum(map(bool, names))
    has_values = any(indexes[-1] >= stop for indexes in wide)
    return range(start, stop) if down > across and mostly_known and has_values and not is_header else None


def transposed_rows(table: Table, labels: range, knows: Knows) -> Iterator[Row]:
    for block in _blocks(table, labels, knows):
        records = _records(block, labels)
        # A record that spans several columns repeats the fields that have a value in each.
        widest = max(map(len, records), default=0)
        slots = []
        for name, cells in block.fields:
            for offset in range(widest):
                if offset == 0 or any(not is_blank(_value(cells, record, offset)) for record in records):
                    slots.append((name, cells, offset))
        columns = tuple(without_idle_groups([name for name, _, _ in slots], knows))
        for record in records:
            values = [_value(cells, record, offset) for _, cells, offset in slots]
            yield Row(table.file, record[0] + 1, columns, values, table.sheet)


def _last_text(texts: list[str]) -> str:
    return next((text for text in reversed(texts) if text), "")


def _holds_labels(rows: list[list[str]], column: int, knows: Knows) -> bool:
    """Is this a further column of labels? Then the one before it holds groups."""
    group, texts, known = "", 0, []
    for row in rows:
        group = label(cell_at(row, column - 1)) or group
        if text := label(cell_at(row, column)):
            texts += 1
            if names_field(text, knows):
                known.append(text)
            elif not names_field(group, knows) and names_field(group + HEADER_JOIN + text, knows):
                known.append(group + HEADER_JOIN + text)
    values = sum(bool(cell_at(row, column + 1)) for row in rows)
    is_lone_subfield = 0 < len(known) == texts < values
    return is_lone_subfield or (count_fields(known, knows) > 1 and len(known) * 5 >= texts * 2)


def _is_record_heading(text: str) -> bool:
    return bool(_RECORD_HEADING.fullmatch("".join(text.split())))


def _is_heading(row: list[str], labels: range, knows: Knows) -> bool:
    name = "".join("".join(row[labels.start : labels.stop]).split())
    values = [text for text in row[labels.stop :] if text]
    if names_field(name, knows):
        return name == "欄位名稱"
    return bool(_HEADING.fullmatch(name) or (values and all(map(_is_record_heading, values))))


def _blocks(table: Table, labels: range, knows: Knows) -> Iterator[_Block]:
    block, group, previous = _Block(), "", 0
    heading: list[str] = []
    for number, cells in table.lines:
        row = [label(cell) for cell in cells]
        if not any(row):
            continue
        limits.check_sheet(table.file, table.sheet, len(cells), len(block.fields))
        if _is_heading(row, labels, knows):
            heading = row
            continue
        has_values = any(row[labels.stop :])
        name, group = _name(row[labels.start : labels.stop], group, has_values)
        if not name:
            if block.fields:
                _continue(block.fields[-1][1], cells)
        elif has_values or names_field(name, knows):
            if block.fields and name == block.fields[0][0] and number > previous + 1 and not group:
                yield block
                block = _Block()
            if not block.fields:
                block.heading = heading
            block.fields.append((name, _shared(table, number, cells, labels, block.heading)))
        if has_values:
            previous = number
    yield block


def _name(labels: list[str], group: str, has_values: bool) -> tuple[str, str]:
    """A row's field, and the group that the rows below it stay in."""
    given = list(dict.fromkeys(text for text in labels if text))
    if len(given) > 1:
        return HEADER_JOIN.join(given[-2:]), given[-2]
    if not given:
        return "", group
    if labels[0]:
        return given[0], "" if has_values or len(labels) == 1 else given[0]
    return (group + HEADER_JOIN + given[0] if group else given[0]), group


def _continue(above: list[Cell], cells: list[Cell]) -> None:
    """A row with no label adds a line to each cell above it."""
    above += [""] * (len(cells) - len(above))
    for index, cell in enumerate(cells):
        if not is_blank(cell):
            above[index] = cell if is_blank(above[index]) else f"{label(above[index])}\n{label(cell)}"


def _shared(table: Table, number: int, cells: list[Cell], labels: range, heading: list[str]) -> list[Cell]:
    """The cells, with a value that is merged across several records given to each."""
    cells = list(cells)
    for merge in table.merges:
        if merge.top == number and merge.left >= labels.stop:
            for index in range(merge.left + 1, min(merge.right + 1, len(cells))):
                if not heading or cell_at(heading, index):
                    cells[index] = cells[merge.left]
    return cells


def _records(block: _Block, labels: range) -> list[list[int]]:
    """The columns of each record. A sparse column with no heading of its own belongs to the one before."""
    records: list[list[int]] = []
    previous = 0
    for index in range(labels.stop, max((len(cells) for _, cells in block.fields), default=0)):
        heading = label(cell_at(block.heading, index))
        count = sum(not is_blank(cell_at(cells, index)) for _, cells in block.fields)
        if not count or _GUIDANCE.fullmatch("".join(heading.split())):
            continue
        is_sparse = count < previous and is_blank(cell_at(block.fields[0][1], index))
        if not heading and records and cell_at(block.heading, records[-1][0]) and is_sparse:
            records[-1].append(index)
        else:
            records.append([index])
            previous = count
    return records


def _value(cells: list[Cell], record: list[int], offset: int) -> Cell:
    return cell_at(cells, record[offset]) if offset < len(record) else ""
