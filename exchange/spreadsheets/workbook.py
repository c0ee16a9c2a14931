"""Writes tables as CSV or as a workbook, in which every cell stays text."""

import csv
import io
import re
import zipfile
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any, BinaryIO, NamedTuple

import xlsxwriter

from reelgraph.catalog.problem import Message, Problem, Refused
from reelgraph.loaders.readers import guard

EXCEL_CELL, EXCEL_ROWS, EXCEL_COLUMNS = 32_767, 1_048_576, 16_384


class ExportTable(NamedTuple):
    name: str
    headings: Sequence[str]
    rows: Iterable[Sequence[str]]


def write_csv(table: ExportTable, output: BinaryIO) -> None:
    """In UTF-8 with a byte-order mark, without which Excel takes it for Big5."""
    text = io.TextIOWrapper(output, "utf-8-sig", newline="")
    writer = csv.writer(text)
    writer.writerow(map(guard, table.headings))
    writer.writerows(map(guard, row) for row in table.rows)
    text.detach()


def write_csv_zip(tables: Iterable[ExportTable], output: BinaryIO) -> None:
    with zipfile.ZipFile(output, "w", zipfile.ZIP_DEFLATED) as archive:
        for table in tables:
            with archive.open(f"{table.name}.csv", "w", force_zip64=True) as member:
                write_csv(table, member)  # type: ignore[arg-type]


def write_csv_folder(tables: Iterable[ExportTable], folder: Path) -> None:
    folder.mkdir(exist_ok=True)
    for table in tables:
        with (folder / f"{table.name}.csv").open("wb") as file:
            write_csv(table, file)


class Workbook:
    def __init__(self, output: BinaryIO) -> None:
        self.book = xlsxwriter.Workbook(output, {"constant_memory": True, "use_zip64": True})
        self.text = self.book.add_format({"num_format": "@", "valign": "top"})
        self.heading = self.book.add_format(
            {"num_format": "@", "bold": True, "bg_color": "#E8EDF2", "bottom": 1}
        )

    def sheet(self, table: ExportTable) -> Any:
        sheet = self.book.add_worksheet(re.sub(r"[\[\]:*?/\\']", " ", table.name)[:31])
        sheet.freeze_panes(1, 0)
        for column, heading in enumerate(table.headings):
            sheet.set_column(column, column, min(max(14, 2 * len(heading) + 2), 50), self.text)
        self.write_row(sheet, 0, table.headings, self.heading)
        for number, row in enumerate(table.rows, 1):
            self.write_row(sheet, number, row, self.text)
        return sheet

    def write_row(self, sheet: Any, number: int, cells: Sequence[str], style: Any) -> None:
        for column, text in enumerate(cells):
            if len(text) > EXCEL_CELL or number >= EXCEL_ROWS or column >= EXCEL_COLUMNS:
                message = Message(
                    "A workbook holds at most 32,767 characters in a cell and 1,048,576 rows in a sheet. "
                    "Use CSV or JSON instead."
                )
                raise Refused(Problem(message, sheet=sheet.name, row=number + 1, value=text[:40]))
            if text.startswith("<r>") and text.endswith("</r>"):  # XlsxWriter would take it for markup.
                sheet.write_rich_string(number, column, text[0], text[1], text[2:], style)
            elif text:
                sheet.write_string(number, column, text, style)

    def close(self) -> None:
        self.book.close()


def write_xlsx(tables: Iterable[ExportTable], output: BinaryIO) -> None:
    workbook = Workbook(output)
    for table in tables:
        workbook.sheet(table)
    workbook.close()
