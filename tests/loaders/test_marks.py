"""What a source marks as private, draft or hidden stays so. All data here is invented."""

import json

import pytest

from reelgraph.catalog.problem import Code

pytestmark = pytest.mark.slow


@pytest.fixture
def load_text(load, tmp_path):
    def load_text(text, **options):
        path = tmp_path / ("a.xml" if text.startswith("<") else "a.json" if text[0] in "[{" else "a.csv")
        path.write_text(text, "utf-8")
        report = load("talks", path, **options)
        assert not report.refused, report.problems
        return report

    return load_text


@pytest.fixture
def private(stored):
    return lambda: [key for key, content in stored("talks").items() if "private" in content]


def said(report, code):
    return [problem for problem in report.problems if problem.message.code is code]


@pytest.mark.parametrize(
    ("heading", "closed", "open_"),
    [
        ("publicationStatus", "Draft", "Published"),
        ("published", "0", "1"),
        ("Published", "Unpublished", "1998-06-22"),
        ("published", "FALSE", "Taipei: Invented Press"),
        ("published", "no", "無"),
        ("public", "0", "1"),
        ("discoverable", "false", "true"),
        ("withdrawn", "true", "false"),
        ("wp:post_status", "pending", "publish"),
        ("status", "draft", "digitised"),
        ("status", "Draft - ask the family", "pending"),
        ("status", "private", "0"),
        ("ca_objects.access", "not accessible to public", "by appointment"),
        ("是否公開", "否", "是"),
        ("是否公开 Public", "否", ""),
        ("公開（Y/N）", "N", "Y"),
        ("管理 / 狀態", "草稿", "已數位化"),
        ("隱藏", "V", "否"),
        ("未公開", "是", "否"),
    ],
)
def test_a_column_closes_only_the_records_that_it_marks(load, private, graph, heading, closed, open_):
    report = load("talks", f"id,title,{heading}\n1,Sealed,{closed}\n2,Open,{open_}\n3,Sealed,{closed}\n")
    assert private() == ["1", "3"]
    assert "Sealed" not in str(graph())
    [warning] = said(report, Code.CLOSED_BY_MARK) + said(report, Code.UNCLEAR_MARK)
    assert (warning.column, warning.message.arguments["count"]) == (heading, 2)


def test_a_value_that_is_not_understood_closes_and_is_named(load, private):
    [warning] = said(load("talks", "id,title,是否公開\n1,A,部分\n2,B,是\n"), Code.UNCLEAR_MARK)
    assert (private(), warning.message.arguments["value"]) == (["1"], "部分")


def test_a_column_of_ticks_and_empty_cells_draws_a_warning(load):
    report = load("talks", "id,title,公開\n1,A,V\n2,B,\n")
    assert "empty (1)" in report.problems[-1].message


def test_a_mark_only_closes(load, private):
    load("talks", "id,title,private,public\n1,A,,no\n2,B,no,no\n3,C,yes,yes\n4,D,,yes\n")
    assert private() == ["1", "2", "3"]
    load("talks", "id,public\n1,yes\n4,no\n", update=True)
    assert private() == ["1", "2", "3", "4"]


def test_one_marked_row_closes_a_record_of_several(load, private):
    report = load("talks", "id,title,public\n1,A,yes\n1,A,no\n1,A,no\n", group_rows=True)
    assert (private(), said(report, Code.CLOSED_BY_MARK)[0].message.arguments["count"]) == (["1"], 1)


@pytest.mark.parametrize("field", ["", "description"])
def test_map_overrides_a_mark(load, private, field):
    assert load("talks", "id,title,status\n1,A,draft\n", map={"status": field}).added
    assert private() == []


def test_a_mark_that_is_mapped_to_its_opposite_draws_a_warning(load):
    report = load("talks", "id,title,是否公開\n1,A,否\n", map={"是否公開": "private"}, dry_run=True)
    assert "turns its meaning round" in report.problems[0].message


@pytest.mark.parametrize(
    "text",
    [
        '[{"id": "1", "title": "A", "nid": [{"value": 1}], "status": [{"value": false}]}]',
        '{"data": [{"id": "1", "attributes": {"title": "A", "drupal_internal__nid": 1, "status": false}}]}',
        '[{"id": "1", "title": {"rendered": "A"}, "status": "future", "ping_status": "open"}]',
        '[{"id": "1", "title": "A", "idno": {"value": "X"}, "access": {"value": "2"}}]',
        '[{"id": "1", "title": "A", "publish": true, "has_unpublished_ancestor": true}]',
        '[{"id": "1", "title": "A", "settings": [{"publish": false}]}]',
        '[{"id": "1", "title": {"text": "A", "public": false}}]',
        '[{"id": "1", "title": "A", "participants": [{"name": "B", "private": true}]}]',
        '{"status": "draft", "record": {"id": "1", "title": "A"}}',
        '<items><item public="0"><id>1</id><title>A</title></item></items>',
        '<dsc><c audience="internal"><id>1</id><title>A</title></c></dsc>',
        '<dsc audience="internal"><c><id>1</id><title>A</title></c></dsc>',
        '<dc status="draft"><id>1</id><title>A</title></dc>',
        '<c><id>1</id><title>A</title><odd type="publicationStatus"><p>draft</p></odd></c>',
        '<c><id>1</id><title>A</title><settings publish="no"/></c>',
        "<a><item><status>draft</status><about><id>1</id><title>A</title></about></item></a>",
    ],
)
def test_a_mark_closes_its_record_wherever_it_stands(load_text, private, text):
    load_text(text)
    assert private() == ["1"]


