import pytest

from reelgraph.catalog.model.profile_file import built_in, built_in_names
from reelgraph.exchange.spreadsheets.tables import heading_of
from reelgraph.loaders.mapping.headings import Headings, column_of

BASE = "活動類別,場次,講題,日期,地點,主辦單位,影音光碟數量"
VALUES = "其他,1,虛構,2006,其他,其他,1"


@pytest.mark.parametrize(
    ("profile", "heading", "path"),
    [
        ("sinica-events", " 講　題* ", "title"),
        ("sinica-events", "主辨單位", "organiser"),
        ("sinica-events", "讲题", "title"),
        ("sinica-events", "㆟名", "people.name"),
        ("sinica-events", "人物資訊 / 類別", "people.role"),
        ("sinica-events", "影片製作資訊-單位", "production.unit"),
        ("sinica-events", "編目記錄 / 著錄者", "catalogued_by"),
        ("sinica-events", "日期 (YYYY-MM-DD)", "date"),
        ("ntu-physics", "A14.其他", "note"),
        ("ntu-physics", "B11.其他", "work_note"),
        ("ntu-physics", "Ａ０６．長度 分：秒", "length"),
        ("shanhai", "標題 Title", "title"),
        ("shanhai", "著作者 Creator / 姓名 Name", "creators.name"),
        ("dublin-core", "ＴＩＴＬＥ", "title"),
        ("dublin-core", "dc:creator", "creator"),
        ("dublin-core", "dcterms:isPartOf", "is_part_of"),
        ("dublin-core", "dc.date.issued", "issued"),
        ("dublin-core", "管理權", "rights"),
        ("dublin-core", "Subject 2", "subject"),
        ("dublin-core", "title@en", "title"),
        ("dublin-core", "title_sort", None),
        ("dublin-core", "", None),
    ],
)
def test_a_heading_finds_its_field(profile, heading, path):
    column = column_of(built_in(profile).record, 0, heading)
    assert (column and column.field.path) == path


@pytest.mark.parametrize("name", built_in_names())
def test_every_field_has_a_heading_of_its_own(name):
    profile = built_in(name)
    for group in Headings(profile, {}, None).groups:
        for field in group.leaves.values():
            assert column_of(group, 0, heading_of(profile, group, field)).field is field


@pytest.mark.parametrize(
    ("headings", "cells"),
    [
        ("人物類別,人名,職稱", "主持人|主講人,甲某|乙某,|院長"),
        ("人物類別1,人名1,職稱1,人物類別2,人名2,職稱2", "主持人,甲某,,主講人,乙某,院長"),
        ("人名2,人名1,職稱2,人物類別1,人物類別2", "乙某,甲某,院長,主持人,主講人"),
        ("類別,人名,職稱,類別,人名,職稱,類別,人名,職稱", "主持人,甲某,,主講人,乙某,院長,,,"),
        ("類別,人名,類別2,人名2,職稱2", "主持人,甲某,主講人,乙某,院長"),
    ],
)
def test_bars_numbered_columns_and_repeated_headings_mean_the_same(load, stored, headings, cells):
    load("sinica-events", f"{BASE},{headings}\n{VALUES},{cells}\n")
    assert stored("sinica-events")["2006-08-001"]["people"] == [
        {"role": "主持人", "name": "甲某"},
        {"role": "主講人", "name": "乙某", "job": "院長"},
    ]


def test_a_comma_splits_no_name_and_nothing_splits_a_title(load, stored):
    load("things", 'id,title,creator\na,"甲、乙; 丙|丁","Clarke, Alec; 某某（甲、乙）"\n')
    record = stored("things")["a"]
    assert (record["title"], record["creator"]) == ("甲、乙; 丙|丁", ["Clarke, Alec", "某某（甲、乙）"])


@pytest.mark.parametrize("blank", [" ", "\u3000"])
def test_a_parallel_cell_of_white_space_is_empty(load, blank):
    report = load(
        "sinica-events",
        f"{BASE},人物類別,人名,職稱\n{VALUES},主持人|主講人,甲某|乙某,{blank}\n",
        dry_run=True,
    )
    assert (report.added, report.problems) == (1, [])


@pytest.mark.parametrize(
    ("cells", "people"),
    [
        ("主講人,甲某、乙某,教授、研究員", [("主講人", "甲某", "教授"), ("主講人", "乙某", "研究員")]),
        ("主持人、主講人,甲某、乙某,教授", [("主持人", "甲某", "教授"), ("主講人", "乙某", "教授")]),
        ("主講人,甲某,教授、所長", [("主講人", "甲某", "教授、所長")]),
    ],
)
def test_names_in_one_cell_share_a_detail_or_take_one_each(load, stored, cells, people):
    load("sinica-events", f"{BASE},人物類別,人名,職稱\n{VALUES},{cells}\n")
    assert [tuple(row.values()) for row in stored("sinica-events")["2006-08-001"]["people"]] == people
