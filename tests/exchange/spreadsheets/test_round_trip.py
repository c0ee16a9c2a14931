import csv
import json

import openpyxl
import pytest

from reelgraph.catalog.model.profile_file import built_in_names
from reelgraph.loaders.samples import sample_batches

pytestmark = pytest.mark.slow

FORMATS = ("csv", "xlsx", "json")
AWKWARD = [
    "=1+1",
    "+886",
    "-1",
    "@SUM(A1)",
    "'=quoted",
    "<r>x</r>",
    "001",
    "1e5",
    "TRUE",
    "a\nb",
    "𠮷",
    "2009/6/22",
]


@pytest.mark.parametrize("format_", FORMATS)
@pytest.mark.parametrize("name", sample_batches())
def test_a_sample_loads_back_as_it_was(run, samples, stored, tmp_path, name, format_):
    file = tmp_path / f"out.{format_}"
    assert run("export", name, "--output", file, on=samples).exit_code == 0
    report = json.loads(run("load", name, file, "--json").stdout)
    assert [problem for problem in report["problems"] if problem["severity"] == "error"] == []
    assert stored(name) == stored(name, samples)


@pytest.mark.parametrize("format_", FORMATS)
def test_text_that_looks_like_something_else_stays_text(load, run, stored, tmp_path, format_):
    records = [{"id": f"k{n}", "title": text, "=note": text} for n, text in enumerate(AWKWARD)]
    (tmp_path / "in.json").write_text(json.dumps(records))
    load("things", tmp_path / "in.json")
    run("export", "things", "--output", file := tmp_path / f"out.{format_}")
    assert load("copy", file).added == len(AWKWARD)
    assert stored("copy") == stored("things")
    assert [stored("copy")[f"k{n}"]["title"] for n in range(len(AWKWARD))] == AWKWARD
    if format_ == "xlsx":
        cells = [cell for row in openpyxl.load_workbook(file).active for cell in row if cell.value]
        assert {cell.data_type for cell in cells} == {"s"}
    if format_ == "csv":
        assert not [
            c
            for row in csv.reader(file.open(encoding="utf-8-sig"))
            for c in row
            if c.startswith(tuple("=+-@"))
        ]


@pytest.mark.parametrize("format_", FORMATS)
def test_languages_settled_dates_and_displaced_columns_survive(load, run, graph, tmp_path, format_):
    text = "code,id,title@en,title,title@en,date\na,9,One,一,Uno,6/8/1976\nb,8,,二,Two,6/22/1976\n"
    load("things", text, key="code")
    run("export", "things", "--output", file := tmp_path / f"out.{format_}")
    assert load("things", file).unchanged == 2


def test_all_collections_go_to_a_folder(run, samples, tmp_path):
    run("export", "--format", "json", "--output", tmp_path / "all", on=samples)
    assert {file.stem for file in (tmp_path / "all").iterdir()} == set(sample_batches())


def test_a_cell_too_long_for_a_workbook_is_refused_not_cut(load, run, tmp_path):
    load("things", [{"id": "a", "title": "One", "description": "長" * 40_000}])
    result = run("export", "things", "--output", tmp_path / "out.xlsx")
    assert (result.exit_code, "32,767" in result.stderr, list(tmp_path.glob("*out.xlsx*"))) == (1, True, [])


def test_a_template_marks_what_is_required_and_loads_when_filled(run, stored, tmp_path):
    run("template", "sinica-events", file := tmp_path / "t.xlsx")
    book = openpyxl.load_workbook(file)
    sheet = book.worksheets[0]
    columns = {cell.value: cell.column for cell in sheet[1]}
    row = {
        "活動類別*": "院區開放",
        "場次*": "1",
        "講題*": "虛構",
        "日期*": "2007",
        "地點*": "其他",
        "主辦單位*": "其他",
    }
    row["影音光碟數量*"] = "2"
    assert {heading for heading in columns if "*" in heading} == set(row)
    menus = {rule.promptTitle: rule for rule in sheet.data_validations.dataValidation if rule.type == "list"}
    assert (menus["活動類別"].showErrorMessage, menus["地點"].showErrorMessage) == (True, False)
    [choices] = book["menus"][menus["製作類別"].formula1.partition("!")[2].replace("$", "")]
    assert [cell.value for cell in choices] == ["委託者", "製作者"]
    for heading, text in row.items():
        sheet.cell(2, columns[heading], text)
    book.save(file)
    assert run("load", "sinica-events", file).stderr == ""
    assert list(stored("sinica-events")) == ["2007-05-001"]
    assert "may have been filled in" in run("template", "sinica-events", file).stderr


@pytest.mark.parametrize("name", built_in_names())
def test_every_heading_of_a_template_is_known(run, tmp_path, name):
    run("template", name, file := tmp_path / "t.xlsx")
    book = openpyxl.load_workbook(file)
    for sheet in (sheet for sheet in book if sheet.sheet_state == "visible"):
        sheet["A2"] = "x"
    book.save(file)
    problems = json.loads(run("load", name, file, "--json", "--dry-run").stdout)["problems"]
    assert [problem for problem in problems if "match no field" in problem["message"]] == []


@pytest.mark.parametrize("suffix", ["xlsx", "csv"])
def test_rejected_rows_are_fixed_in_their_report_and_loaded(run, stored, tmp_path, suffix):
    (tmp_path / "a.csv").write_text("id,title,note\na,One,\nb,,=1+1\n")
    run(
        "load",
        "dublin-core",
        tmp_path / "a.csv",
        "--skip-invalid",
        "--report",
        file := tmp_path / f"r.{suffix}",
    )
    if suffix == "xlsx":
        book = openpyxl.load_workbook(file)
        assert [cell.value for cell in book.active[2]][:2] == [
            "title: Title is required, but it is empty. Fill it in.",
            "b",
        ]
        book.active["C2"] = "Two"
        book.save(file)
    else:
        file.write_text(file.read_text("utf-8").replace(",b,,", ",b,Two,"), "utf-8")
    assert run("load", "dublin-core", file).exit_code == 0
    assert stored("dublin-core")["b"].keys() - {"catalogued_by", "catalogued_on"} == {"key", "title", "note"}
    assert stored("dublin-core")["b"]["note"] == "=1+1"


@pytest.mark.parametrize("name", sample_batches())
def test_rejected_json_becomes_sheets_that_hold_the_same_records(run, samples, stored, tmp_path, name):
    records = json.loads(run("export", name, "--format", "json", on=samples).stdout)
    (tmp_path / "a.json").write_text(json.dumps([record | {"private": "perhaps"} for record in records]))
    run("load", name, tmp_path / "a.json", "--report", file := tmp_path / "r.xlsx")
    book = openpyxl.load_workbook(file)
    for cell in (cell for row in book.worksheets[0] for cell in row if cell.value == "perhaps"):
        cell.value = None
    book.save(file)
    assert run("load", name, file).exit_code == 0
    assert stored(name) == stored(name, samples)
