"""What the loader says where a file is read as written, but may not be what its author meant."""

from datetime import date, time

import openpyxl
import pytest

from reelgraph.catalog.admin.history import undo
from reelgraph.catalog.admin.withdrawal import withdraw
from tests.conftest import ROOT

pytestmark = pytest.mark.slow

FILMS = ROOT / "samples" / "taiwan-film"


def said(report):
    return [(problem.severity, problem.row, problem.column, problem.message) for problem in report.problems]


@pytest.fixture
def workbook(tmp_path):
    def workbook(*rows, hidden=None):
        book = openpyxl.Workbook()
        for row in rows:
            book.active.append(row)
        if hidden:
            book.create_sheet(hidden).sheet_state = "hidden"
        book.save(tmp_path / "book.xlsx")
        return tmp_path / "book.xlsx"

    return workbook


@pytest.mark.parametrize("heading", ["描述（不公開）", "description (internal)", "內部管理 / 描述"])
def test_a_column_marked_as_internal_is_not_published(load, stored, catalog, heading):
    load("talks", f"id,title,{heading}\n1,A,unannounced\n")
    assert stored("talks")["1"][f"+{heading}"] == "unannounced"
    with catalog.snapshot() as snapshot:
        assert not any("unannounced" in str(quad) for quad in snapshot.store)


def test_a_marked_column_is_published_when_it_is_mapped(load, stored):
    load("talks", "id,title,描述（內部）\n1,A,B\n", map={"描述（內部）": "description"})
    assert stored("talks")["1"]["description"] == "B"


@pytest.mark.parametrize(
    ("heading", "words"),
    [("creater", '"Creator"'), ("出板者", '"出版者"')],
)
def test_a_heading_that_is_nearly_a_fields_is_pointed_out(load, heading, words):
    _, (_, _, column, message) = said(load("talks", f"id,title,{heading},shelf\n1,A,B,C\n", dry_run=True))
    assert column == heading
    assert words in message


def test_a_minguo_year_that_became_a_western_one(load, workbook):
    header = ["id", "title", "date"]
    report = load(
        "talks", workbook(header, [1, "甲", date(1998, 6, 22)], [2, "乙", "民國101年"]), dry_run=True
    )
    assert said(report) == []
    report = load(
        "talks", workbook(header, [1, "甲", date(1998, 6, 22)], [2, "乙", "101/6/22"]), dry_run=True
    )
    assert said(report)[0][:3] == ("warning", 2, "date")
    assert "民國98年" in said(report)[0][3]


@pytest.mark.parametrize(
    ("lengths", "rows"),
    [((time(2, 12), time(5, 30)), [3]), ((time(1, 30), time(2, 0)), []), ((time(0, 3, 12), time(5, 30)), [])],
)
def test_a_column_of_minutes_that_became_hours(load, workbook, lengths, rows):
    book = workbook(["id", "title", "duration"], *([n, "A", length] for n, length in enumerate(lengths)))
    assert [problem.row for problem in load("talks", book, dry_run=True).problems] == rows


def test_a_shortened_number_is_an_error_in_a_key_and_a_warning_elsewhere(load):
    report = load("school-works", "key,title,ISBN\n1.23457E+11,A,\nW2,B,9.78E+12\n", dry_run=True)
    assert [problem[:3] for problem in said(report)] == [("warning", 3, "ISBN"), ("error", 2, "key")]


def test_a_numeric_code_may_end_in_point_zero(load):
    load("vod", "key,title,kind\nV1,A,3\n")
    assert load("vod", "key,title,kind\nV1,A,3.0\n").unchanged == 1


def test_a_hidden_sheet_of_parts_is_named(load, workbook):
    report = load("taiwan-film", workbook(["影片編號", "片名"], ["F1", "甲"], hidden="storage"), dry_run=True)
    assert (report.problems[0].severity, report.problems[0].sheet) == ("warning", "storage")


def test_a_key_that_lost_its_zeros_does_not_double_the_record(load, stored):
    load("talks", "id,title\n001,A\n")
    report = load("talks", "id,title\n1,B\n2,C\n", update=True)
    [(severity, row, _, message)] = said(report)
    assert (severity, row, list(stored("talks"))) == ("error", 2, ["001"])
    assert '"001"' in message
    assert said(load("talks", "id,title\n1,B\n")) == [("warning", 2, "id", message)]


def test_an_update_of_a_mistyped_key_says_so_first(load):
    report = load("talks", "id,date\nA9,2001\n", update=True, dry_run=True)
    assert said(report)[0][3].startswith('No record "A9" is loaded')


def test_a_withdrawn_record_stays_so_with_a_warning_and_an_undone_one_comes_back(load, catalog):
    undo(catalog, load("talks", "id,title\nA1,A\n").batch, "editor")
    assert said(load("talks", "id,title\nA1,A\n")) == []
    withdraw(catalog, "talks", "A1", "editor")
    [(severity, _, _, message)] = said(load("talks", "id,title\nA1,A\n"))
    assert severity == "warning"
    assert "withdrawn in batch 4" in message


def test_updates_from_a_sheet_of_parts(load, tmp_path):
    load("taiwan-film", FILMS)

    def update(rows):
        (tmp_path / "video.csv").write_text(f"影片編號,影像編號,影像敘述\n{rows}\n", "utf-8")
        report = load("taiwan-film", tmp_path / "video.csv", update=True, dry_run=True)
        return [problem.message for problem in report.problems]

    [removal] = update("F002,W,新")
    assert "the update removes them" in removal
    assert "neither loaded nor in this batch" in update("F02,W,新")[0]
    assert "does not say what it belongs to" in update(",W,新")[0]
