import pytest

KEY = "2006-01-001"
EVENT = {
    "活動類別": "知識饗宴",
    "場次": "001",
    "講題": "虛構的講座",
    "日期": "2006-02-22",
    "地點": "其他",
    "主辦單位": "秘書組",
    "人物類別": "主持人|主講人",
    "人名": "甲某|乙某",
    "職稱": "院長|研究員",
    "播放時間總長度": "1:00:05",
    "影音光碟數量": "1",
    "著錄者": "舊系統",
    "著錄日期": "2009-02-26",
}


@pytest.fixture
def update(load, stored):
    load("sinica-events", [EVENT])

    def update(**cells):
        report = load("sinica-events", [{"典藏號": KEY, **cells}], update=True, author="editor")
        assert [str(problem) for problem in report.problems] == []
        return stored("sinica-events")[KEY]

    return update


def people(record):
    return [tuple(row.get(name) for name in ("role", "name", "job")) for row in record.get("people", ())]


def test_columns_that_the_file_lacks_stay(update, stored):
    before = stored("sinica-events")[KEY]
    after = update(講題="新題")
    assert after == before | {"title": "新題", "revised_by": "editor", "revised_on": after["revised_on"]}
    assert (after["catalogued_by"], after["catalogued_on"]) == ("舊系統", "2009-02-26")


def test_an_empty_cell_clears(update):
    assert "length" not in update(播放時間總長度="")


def test_generated_values_follow(update):
    assert update(影音光碟數量="2")["discs"] == [f"{KEY}-01", f"{KEY}-02"]


def test_an_update_that_changes_nothing_is_not_stamped(update):
    assert "revised_by" not in update(講題=EVENT["講題"], 著錄者="", 修改者="")


def test_a_migrated_revision_stamp_is_kept(update):
    record = update(講題="新題", 修改者="舊系統", 修改日期="2010-01-01")
    assert (record["revised_by"], record["revised_on"]) == ("舊系統", "2010-01-01")
    assert update(講題="又一題", 修改者="舊系統", 修改日期="2010-01-01")["revised_by"] == "editor"


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        ({"人名": "乙某"}, [("主講人", "乙某", "研究員")]),
        ({"人名": "乙某|甲某"}, [("主講人", "乙某", "研究員"), ("主持人", "甲某", "院長")]),
        ({"人名": "甲某|乙某（阿乙）"}, [("主持人", "甲某", "院長"), ("主講人", "乙某（阿乙）", "研究員")]),
        (
            {"人名": "丙某|甲某|乙某"},
            [(None, "丙某", None), ("主持人", "甲某", "院長"), ("主講人", "乙某", "研究員")],
        ),
        ({"職稱": "|所長"}, [("主持人", "甲某", None), ("主講人", "乙某", "所長")]),
        ({"職稱": ""}, [("主持人", "甲某", None), ("主講人", "乙某", None)]),
        ({"人物類別": "", "人名": "", "職稱": ""}, []),
    ],
)
def test_a_groups_other_columns_stay_with_their_person(update, cells, expected):
    assert people(update(**cells)) == expected


def test_lists_are_replaced_and_never_doubled(load, stored):
    load("things", "id,title,subject,note\na,One,x;y,kept\n")
    for _ in range(2):
        load("things", "id,subject\na,y;z;y\n", update=True)
    assert (stored("things")["a"]["subject"], stored("things")["a"]["note"]) == (["y", "z"], "kept")


def test_an_update_cannot_clear_a_required_field_or_move_a_key(update, load):
    for cells in ({"講題": ""}, {"日期": "2007"}):
        assert load("sinica-events", [{"典藏號": KEY, **cells}], update=True).refused


def test_a_dry_run_shows_each_changed_field(update, run, stored, tmp_path):
    (tmp_path / "u.csv").write_text(f"典藏號,講題,職稱,播放時間總長度\n{KEY},新題,院長|所長,\n")
    assert run("load", "sinica-events", tmp_path / "u.csv", "--update", "--dry-run").stdout.splitlines() == [
        f'{KEY}, 講題: "虛構的講座" → "新題"',
        f'{KEY}, 人物資訊 2 / 職稱: "研究員" → "所長"',
        f'{KEY}, 播放時間總長度: "1:00:05" → (empty)',
        "Dry run of sinica-events: 1 updated. Nothing was loaded.",
    ]
    assert stored("sinica-events")[KEY]["title"] == "虛構的講座"


def test_a_save_over_someone_elses_is_refused(load, catalog):
    load("things", "id,title\na,One\n")
    with catalog.ledger() as ledger:
        opened = ledger.current("things", "a").id
    assert load("things", "id,title\na,Mine\n", update=True, expect_version=opened).updated == 1
    assert load("things", "id,title\na,Yours\n", update=True, expect_version=opened).refused
