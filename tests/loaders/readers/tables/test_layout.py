import csv
import io

import pytest

from reelgraph.loaders.readers import Reading, read


def test_titles_and_empty_rows_and_columns_are_passed_over(desk):
    rows = desk.rows("典藏清單,,,\n\n,id,,title,\n,1,,a,\n, ,,,\n,2,,b,\n")
    assert [(row.number, row.columns, row.cells) for row in rows] == [
        (4, ("id", "title"), ["1", "a"]),
        (6, ("id", "title"), ["2", "b"]),
    ]
    assert not desk.warnings


def test_cells_above_the_header_are_reported(desk):
    assert desk.records("Date,2020-01-01\nid,title,creator\n1,a,b\n") == [
        {"id": "1", "title": "a", "creator": "b"}
    ]
    assert desk.warning.row == 1


def test_title_and_header_repeated_in_the_body_are_skipped(desk):
    text = "List\nid,title\n1,a\nList\n\ufeffid,title\n2,b\ntitle,id\nc,3\n"
    assert desk.records(text) == [
        {"id": "1", "title": "a"},
        {"id": "2", "title": "b"},
        {"id": "3", "title": "c"},
    ]


@pytest.mark.parametrize(
    "header",
    [
        "講題,人物資訊,,日期\n,類別,人名,\n",
        "講題,人物資訊,人物資訊,日期\n講題,類別,人名,日期\n",
        "清單,,,\n講題,人物資訊,,日期\n,類別,人名,\n",
    ],
)
def test_two_row_header_is_joined(desk, header):
    assert desk.records(f"{header}a,b,c,d\n") == [
        {"講題": "a", "人物資訊 / 類別": "b", "人物資訊 / 人名": "c", "日期": "d"}
    ]


def test_rules_fences_and_totals_are_not_records(desk):
    rows = desk.rows("```csv\ntitle,creator,id\n---,---,---\nTotal,a,1\n合計,,1\n```\n")
    assert [row.cells for row in rows] == [["Total", "a", "1"]]
    assert desk.warning.row == 5


def test_header_given_again_in_english(desk):
    assert desk.records("講題,日期\nTitle,Date\na,b\n") == [{"講題": "a", "日期": "b"}]
    assert desk.warning.row == 2


@pytest.mark.parametrize(
    "text",
    [
        "title,id,other\nTitle 1,1,x\nTitle 2,2,y\nTitle 3,3,z\n",
        "title,id\nDate,1\nLanguage,2\nSubject,3\n",
        "title,creator,creator\nTitle 1,Creator 1,Creator 2\nb,c,d\ne,f,g\n",
        "title\nDate\nLanguage\nSubject\n",
        "角色,姓名\n主辦單位,a\n出版者,b\n著錄者,c\n",
    ],
)
def test_values_that_look_like_headers_stay_values(desk, text):
    assert [row.cells for row in desk.rows(text)] == [line.split(",") for line in text.splitlines()[1:]]


def test_cells_beyond_the_header_are_named(desk):
    rows = desk.rows("id,title\n" + "1,a\n" * 60 + "2,b,,c\n")
    assert (rows[-1].columns, rows[-1].cells) == (("id", "title", "column 4"), ["2", "b", "c"])
    assert desk.warning.row == 62


def test_first_plausible_row_is_the_header_when_none_is_known(desk):
    assert desk.records("A list\nfoo,bar,baz\n1,2,3\n4,Title,6\n")[0] == {"foo": "1", "bar": "2", "baz": "3"}


@pytest.mark.parametrize("text", ["", "\ufeff", "\n\n", "id,title\n", "id,title\n,\n"])
def test_file_without_records_is_refused(desk, text):
    problem = desk.refusal(text)
    assert (problem.file, "no records" in problem.message) == ("batch.csv", True)


@pytest.mark.parametrize("headed", [True, False])
def test_transposed_sample_gives_the_same_records(desk, sample, headed):
    text = io.StringIO()
    heading = [["欄位名稱", *(f"範例 {number}" for number in range(1, len(sample)))]] * headed
    csv.writer(text).writerows([["表一、範例表"], *heading, *zip(*sample, strict=True)])
    rows = desk.rows(text.getvalue())
    assert [list(rows[0].columns), *(row.cells for row in rows)] == sample
    assert [row.number for row in rows] == list(range(2, len(sample) + 1))


def test_transposed_groups_repeat_their_labels(desk):
    text = "欄位名稱,,欄位值\n講題,,a\n人物資訊,類別,主持人\n,人名,b\n人物資訊,類別,主講人\n,人名,c\n日期,,\n"
    assert desk.pairs(text) == [
        [
            ("講題", "a"),
            ("人物資訊 / 類別", "主持人"),
            ("人物資訊 / 人名", "b"),
            ("人物資訊 / 類別", "主講人"),
            ("人物資訊 / 人名", "c"),
            ("日期", ""),
        ]
    ]


def test_transposed_record_over_two_columns_with_continuation_rows(desk):
    text = (
        "欄位名稱,,範例 1,,範例 2\n標題,,a,,b\n著作者,角色,策劃主持,主辦單位,演出\n,姓名,甲,乙,丁\n,,丙,,\n"
        "欄位名稱,,範例 1,,範例 2\n日期,,1999,,2000\n"
    )
    first, second = desk.rows(text)
    assert first.columns == ("標題", *["著作者 / 角色"] * 2, *["著作者 / 姓名"] * 2, "日期")
    assert (first.number, first.cells) == (3, ["a", "策劃主持", "主辦單位", "甲\n丙", "乙", "1999"])
    assert (second.number, second.cells) == (5, ["b", "演出", "", "丁", "", "2000"])


def test_transposed_guidance_and_section_rows_are_not_records(desk):
    text = "欄位名稱,著錄規範,範例\n資料表 A：後設資料,,\n講題,英文可省略,a\n日期,,b\n地點,城市,\n"
    assert desk.records(text) == [{"講題": "a", "日期": "b", "地點": ""}]


def test_transposed_tables_one_below_another(desk):
    text = "範例一\n欄位名稱,例子\n講題,a\n日期,b\n\n範例二\n欄位名稱,例子\n講題,c\n日期,d\n"
    assert desk.records(text) == [{"講題": "a", "日期": "b"}, {"講題": "c", "日期": "d"}]


@pytest.mark.parametrize(
    "text",
    ["基本,,人物,\n講題,日期,類別,人名\na,b,c,d\n", "基本,講題,a\n,日期,b\n人物,類別,c\n,人名,d\n"],
)
def test_group_that_is_no_part_of_a_name_is_dropped(desk, text):
    columns = ("講題", "日期", "人物 / 類別", "人物 / 人名")
    (row,) = read([desk.write("a.csv", text)], Reading(columns.__contains__, desk.warnings.append))
    assert (row.columns, row.cells) == (columns, ["a", "b", "c", "d"])


@pytest.mark.parametrize("text", ["講題,人名,人名\na,b,c\n", "講題,,人名\na,b,c\n"])
def test_first_record_is_no_subheading_where_any_subheading_would_be_known(desk, text):
    reading = Reading(lambda name: name.startswith(("講題", "人名")), desk.warnings.append)
    assert [row.cells for row in read([desk.write("a.csv", text)], reading)] == [["a", "b", "c"]]
