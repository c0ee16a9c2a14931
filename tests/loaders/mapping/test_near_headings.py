"""A heading that was meant to close records refuses the batch. All data here is invented."""

import pytest

from reelgraph.catalog.problem import Code
from reelgraph.server.staff.messages import IN_UPLOADS, reworded

pytestmark = pytest.mark.slow

PROFILE = """
label: {zh: 測試, en: Test}
kind: expression
generic: true
key: key
title: title
fields:
  key: {zh: 編號, en: Key}
  title: {zh: 題名, en: Title}
  restricted: {zh: 限閱, en: Restricted, type: flag, visibility: staff}
  embargo_until: {zh: 解禁日期, en: Embargo until, aliases: [embargo], type: date, visibility: staff}
dc:
  title: {each: title}
"""


@pytest.fixture
def check(load, tmp_path):
    (tmp_path / "closing.yaml").write_text(PROFILE, "utf-8")
    (tmp_path / "closing.ttl").touch()
    profile = str(tmp_path / "closing.yaml")
    return lambda heading: load("talks", f"key,title,{heading}\n1,A,\n", profile=profile, dry_run=True)


NEAR = {
    "private": "privat,Pirvate,privte,provate,privatte,privates,is_private,Is it private?,privat (Y/N),keep private,"
    "不公開嗎,不公开吗,是否不公開,暫不公開,不工開,不開公,不予公開,不公開 Privat",
    "restricted": "restriced,restrict,isRestricted,restricted access,是否限閱,限閲嗎,限悅",
    "embargo_until": "embargoed,embargoes,embargo date,embargo_untill,Embargo end date,emabrgo,解禁日,解禁時間",
}
ORDINARY = (
    "pirate,primate,primates,private_notes,privacy policy,provenance,privateer,probate,+privat,不公開原因,公開日期,"
    "unrestricted,restrictions,district,embargo reason,embark,解說日期,查禁日期,借閱,期限,shelf,Private 備註"
)


@pytest.mark.parametrize(("name", "heading"), [(n, h) for n, near in NEAR.items() for h in near.split(",")])
def test_a_near_heading_is_refused(check, name, heading):
    report = check(heading)
    [problem] = report.problems
    assert (report.refused, problem.severity, problem.column) == (True, "error", heading)
    assert f'--map "{heading}={name}"' in problem.message


@pytest.mark.parametrize("heading", ORDINARY.split(","))
def test_an_ordinary_heading_is_not(check, heading):
    assert check(heading).added == 1


@pytest.mark.parametrize("heading", ["Private?", "pri vate", "不公开", "不 公 開？"])
def test_the_name_itself_feeds_the_field(load, stored, heading):
    load("talks", f"id,title,{heading}\n1,A,yes\n")
    assert stored("talks")["1"]["private"] == "yes"


def test_each_way_out(load, stored):
    load("talks", "id,title,privat\n1,A,yes\n", map={"privat": "private"})
    load("talks", "id,title,privat\n2,A,yes\n", map={"privat": ""})
    assert [content.get("private") for content in stored("talks").values()] == ["yes", None]


def test_the_upload_page_names_no_flag(check):
    message = check("privat").problems[0].message
    assert message.code is Code.NEARLY_CLOSING_HEADING
    assert '"+privat"' in reworded(message, IN_UPLOADS)
    assert "--map" not in reworded(message, IN_UPLOADS)
