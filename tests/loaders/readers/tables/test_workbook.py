import io
import struct
import zipfile
from datetime import date, time, timedelta

import openpyxl
import pytest
import xlsxwriter
import xlwt
from odf.opendocument import OpenDocumentSpreadsheet
from odf.table import CoveredTableCell, Table, TableCell, TableRow
from odf.text import P


def saved(book):
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()


def xlsx(rows, merges=()):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    for top, left, bottom, right in merges:
        book.active.merge_cells(None, top + 1, left + 1, bottom + 1, right + 1)
    return saved(book)


def xls(rows, merges=()):
    book = xlwt.Workbook()
    sheet = book.add_sheet("工作表", cell_overwrite_ok=True)
    for number, row in enumerate(rows):
        for column, cell in enumerate(row):
            sheet.write(number, column, cell)
    for top, left, bottom, right in merges:
        sheet.merge(top, bottom, left, right)
    return saved(book)


def ods(rows, merges=(), repeated=1):
    spans = {(top, left): (bottom - top + 1, right - left + 1) for top, left, bottom, right in merges}
    book, table = OpenDocumentSpreadsheet(), Table(name="Sheet")
    for number, row in enumerate(rows):
        line = TableRow(numberrowsrepeated=repeated)
        for column, text in enumerate(row):
            down, across = spans.get((number, column), (1, 1))
            cell = CoveredTableCell()
            if text:
                cell = TableCell(valuetype="string", numberrowsspanned=down, numbercolumnsspanned=across)
                for paragraph in text.split("\n"):
                    cell.addElement(P(text=paragraph))
            line.addElement(cell)
        table.addElement(line)
    book.spreadsheet.addElement(table)
    return saved(book)


@pytest.mark.parametrize("workbook", [xlsx, xls, ods])
def test_sample_reads_the_same_whatever_the_suffix(desk, sample, workbook):
    rows = desk.rows(workbook([["清單"], [], *(["", *row] for row in sample)]), "batch.csv")
    assert [list(rows[0].columns), *(row.cells for row in rows)] == sample
    assert rows[0].number == 4
    assert not desk.warnings


@pytest.mark.parametrize("workbook", [xlsx, xls, ods])
def test_merged_header_and_body_cells(desk, workbook):
    rows = [
        ["", "人物資訊", "", ""],
        ["講題", "類別", "人名", "日期"],
        ["a", "b", "c", "d"],
        ["e", "", "f", ""],
    ]
    records = desk.records(workbook(rows, [(0, 1, 0, 2), (2, 1, 3, 1)]))
    assert records[1] == {"講題": "e", "人物資訊 / 類別": "b", "人物資訊 / 人名": "f", "日期": ""}


def test_cells_keep_their_types(desk):
    cells = [12.5, True, date(2009, 6, 22), date(1895, 4, 17), time(1, 2, 3), timedelta(hours=75), -3]
    assert desk.rows(xlsx([["title"] * len(cells), cells]))[0].cells == cells


def test_errors_and_uncalculated_formulas_in_xlsx_are_kept_and_reported(desk):
    assert desk.rows(xlsx([["id", "title", "date"], ["1", "#REF!", '=A2&"x"']]))[0].cells == [
        "1",
        "#REF!",
        '=A2&"x"',
    ]
    assert [(warning.row, warning.column) for warning in desk.warnings] == [(2, "column 3"), (2, "title")]


def test_formula_gives_its_stored_result(desk):
    content = io.BytesIO()
    with xlsxwriter.Workbook(content) as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, ["id", "title", "date"])
        sheet.write_formula(1, 0, "=1+1", value=2)
        sheet.write_formula(1, 1, "=2+2")
        sheet.write_string(1, 2, "=3+3")
    assert desk.rows(content.getvalue())[0].cells == [2, "=2+2", "=3+3"]
    assert "no stored result" in desk.warning.message


def test_errors_and_uncalculated_formulas_in_xls_are_reported(desk):
    book = xlwt.Workbook()
    sheet = book.add_sheet("清單")
    for column, name in enumerate(["id", "title"]):
        sheet.write(0, column, name)
    sheet.write(1, 0, xlwt.Formula("1+1"))
    sheet.row(1).set_cell_error(1, 0x2A)
    assert desk.rows(saved(book))[0].cells == ["", "#N/A"]
    assert [(warning.sheet, warning.row) for warning in desk.warnings] == [("清單", 2)] * 2


@pytest.fixture
def many_sheets():
    book = openpyxl.Workbook()
    for name, rows in {
        "Notes": [["Read me"], ["Fill in every row"]],
        "2006": [["id", "title"], ["1", "a"]],
        "Lists": [["title", "subject"], ["x", "y"]],
        "Films": [["id", "title"], ["2", "b"]],
    }.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book["Lists"].sheet_state = "hidden"
    return saved(book)


