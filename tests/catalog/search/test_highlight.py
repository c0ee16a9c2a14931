import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from reelgraph.catalog.model.profile_file import built_in
from reelgraph.catalog.model.record import Part, Value
from reelgraph.catalog.search.highlight import Highlighter
from reelgraph.catalog.search.matching import Sought
from reelgraph.catalog.search.words import words_of


def highlighter(query, profile="dublin-core", field="simple"):
    return Highlighter(built_in(profile), [Sought(field, word) for word in words_of(query)])


def bracketed(pieces):
    return "".join(f"[{text}]" if marked else text for text, marked in pieces)


@pytest.mark.parametrize(
    ("query", "field", "expected"),
    [
        ("台湾 文学", "description", "[臺灣]的[文學]，中文，學生"),
        ("semenaya", "description", "[ＳＥＭＥＮＡＹＡ] ta"),
        ("cafe", "description", "un [Cafe\u0301]!"),
        ("strasse 5", "description", "ﬁne [Straße] [5] 55"),
        ("farm", "description", "[Farming], not unfarmed"),
        ("farm", "title", "[Farming], not un[farm]ed"),
        ("季·拉黑子", "description", "講師[季．拉黑子]"),
        ("(", "title", "之夜[（]上）"),
        ("tape", "format", "tape"),
    ],
)
def test_marks_fall_on_the_text_as_it_was_typed(query, field, expected):
    text = expected.replace("[", "").replace("]", "")
    assert bracketed(highlighter(query).marked(field, text)) == expected


@pytest.mark.parametrize(
    ("query", "text", "expected"),
    [
        ("小米", "山" * 200 + "小米" + "海" * 200, "…" + "山" * 24 + "[小米]" + "海" * 64 + "…"),
        (
            "rice",
            "wheat " * 50 + "rice" + " barley" * 50,
            "…" + "wheat " * 7 + "[rice]" + " barley" * 18 + "…",
        ),
    ],
)
def test_a_long_text_is_cut_around_its_first_mark(query, text, expected):
    [excerpt] = highlighter(query).excerpts(Part({"description": [Value(text, text)]}))
    assert bracketed(excerpt.pieces) == expected


def test_an_excerpt_knows_its_segment(samples):
    with samples.snapshot() as snapshot:
        film = snapshot.record("taiwan-film", "F001")
    excerpts = highlighter("背簍 穀倉", "taiwan-film", "any").excerpts(film.content)
    assert [each.segment for each in excerpts] == [("video-S3", "47"), ("transcripts-T3", "55.5")]


@settings(derandomize=True, deadline=None, max_examples=150)
@given(st.text(min_size=1, max_size=30), st.integers(0, 29), st.integers(1, 5))
def test_any_piece_of_a_title_is_marked_and_no_text_is_lost(title, start, length):
    query = title[start % len(title) :][:length]
    pieces = highlighter(query).marked("title", title)
    assert "".join(piece.text for piece in pieces) == title
    assert any(piece.marked for piece in pieces) == bool(query.strip())
