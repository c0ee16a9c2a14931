import pytest

CHINESE = "講題,人名\n許功蓋的演講,會育院\n"


@pytest.mark.parametrize("codec", ["utf-8", "utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be"])
@pytest.mark.parametrize("mark", ["", "\ufeff"])
def test_unicode_is_read_without_a_word(desk, codec, mark):
    assert desk.records(f"{mark}講題,人名\n一𠀋本上,王\n".encode(codec)) == [
        {"講題": "一𠀋本上", "人名": "王"}
    ]
    assert not desk.warnings


@pytest.mark.parametrize(
    ("codec", "name", "title"),
    [
        ("cp950", "Big5", "許功蓋與會育院"),
        ("cp950", "Big5", "台灣原住民詩歌之夜"),
        ("cp950", "Big5", "李遠哲"),
        ("gb18030", "GB18030", "台湾原住民诗歌之夜"),
        ("gb18030", "GB18030", "台灣原住民詩歌之夜𠀋"),
        ("cp1252", "Windows-1252", "Mélanie’s café"),
        ("gb18030", "GB18030", "Los Ángeles"),
        ("cp1252", "Windows-1252", "Müller"),
        ("cp1252", "Windows-1252", "“Coração” – 20°C"),
        ("cp932", "Shift_JIS", "台湾の映画について"),
    ],
)
def test_short_legacy_file_is_read_with_one_warning(desk, codec, name, title):
    assert desk.records(f"id,title\n1,{title}\n".encode(codec)) == [{"id": "1", "title": title}]
    assert name in desk.warning.message


def test_known_headers_settle_what_the_characters_leave_open(desk):
    assert desk.records("日期\n2009\n".encode("gb18030")) == [{"日期": "2009"}]


def test_file_of_uncertain_encoding_is_refused_with_each_reading(desk):
    content = "id,title\n1,北京\n".encode("gb18030")
    message = desk.refusal(content).message
    assert '--encoding GB18030: "北京"' in message
    assert '--encoding Big5: "控儔"' in message
    assert desk.records(content, encoding="GB18030") == [{"id": "1", "title": "北京"}]
    assert not desk.warnings


@pytest.mark.parametrize(("codec", "title"), [("cp1251", "История кино"), ("mac-roman", "café société")])
def test_other_encodings_must_be_named(desk, codec, title):
    content = f"id,title\n1,{title}\n".encode(codec)
    assert "--encoding" in desk.refusal(content).message
    assert desk.records(content, encoding=codec)[0]["title"] == title


def test_hkscs_beside_windows_big5(desk):
    content = CHINESE.encode("cp950") + "深水埗".encode("big5hkscs") + ",碁‧€\n".encode("cp950")
    assert desk.records(content, encoding="big5")[1] == {"講題": "深水埗", "人名": "碁‧€"}
    assert "Line 3" in desk.warning.message


@pytest.mark.parametrize("encoding", [None, "utf-8"])
def test_broken_byte_in_utf8_is_refused_at_its_line(desk, encoding):
    message = desk.refusal(CHINESE.encode() + "多媒體".encode()[:-1] + b",x\n", encoding=encoding).message
    assert 'Line 3 has bytes that are not UTF-8, after "多媒"' in message


def test_legacy_text_far_into_the_file_is_found(desk):
    content = b"id,title\n" + (b"1," + b"x" * 500 + b"\n") * 3000 + "2,台灣原住民詩歌之夜".encode("cp950")
    assert desk.records(content)[-1]["title"] == "台灣原住民詩歌之夜"


def test_wrong_option_does_not_garble_utf8(desk):
    assert desk.records(CHINESE, encoding="cp1252")[0]["人名"] == "會育院"
    assert "in UTF-8" in desk.warning.message


@pytest.mark.parametrize("encoding", ["klingon", "base64"])
def test_unknown_encoding_is_refused(desk, encoding):
    assert "is not an encoding" in desk.refusal(CHINESE, encoding=encoding).message


@pytest.mark.parametrize(
    ("title", "said"),
    [
        ("cafÃ©", '"é"'),
        ("Itâ€™s", '"’"'),
        ("多媒體".encode().decode("latin-1"), '"多媒體"'),
        ("台灣原住民詩歌".encode("cp950").decode("cp1252"), '"台灣原住民詩歌"'),
        ("多\ufffd體", "lost"),
        ("????", "lost"),
        ("#REF!", "spreadsheet error"),
    ],
)
def test_spoilt_text_is_kept_with_a_warning_at_its_cell(desk, title, said):
    assert desk.records(f"id,title\n1,{title}\n")[0]["title"] == title
    assert (desk.warning.row, desk.warning.column) == (2, "title")
    assert said in desk.warning.message


@pytest.mark.parametrize(
    "title", ["São Paulo", "«été\xa0»", "Spaß…", "IRMÃ", "季·拉黑子", "Why?", "Reel #1", "CAFÉ’S"]
)
def test_sound_text_draws_no_warning(desk, title):
    assert desk.records(f"id,title\n1,{title}\n")[0]["title"] == title
    assert not desk.warnings


def test_warnings_about_spoilt_cells_are_counted_after_the_first_twenty(desk):
    desk.rows("id,title\n" + "1,\ufffd\n" * 100)
    assert len(desk.warnings) == 21
    assert desk.warnings[-1].message.startswith("80 more")


def test_character_that_saving_as_big5_lost_is_reported(desk):
    desk.rows("人名,講題\n王瑷玲,你是誰?\n".encode("cp950", "replace"), encoding="big5")
    assert (desk.warning.column, desk.warning.value) == ("人名", "王?玲")
