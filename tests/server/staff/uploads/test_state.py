import json
import pickle
from datetime import date

import pytest

from reelgraph.catalog.problem import Code, Label, Message, Problem
from reelgraph.loaders.options import Options
from reelgraph.loaders.report import Rejection
from reelgraph.loaders.row import Row
from reelgraph.server.staff.uploads.format_1 import unpickled
from reelgraph.server.staff.uploads.state import UploadState, from_json, to_json


def test_a_real_report_comes_back_with_its_messages_still_translatable(load):
    load("notes", "identifier,title\n1,舊題名\n")
    report = load("notes", "identifier,title,$\n1,新題名,甲\n2,,乙\n", update=True, dry_run=True)
    state = UploadState("admin", "notes", ["a.csv"], Options(map={"$": "title"}), report=report)
    body = to_json(state)
    assert (from_json(body), b"reelgraph" in body) == (state, False)
    unmatched, missing = from_json(body).report.problems
    assert unmatched.message.code is Code.UNMATCHED_COLUMNS
    assert missing.message.arguments["field"].zh == "題名"


def test_the_cells_of_a_rejected_row_come_back_as_staff_saw_them():
    row = Row("a.xlsx", 2, ("a", "b", "c"), [date(2009, 6, 22), 1.0, "半\ud800"])
    problem = Problem(Message("{cause}", cause=Message("{field}?", field=Label("Date", "日期"))))
    [rejection] = from_json(to_json([Rejection("k", [row], [problem])]))
    assert (rejection.rows[0].columns, rejection.rows[0].cells) == (row.columns, ["2009-06-22", "1", "半?"])
    assert rejection.problems[0].message.arguments["cause"].arguments["field"].zh == "日期"


def test_fields_may_be_added_and_dropped_by_later_releases():
    written = json.loads(to_json(UploadState("admin", "notes", [], Options(), run=3)))
    del written["run"]
    assert from_json(json.dumps(written | {"dropped": 1})) == UploadState("admin", "notes", [], Options())


def test_an_old_upload_can_hold_only_what_uploads_held():
    with pytest.raises(pickle.UnpicklingError):
        unpickled(pickle.dumps(print))
