"""The profiles that come from the guideline."""

import pytest

from reelgraph.catalog.model.crosswalk import dublin_core
from reelgraph.catalog.model.profile_file import built_in, built_in_names
from reelgraph.catalog.rdf.shapes import rules

GENERIC = [name for name in built_in_names() if built_in(name).generic]


@pytest.mark.parametrize("name", GENERIC)
def test_only_a_key_and_a_title_are_required(load, name):
    profile = built_in(name)
    assert {path for path, rule in rules(profile).items() if rule.required} == {
        profile.key.path,
        profile.title,
    }
    report = load("mine", [{"id": "1", "title": "A title"}], profile=name)
    assert (report.added, report.problems) == (1, [])


def test_a_streams_kind_gives_its_type(select, samples):
    query = """SELECT ?type ?seconds ?bytes { ?record a rg:vod.Record ; dcterms:type ?type ; rg:seconds ?seconds .
                                              [] crm:P165_incorporates ?record ; dcat:byteSize ?bytes }"""
    assert select(query, samples) == [
        ("http://purl.org/dc/dcmitype/MovingImage", "1620", "303750000"),
        ("http://purl.org/dc/dcmitype/Sound", "1851", "29616000"),
    ]


def test_a_school_work_with_no_key_takes_its_isbn(load):
    report = load("school-works", [{"title": "A book", "ISBN": "9780000000002"}])
    assert [change.key for change in report.changes] == ["9780000000002"]


def test_an_artworks_licence_is_an_iri_and_its_contact_is_withheld(select, samples, triples):
    rights = select("SELECT ?rights { <id/record/artworks/A001> dcterms:rights ?rights }", samples)
    assert ("http://creativecommons.org/licenses/by-nc/4.0/",) in rights
    assert not [triple for triple in triples(samples) if "分機" in triple]


def test_lists_between_hashes_are_split_and_titles_are_not(samples):
    with samples.snapshot() as snapshot:
        record = snapshot.record("av-holdings", "1")
    exported = dublin_core(record.profile, record.content)
    assert exported["title"] == [
        "山、海與鐵道（虛構範例）",
        "Mountains, sea and railway (invented)",
        "山海與鐵道",
    ]
    assert exported["creator"] == ["賴某某", "葉某某"]
    assert exported["relation"] == ["https://library.example.org/record/1", "https://city.example.org/av/88"]


def test_dublin_core_reads_the_union_catalogs_labelled_values(load, select):
    row = {
        "資料識別": "登錄號：N-1",
        "題名": "口述歷史：崔伯銓",
        "主題與關鍵字": "主要主題：原住民文學活動\n關鍵詞：小米、歌謠。活動類別：知識饗宴。",
        "描述": "拍攝內容：談普通物理實驗。拍攝地點：某某講堂。",
        "出版者": "典藏單位：台灣大學物理系",
        "日期": "拍攝日期：2009-06-22",
        "資料類型": "型式：動態影像\n藏品類型：影音類",
        "格式": "播放時間長度：01:46:47\n檔案類型：WAV",
        "關聯": "系列：原住民樂舞展演",
        "管理權": "著作權擁有者：山海文化雜誌社\n計畫執行機構：某某大學",
    }
    assert load("union", [row]).problems == []

    def values(path):
        return {value for (value,) in select(f"SELECT ?value {{ <id/record/union/N-1> {path} ?value }}")}

    assert values("dcterms:title") == {"口述歷史：崔伯銓"}
    assert values("dcterms:subject/rdfs:label") == {"原住民文學活動", "小米", "歌謠", "知識饗宴"}
    assert values("dcterms:spatial/rdfs:label") == {"某某講堂"}
    assert values("dcterms:publisher") == {"id/agent/ntu-physics"}
    assert values("dcterms:date") == {"2009-06-22"}
    assert "http://purl.org/dc/dcmitype/MovingImage" in values("dcterms:type")
    assert values("rg:seconds") == {"6407"}
    assert values("dcterms:relation/rdfs:label") == {"原住民樂舞展演"}
    assert values("dcterms:rightsHolder") == {"id/agent/shanhai"}


def test_a_date_in_the_description_never_replaces_one_that_is_given(load, select):
    rows = [
        {"id": key, "title": "A", "description": "日期：1999-06-17", "date": date}
        for key, date in (("a", ""), ("b", "2010"))
    ]
    load("union", rows)
    assert select("SELECT ?key ?date { [] dcterms:identifier ?key ; dcterms:date ?date }") == [
        ("a", "1999-06-17"),
        ("b", "2010"),
    ]
