"""The tables that web systems export under the name .xls: HTML, and Excel 2003's SpreadsheetML."""

import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from datetime import datetime
from functools import partial

from lxml import etree

from reelgraph.catalog.problem import Message
from reelgraph.loaders.readers import limits
from reelgraph.loaders.readers.reading import Reading, Source
from reelgraph.loaders.readers.tables.table import Line, Merge, Table
from reelgraph.loaders.readers.tables.workbook import Sheet, sheet_rows
from reelgraph.loaders.readers.text.xml_text import parsed
from reelgraph.loaders.row import Cell, Row

SPREADSHEET_ML = "urn:schemas-microsoft-com:office:spreadsheet"
_DAY_ZERO = datetime(1899, 12, 31)


def html_rows(text: Iterable[str], source: Source, reading: Reading) -> Iterator[Row]:
    limits.check_size(source.name, source.size, limits.WHOLE_FILE_BYTES)
    parser = etree.HTMLParser(encoding="utf-8", remove_comments=True)
    page = etree.fromstring("".join(text).encode(errors="replace"), parser)
    if any(error.level == etree.ErrorLevels.FATAL for error in parser.error_log):
        raise source.damaged()
    tables = [] if page is None else [table for table in page.iter("table") if _own_rows(table)]
    if not tables:
        raise source.refusal(Message("The file is a web page with no table. Download the data itself."))
    sheets = []
    for number, table in enumerate(tables, 1):
        name = str(number) if len(tables) > 1 else None
        sheets.append(Sheet(name, False, partial(_html_table, table, source.name, name)))
    return sheet_rows(sheets, source, reading)


def _own_rows(table: etree._Element) -> list[etree._Element]:
    """A table's rows, unless it only frames other tables."""
    rows = [row for row in table.iter("tr") if next(row.iterancestors("table")) is table]
    return [] if all(row.find(".//table") is not None for row in rows) else rows


def _html_table(table: etree._Element, file: str, sheet: str | None) -> Table:
    lines: list[Line] = []
    merges: list[Merge] = []
    covered_until: dict[int, int] = {}
    for number, row in enumerate(_own_rows(table), 1):
        cells: list[Cell] = []
        for cell in row.iterchildren("td", "th"):
            while covered_until.get(len(cells), 0) >= number:
                cells.append("")
            left, down, across = len(cells), _number(cell, "rowspan", 1), _number(cell, "colspan", 1)
            limits.check_sheet(file, sheet, number, left + across)
            if down > 1 or across > 1:
                merges.append(Merge(number, left, number + down - 1, left + across - 1))
                covered_until |= dict.fromkeys(range(left, left + across), number + down - 1)
            cells += [_shown_text(cell), *[""] * (across - 1)]
        lines.append((number, cells))
    return Table(file, iter(lines), sheet, merges)


def _shown_text(cell: etree._Element) -> str:
    """The text as a browser shows it: lines break at tags, not where the source does."""
    pieces = []
    for event, element in etree.iterwalk(cell, events=("start", "end")):
        if element.tag in ("p", "div", "li", "tr") or (element.tag == "br" and event == "start"):
            pieces.append("\n" if element.tag == "br" else "\0")
        if event == "start":
            text = None if element.tag in ("script", "style") else element.text
        else:
            text = None if element is cell else element.tail
        if text:
            pieces.append(re.sub(r"[ \t\r\n]+", " ", text))
    return re.sub(r" ?(?:\0[\0 ]*|\n ?)", "\n", "".join(pieces)).strip(" \n")


def spreadsheet_ml_rows(text: Iterable[str], source: Source, reading: Reading) -> Iterator[Row]:
    limits.check_size(source.name, source.size, limits.WHOLE_FILE_BYTES)
    *_, (book, _) = parsed(text, source, reading)
    sheets = [
        Sheet(
            _attribute(sheet, "Name"),
            "Hidden" in sheet.findtext("{*}WorksheetOptions/{*}Visible", ""),
            partial(_spreadsheet_ml_table, sheet, source.name),
        )
        for sheet in book.iter("{*}Worksheet")
    ]
    return sheet_rows(sheets, source, reading)


def _spreadsheet_ml_table(sheet: etree._Element, file: str) -> Table:
    name = _attribute(sheet, "Name")
    lines: list[Line] = []
    merges: list[Merge] = []
    number = 0
    for row in sheet.iterfind("{*}Table/{*}Row"):
        number = _number(row, "Index", number + 1)
        cells: list[Cell] = []
        for cell in row.iterchildren("{*}Cell"):
            left = max(_number(cell, "Index", 0) - 1, len(cells))
            down, across = _number(cell, "MergeDown", 0), _number(cell, "MergeAcross", 0)
            limits.check_sheet(file, name, len(lines), left + across + 1)
            if down or across:
                merges.append(Merge(number, left, number + down, left + across))
            cells += [*[""] * (left - len(cells)), _typed_value(cell), *[""] * across]
        lines.append((number, cells))
    return Table(file, iter(lines), name, merges)


def _typed_value(cell: etree._Element) -> Cell:
    data = cell.find("{*}Data")
    if data is None:
        return _attribute(cell, "Formula") or ""
    text, kind = "".join(data.itertext()), _attribute(data, "Type")
    with suppress(ValueError, TypeError):
        if kind == "Number":
            return int(text) if text.isdecimal() else float(text)
        if kind == "Boolean":
            return text == "1"
        if kind == "DateTime":
            moment = datetime.fromisoformat(text)
            return moment - _DAY_ZERO if 0 <= (moment - _DAY_ZERO).days < 60 else moment
    return text


def _attribute(element: etree._Element, name: str) -> str | None:
    return element.get(f"{{{SPREADSHEET_ML}}}{name}") or element.get(name)


def _number(element: etree._Element, name: str, default: int) -> int:
    text = (_attribute(element, name) or "").strip()
    return (int(text[:9]) if text.isdecimal() else 0) or default