def test_every_visible_sheet_with_known_headers_is_read(desk, many_sheets):
    assert [(row.sheet, row.cells[0]) for row in desk.rows(many_sheets)] == [("2006", "1"), ("Films", "2")]
    assert desk.warning.sheet == "Notes"


@pytest.mark.parametrize(
    ("option", "name"), [("films", "Films"), ("2006", "2006"), ("5", "Films"), ("Lists", "Lists")]
)
def test_one_sheet_can_be_chosen(desk, many_sheets, option, name):
    assert [row.sheet for row in desk.rows(many_sheets, sheet=option)] == [name]


def test_missing_sheet_is_refused_with_the_choices(desk, many_sheets):
    assert "Notes, 2006, Lists, Films" in desk.refusal(many_sheets, sheet="Tapes").message


def test_huge_sparse_sheets_are_refused(desk):
    book = openpyxl.Workbook()
    book.active["A1"], book.active["XFD1048576"] = "title", "stray"
    assert "row 1048576 and column 16384" in desk.refusal(saved(book)).message
    assert "past the limit" in desk.refusal(ods([["title"] * 100], repeated=1_000_000)).message


def test_formatting_far_from_the_data_does_not_count(desk):
    book = openpyxl.Workbook()
    book.active["A1"], book.active["A2"] = "title", "a"
    book.active["XFD1048576"].number_format = "0.00"
    assert desk.records(saved(book)) == [{"title": "a"}]


def test_workbook_that_unpacks_too_far_is_refused(desk):
    content = io.BytesIO(xlsx([["title"], ["a"]]))
    with zipfile.ZipFile(content, "a", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/padding.xml", bytes(20 << 20))
    assert "unpacks to 20 MB" in desk.refusal(content.getvalue()).message


@pytest.mark.parametrize("workbook", [xlsx, xls, ods])
def test_workbook_cut_short_is_refused(desk, workbook):
    assert "damaged" in desk.refusal(workbook([["title"], ["a"]])[:900]).message


@pytest.mark.parametrize("chain", ["workbook", "directory"])
def test_xls_whose_sectors_form_a_loop_is_refused(desk, chain):
    content = bytearray(xls([["title"], ["a"]]))
    (directory,) = struct.unpack_from("<I", content, 48)
    (table,) = struct.unpack_from("<I", content, 76)
    sector = directory if chain == "directory" else 0
    struct.pack_into("<I", content, 512 * (table + 1) + 4 * sector, sector)
    assert "damaged" in desk.refusal(bytes(content)).message


@pytest.mark.parametrize("offset", [30, 44, 64, 72], ids=["sector", "fat", "minifat", "difat"])
def test_xls_that_states_an_impossible_size_is_refused_quietly(desk, capfd, offset):
    content = bytearray(xls([["title"], ["a"]]))
    struct.pack_into("<I", content, offset, 0x7FFFFFFF)
    assert "damaged" in desk.refusal(bytes(content)).message
    assert not capfd.readouterr().err


def test_web_page_saved_as_xls(desk):
    page = """<html><head><meta charset="big5"></head><body><table><tr><td><table>
        <tr><th rowspan=2>講題<th colspan=2>人物資訊</tr><tr><th>類別<th>人名</tr>
        <tr><td>a &amp;
            <b>b</b><br>c<td rowspan=2>主持人<td><p>甲</p><p>乙</p></tr><tr><td>d<td>丙</tr>
        </table></table>"""
    assert desk.records(page.encode("cp950"), "export.xls") == [
        {"講題": "a & b\nc", "人物資訊 / 類別": "主持人", "人物資訊 / 人名": "甲\n乙"},
        {"講題": "d", "人物資訊 / 類別": "主持人", "人物資訊 / 人名": "丙"},
    ]


def test_spreadsheet_ml_saved_as_xls(desk):
    book = """<?xml version="1.0"?><?mso-application progid="Excel.Sheet"?>
        <Workbook xmlns="urn:schemas-microsoft-com:office:spreadsheet"
            xmlns:ss="urn:schemas-microsoft-com:office:spreadsheet"><Worksheet ss:Name="S"><Table>
        <Row><Cell><Data>id</Data></Cell><Cell><Data>title</Data></Cell><Cell><Data>date</Data></Cell></Row>
        <Row ss:Index="4"><Cell><Data ss:Type="Number">7</Data></Cell>
        <Cell ss:Index="3"><Data ss:Type="DateTime">1899-12-31T01:02:00.000</Data></Cell></Row>
        </Table></Worksheet></Workbook>"""
    (row,) = desk.rows(book, "export.xls")
    assert (row.sheet, row.number, row.cells) == ("S", 4, [7, "", timedelta(minutes=62)])
