"""Workbooks: which sheets to read, and the cells of xlsx, xls and ods."""

import io
import zipfile
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import datetime, time, timedelta
from functools import partial

from lxml import etree
from python_calamine import CalamineWorkbook, PasswordError, SheetTypeEnum, SheetVisibleEnum

from reelgraph.catalog.problem import Code, Message, Problem, Refused
from reelgraph.loaders.readers import limits
from reelgraph.loaders.readers.reading import READ_ERRORS, Reading, Source
from reelgraph.loaders.readers.tables.layout import TableLayout
from reelgraph.loaders.readers.tables.sheet_scan import SheetScan, scan_ods, scan_xlsx
from reelgraph.loaders.readers.tables.sheet_scan_xls import scan_xls
from reelgraph.loaders.readers.tables.table import Line, Merge, Table
from reelgraph.loaders.readers.text.garbled_text import Warnings
from reelgraph.loaders.row import Cell, Row

_DAY_ZERO = datetime(1899, 12, 30)


@dataclass(frozen=True)
class Sheet:
    name: str | None
    hidden: bool
    table: Callable[[], Table]


def sheet_rows(sheets: Sequence[Sheet], source: Source, reading: Reading) -> Iterator[Row]:
    """The rows of the chosen sheet, or else of all the visible sheets that name a field."""
    unknown, any_known = [], False
    for sheet in sheets:
        # A hidden sheet that is named like a field most likely holds a part of the records.
        if reading.sheet is None and sheet.hidden and sheet.name and reading.knows(sheet.name):
            message = Message("The sheet was skipped, because it is hidden. To load it, unhide it.")
            reading.warn(Problem(message, "warning", source.name, sheet.name))
    for sheet in _chosen(sheets, source, reading.sheet):
        layout = TableLayout(sheet.table(), reading)
        if layout.names_fields:
            any_known = True
            yield from layout.rows()
        elif not layout.is_empty:
            unknown.append((sheet, layout))
    for sheet, layout in unknown:
        if any_known:
            message = Message("The sheet was skipped, because none of its headers names a field.")
            reading.warn(Problem(message, "warning", source.name, sheet.name))
        else:
            yield from layout.rows()


def workbook_rows(source: Source, reading: Reading) -> Iterator[Row]:
    content = source.whole()
    scans = _scans(content, source)
    for name, scan in scans.items():
        limits.check_sheet(source.name, name, scan.rows, scan.columns)
    with _calamine_errors(source):
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
    warnings = Warnings(source, reading)
    worksheets = [sheet for sheet in book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]

    def table(position: int, name: str) -> Table:
        scan = scans.get(name, SheetScan())
        with _calamine_errors(source):
            sheet = book.get_sheet_by_name(name)
            grid = sheet.to_python(skip_empty_area=False)
            ranges = sheet.merged_cell_ranges or ()
        _restore(grid, scan)
        for row, column in scan.uncalculated:
            message = Message(
                "The formula has no stored result. Open the workbook in a spreadsheet and save it again."
            )
            warnings.add(Problem(message, "warning", source.name, name, row + 1, f"column {column + 1}"))

        def lines() -> Iterator[Line]:
            for number, cells in enumerate(grid, 1):
                if not number % 5000:
                    reading.progress((position + number / len(grid)) / len(worksheets))
                yield number, cells

        merges = [Merge(top + 1, left, bottom + 1, right) for (top, left), (bottom, right) in ranges]
        return Table(source.name, lines(), name, merges or scan.merges)

    sheets = [
        Sheet(sheet.name, sheet.visible != SheetVisibleEnum.Visible, partial(table, position, sheet.name))
        for position, sheet in enumerate(worksheets)
    ]
    yield from sheet_rows(sheets, source, reading)
    warnings.close()


def _chosen(sheets: Sequence[Sheet], source: Source, wanted: str | None) -> Sequence[Sheet]:
    named = {sheet.name: sheet for sheet in sheets if sheet.name is not None}
    if wanted is None or not named:
        return [sheet for sheet in sheets if not sheet.hidden]
    numbered = {str(number): sheet for number, sheet in enumerate(sheets, 1)}
    folded = {name.strip().casefold(): sheet for name, sheet in named.items()}
    if sheet := named.get(wanted) or (numbered | folded).get(wanted.strip().casefold()):
        return [sheet]
    message = Message(
        'There is no sheet "{sheet}". Give --sheet one of: {sheets}.',
        Code.NO_SUCH_SHEET,
        sheet=wanted,
        sheets=", ".join(named),
    )
    raise source.refusal(message)


def _scans(content: bytes, source: Source) -> dict[str, SheetScan]:
    try:
        if not content.startswith(b"PK"):
            scans = scan_xls(content)
        else:
            archive = zipfile.ZipFile(io.BytesIO(content))
            unpacked = sum(entry.file_size for entry in archive.filelist)
            limits.check_unpacked(source.name, len(content), unpacked, limits.UNPACKED_WORKBOOK_BYTES)
            scans = scan_ods(archive) if "content.xml" in archive.namelist() else scan_xlsx(archive)
    except PasswordError:
        raise _locked(source) from None
    except (*READ_ERRORS, LookupError, etree.LxmlError):
        raise source.damaged() from None
    if scans is None:
        message = Message("This kind of document cannot be read. Save its table as xlsx or CSV.")
        raise source.refusal(message)
    return scans


def _restore(grid: list[list[Cell]], scan: SheetScan) -> None:
    """Puts back what calamine leaves out: errors, formulas with no result, and dates before 1900."""
    for (row, column), text in scan.texts.items():
        grid += [[] for _ in range(row + 1 - len(grid))]
        grid[row] += [""] * (column + 1 - len(grid[row]))
        grid[row][column] = text
    for (row, column), days in scan.negatives.items():
        if row < len(grid) and column < len(grid[row]) and isinstance(grid[row][column], time):
            moment = _DAY_ZERO + timedelta(days=days)
            grid[row][column] = moment.date() if days.is_integer() else moment


@contextmanager
def _calamine_errors(source: Source) -> Iterator[None]:
    try:
        yield
    except PasswordError:
        raise _locked(source) from None
    except (KeyboardInterrupt, SystemExit):
        raise
    except BaseException:  # A panic in Rust is not an Exception.
        raise source.damaged() from None


def _locked(source: Source) -> Refused:
    return source.refusal(Message("The workbook has a password. Save a copy without one."))
