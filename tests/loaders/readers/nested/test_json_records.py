import pytest

A, B = '{"id": 1, "title": "a"}', '{"id": 2, "title": "b"}'


@pytest.mark.parametrize(
    "text",
    [
        f"[{A}, {B}]",
        f"```json\n// by hand\n[{A}, // first\n{B},\n]\n```",
        f"{A}\r\n{B}\r\n\x1a",
        f"{A}{B}".replace(",", ",\n"),
        f'{{"records": [{A}, {B}]}}',
        f'{{"title": "Export", "meta": {{"date": "2020"}}, "records": [{A}, {B}]}}',
        f'{{"total": 2, "films": [{A}, {B}]}}',
        f'{{"response": {{"docs": [{A}, {B}]}}}}',
        f'{{"@context": {{"title": "dc:title"}}, "@graph": [{A}, {B}]}}',
        f'{{"x": {A}, "y": {B}}}',
        f'{{"films": {{"x": {A}, "y": {B}}}}}',
        '{"id": {"0": 1, "1": 2}, "title": {"0": "a", "1": "b"}}',
        '[["id", "title"], [1, "a"], [2, "b"]]',
        '{"columns": ["id", "title"], "data": [[1, "a"], [2, "b"]]}',
    ],
)
def test_records_are_found_in_any_wrapper(desk, text):
    rows = desk.rows(text, "batch.txt")
    assert [(row.columns, row.cells) for row in rows] == [
        (("id", "title"), ["1", "a"]),
        (("id", "title"), ["2", "b"]),
    ]
    assert rows[0].columns is rows[1].columns


def test_object_keyed_by_id_gives_keys(desk):
    assert [(row.number, row.key) for row in desk.rows(f'{{"x": {A}, "y": {B}}}')] == [(1, "x"), (2, "y")]


def test_json_lines_are_numbered_by_line(desk):
    assert [row.number for row in desk.rows(f"{A}\n\n{B}\n")] == [1, 3]
    assert "line 3, column" in desk.refusal(f'{A}\n{B}\n{{"id": }}\n').message


@pytest.mark.parametrize(
    ("members", "pairs"),
    [
        ('"subject": ["a", "b"]', [("subject", "a"), ("subject", "b")]),
        ('"subject": [], "date": null, "id": NaN', [("subject", ""), ("date", ""), ("id", "")]),
        ('"title": "http://a,]",', [("title", "http://a,]")]),
        ('"title": "a", "title": "b"', [("title", "a"), ("title", "b")]),
        ('"id": [1.10, 12345678901234567890123]', [("id", "1.10"), ("id", "12345678901234567890123")]),
        ('"title": [{"@value": "a", "@language": "en"}, "b"]', [("title@en", "a"), ("title", "b")]),
        ('"title": {"zh-TW": "甲", "en": "a"}', [("title@zh-TW", "甲"), ("title@en", "a")]),
        (
            '"title": "a\tb\\u0000 \\ud840\\udc0b \\ud840", "id": true',
            [("title", "a\tb\0 𠀋 \ufffd"), ("id", True)],
        ),
    ],
)
def test_members_become_cells(desk, members, pairs):
    assert desk.pairs(f"{{{members}}}") == [pairs]


def test_nested_objects_become_parts_of_one_record(desk):
    (row,) = desk.rows(
        f'{{"id": "f", "scenes": [{{"id": "s", "title": "t", "shots": [{A}, {B}]}}], "tape": {A}}}'
    )
    assert row.cells == ["f"]
    assert [shot.cells for shot in row.parts["scenes"][0].parts["shots"]] == [["1", "a"], ["2", "b"]]
    assert row.parts["tape"][0].columns == ("id", "title")


@pytest.mark.parametrize(
    ("text", "said"),
    [
        (f"[{A},\n{B}", "line 2"),
        (f'[{A}, "b"]', "not a record"),
        ("[]", "no records"),
        ('{"records": []}', "no records"),
        ("[" * 100_000, "nested"),
        ('{"id": 1, "x":' * 100 + "1" + "}" * 100, "nested"),
        (f'{{"title": "{"x" * 2_000_001}"}}', "longer than the limit"),
    ],
    ids=range(7),
)
def test_refusals(desk, text, said):
    assert said in desk.refusal(text, "batch.json").message


def test_unknown_members_are_still_named(desk):
    assert desk.pairs('{"foo": 1, "bar": [2, 3]}') == [[("foo", "1"), ("bar", "2"), ("bar", "3")]]
