"""What calamine does not tell about a sheet of an xlsx or ods workbook.

It gives an error, or a formula that was never calculated, as an empty cell, and it sets memory aside for
every cell up to the last one. So the sheets are looked over first.
"""

import html
import posixpath
import re
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass, field

from lxml import etree
from python_calamine import PasswordError

from reelgraph.loaders.readers import limits
from reelgraph.loaders.readers.tables.table import Merge

Position = tuple[int, int]
"""Row and column, from 0."""

_PREFIX = rb"(?:\w+:)?"
_REFERENCE = rb"""<%sc\s[^>]*?(?<=\s)r=["']([A-Z]+)(\d+)["']""" % _PREFIX
_FILLED_CELL = re.compile(_REFERENCE + rb"[^>]*(?<!/)>(?!\s*</)")
_CELL = re.compile(rb"(%s[^>]*(?<!/)>)(.*?)</%sc>" % (_REFERENCE, _PREFIX), re.DOTALL)
_NOTABLE = re.compile(rb"""t=["']e["']|[<:]f[\s>]|v>-""")
_FORMULA = re.compile(rb"<%sf\b[^>]*>([^<]*)" % _PREFIX)
_VALUE = re.compile(rb"<%sv\b[^>]*>([^<]*)" % _PREFIX)
_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_OFFICE = "{urn:oasis:names:tc:opendocument:xmlns:office:1.0}"
_CALC = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}"


@dataclass
class SheetScan:
    """How far a sheet reaches, and the cells that calamine would not give as they are shown."""

    rows: int = 0
    columns: int = 0
    texts: dict[Position, str] = field(default_factory=dict)
    """Errors, and formulas that have no result, as a spreadsheet shows them."""
    uncalculated: list[Position] = field(default_factory=list)
    negatives: dict[Position, float] = field(default_factory=dict)
    """Numbers that may be dates before 1900."""
    merges: list[Merge] = field(default_factory=list)

    def reach(self, rows: int, columns: int) -> None:
        self.rows, self.columns = max(self.rows, rows), max(self.columns, columns)


def scan_xlsx(archive: zipfile.ZipFile) -> dict[str, SheetScan] | None:
    """The scan of each sheet by name, or None if this is not an xlsx workbook."""
    members = {name.replace("\\", "/").lower(): name for name in archive.namelist()}
    if "xl/workbook.xml" not in members:
        return None
    parser = etree.XMLParser(resolve_entities=False)
    book = etree.fromstring(archive.read(members["xl/workbook.xml"]), parser)
    links = etree.fromstring(archive.read(members["xl/_rels/workbook.xml.rels"]), parser)
    targets = {link.get("Id"): link.get("Target", "") for link in links}
    # Libraries that cannot calculate store 0, and ask the spreadsheet to do it on opening.
    stale = any(element.get("fullCalcOnLoad") in ("1", "true") for element in book.iter("{*}calcPr"))
    scans = {}
    for sheet in book.iter("{*}sheet"):
        link = next((value for name, value in sheet.items() if name.endswith("}id")), None)
        target = posixpath.normpath(posixpath.join("/xl", targets.get(link, ""))).lower().lstrip("/")
        scan = SheetScan()
        scans[sheet.get("name", "")] = scan
        if member := members.get(target) or members.get(target.removeprefix("xl/")):
            for rows in _whole_rows(archive, member):
                _scan_rows(rows, scan, stale)
    return scans


def _whole_rows(archive: zipfile.ZipFile, member: str) -> Iterator[bytes]:
    pending: list[bytes] = []
    with archive.open(member) as stream:
        while block := stream.read(limits.MEGABYTE):
            rows, end, rest = block.rpartition(b"row>")
            if end:
                yield b"".join([*pending, rows, end])
                pending.clear()
            pending.append(rest)
    yield b"".join(pending)


def _scan_rows(rows: bytes, scan: SheetScan, stale: bool) -> None:
    if references := _FILLED_CELL.findall(rows):
        letters, numbers = map(set, zip(*references, strict=True))
        scan.reach(max(map(int, numbers)), max(map(_column_number, letters)))
    if not _NOTABLE.search(rows):
        return
    for tag, column, row, content in _CELL.findall(rows):
        position = int(row) - 1, _column_number(column) - 1
        found = _VALUE.search(content)
        value = found[1].decode() if found else None
        formula = _FORMULA.search(content)
        if re.search(rb"""\st=["']e["']""", tag):
            scan.texts[position] = value or "#N/A"
        elif formula and (value is None or (stale and value == "0") or not (value or b"str" in tag)):
            scan.texts[position] = "=" + html.unescape(formula[1].decode())
            scan.uncalculated.append(position)
        elif value and re.fullmatch(r"-\d{1,6}(\.\d+)?", value) and float(value) > -690_000:
            scan.negatives[position] = float(value)


def _column_number(letters: bytes) -> int:
    return sum((letter - 64) * 26**place for place, letter in enumerate(reversed(letters[:8])))


def scan_ods(archive: zipfile.ZipFile) -> dict[str, SheetScan] | None:
    """The scan of each sheet by name, or None if this is not an ods workbook."""
    if b"spreadsheet" not in archive.read("mimetype"):
        return None
    if b"encryption-data" in archive.read("META-INF/manifest.xml"):
        raise PasswordError
    scans: dict[str, SheetScan] = {}
    scan, row = SheetScan(), 0
    with archive.open("content.xml") as stream:
        for _, element in etree.iterparse(
            stream, tag=(f"{_TABLE}table", f"{_TABLE}table-row"), resolve_entities=False
        ):
            if element.tag == f"{_TABLE}table":
                scans[element.get(f"{_TABLE}name", "")] = scan
                scan, row = SheetScan(), 0
            else:
                row += _scan_ods_row(element, row, scan)
            element.clear()
    return scans


def _scan_ods_row(element: etree._Element, row: int, scan: SheetScan) -> int:
    """Scans the row, and returns how many rows it stands for."""
    height = _count(element, "rows-repeated")
    column = 0
    for cell in element:
        width = _count(cell, "columns-repeated")
        formula, typed = cell.get(f"{_TABLE}formula"), cell.get(f"{_OFFICE}value-type")
        if typed or formula or len(cell):
            scan.reach(row + height, column + width)
        if cell.get(f"{_CALC}value-type") == "error" or (len(cell) and not typed):
            paragraphs = cell.findall("{*}p")
            text = "\n".join("".join(line.itertext()) for line in paragraphs)
            scan.texts[row, column] = "#VALUE!" if text.startswith("Err:") else text
        elif formula and not typed:
            scan.texts[row, column] = formula.removeprefix("of:")
            scan.uncalculated.append((row, column))
        down, across = _count(cell, "rows-spanned"), _count(cell, "columns-spanned")
        if down > 1 or across > 1:
            scan.merges.append(Merge(row + 1, column, row + down, column + across - 1))
        column += width
    return height


def _count(element: etree._Element, what: str) -> int:
    return max(int(element.get(f"{_TABLE}number-{what}", "1")), 1)