def test_a_wrappers_mark_reaches_the_end_of_a_long_file(load_text):
    records = "".join(f"<c><id>{n}</id><title>A</title><x>{'x' * 40_000}</x></c>" for n in range(80))
    report = load_text(f"<a><status>draft</status>{records}</a>", dry_run=True)
    assert said(report, Code.CLOSED_BY_MARK)[0].message.arguments["count"] == 80


def omeka(number, is_public, **properties):
    values = {
        f"dcterms:{name}": [{"type": "literal", "is_public": shown, "@value": text}]
        for name, (text, shown) in properties.items()
    }
    return {"@id": f"item{number}", "o:is_public": is_public, **values}


def test_omekas_private_item_and_private_value(load_text, stored, private, graph):
    sealed = omeka(7, False, title=("Sealed interview", True))
    load_text(json.dumps([sealed, omeka(8, True, title=("Open", True), description=("Sealed note", False))]))
    assert private() == ["item7"]
    assert stored("talks")["item8"]["+dcterms:description (not public)"] == "Sealed note"
    assert "Sealed" not in str(graph())


def test_a_value_that_has_become_private_is_taken_down(load_text, graph):
    load_text(json.dumps([omeka(8, True, title=("Open", True), description=("Sealed", True))]))
    assert "Sealed" in str(graph())
    load_text(json.dumps([omeka(8, True, title=("Open", True), description=("Sealed", False))]), update=True)
    assert "Sealed" not in str(graph())


JSON = '[{{"id": "1", "title": "Open", {}}}]'.format
XML = "<c><id>1</id><title>Open</title>{}</c>".format
XOAI = """<record><header><identifier>1</identifier></header><metadata><metadata><element name="dc">
<element name="title"><element name="en"><field name="value">Open</field></element></element>
<element name="description"><element name="provenance"><element name="en"><field name="value">Sealed</field>
</element></element></element></element><element name="others"><field name="handle">1</field></element>
</metadata></metadata></record>"""


@pytest.mark.parametrize(
    "text",
    [
        JSON('"subject": [{"type": "uri", "is_public": false, "o:label": "Sealed"}]'),
        JSON('"description": {"@value": "Sealed", "@language": "en", "private": true}'),
        JSON('"participants": [{"name": "Sealed", "publish": false}, {"name": "B", "publish": true}]'),
        JSON('"agents": [{"_resolved": {"title": "Sealed", "id": "Sealed", "publish": false}}]'),
        JSON('"metadata": {"dc.description.provenance": [{"value": "Sealed", "language": "en"}]}'),
        XML('<abstract audience="internal" xml:lang="en">Sealed</abstract>'),
        XML('<abstract>By <persname audience="internal">Sealed</persname></abstract>'),
        XML('<did audience="internal"><abstract>Sealed</abstract><box>1</box></did>'),
        XML('<subjects audience="internal"><subject>Sealed</subject></subjects>'),
        XML('<participants audience="internal"><p1><name>Sealed</name></p1></participants>'),
        XML('<creator role="interviewee" public="no">Sealed</creator>'),
        XML('<field mdschema="dc" element="description" qualifier="provenance" lang="en">Sealed</field>'),
        XML("<description>Submitted by Sealed (a@example.org) on 2018-05-21T15:16:06Z</description>"),
        XOAI,
        "id,dc.title[en_US],dc.description.provenance[en]\n1,Open,Sealed\n",
        "id,dc.title,dc.description.provenance\n1,Open,Sealed\n",
    ],
)
def test_a_withheld_value_is_kept_and_its_record_is_published(load_text, stored, private, graph, text):
    load_text(text)
    assert private() == []
    assert "Sealed" in str(stored("talks")["1"])
    assert "Sealed" not in str(graph())


@pytest.mark.parametrize(
    "text",
    [
        "id,title,provenance\n1,A,Given by a friend\n",
        "id,title,dcterms:provenance\n1,A,Given by a friend\n",
        XML('<field mdschema="dcterms" element="provenance">Given by a friend</field>'),
        XML('<audience>internal</audience><abstract audience="external">Given by a friend</abstract>'),
    ],
)
def test_what_is_no_mark_is_published(load_text, graph, text):
    load_text(text)
    assert "Given by a friend" in str(graph())


@pytest.mark.parametrize("name", ["out.csv", "out.xlsx", "out.json"])
def test_an_export_loads_back_unchanged(load, load_text, run, private, tmp_path, name):
    load("talks", "id,title,status,privat\n1,A,draft,yes\n2,B,draft,\n", map={"privat": ""})
    load("talks", "id,private\n2,no\n", update=True)
    load_text(json.dumps([omeka(8, True, title=("Open", True), description=("Sealed", False))]))
    assert private() == ["1"]
    run("export", "talks", "--output", tmp_path / name)
    assert load("talks", tmp_path / name).unchanged == 3
