"""Whatever a cell holds, a parser gives a well-formed value or refuses it with a message."""

import re
from contextlib import suppress

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from lxml import etree

from reelgraph.catalog.dates import span
from reelgraph.loaders.values import Unreadable
from reelgraph.loaders.values.dates import day_order, read_date
from reelgraph.loaders.values.durations import read_duration
from reelgraph.loaders.values.lists import join_parallel, split_list, split_parallel
from reelgraph.loaders.values.numbers import read_decimal, read_flag, read_integer
from reelgraph.loaders.values.text import as_text, without_forbidden
from reelgraph.loaders.values.timecodes import read_rate, read_timecode

pytestmark = pytest.mark.slow

seeded = settings(derandomize=True, database=None, deadline=None, max_examples=300)


def made_of(pieces, most=8):
    return st.lists(st.sampled_from([*pieces.split(), " ", "\n"]), max_size=most).map("".join)


DATE_PIECES = (
    "1968 2009 197 98 22 06 6 00 - / . ~ ? % .. – X s 年 月 日 年代 至 民國 光緒 前 十 九 約 c. July ( )"
)
LENGTH_PIECES = "0 1 00 30 75 1900-01-03 : ; . , e- h min 分 秒 半 十 PT H S AM ' \" / ² ٣"
LIST_PIECES = "a 甲 | ｜ \\ ; 、 , ( ） [ ] 「 」 [# #] # &amp; & http://a"

any_text = st.text(st.characters(exclude_categories=[]))
cells = st.one_of(
    made_of(DATE_PIECES),
    made_of(LENGTH_PIECES),
    any_text,
    st.integers() | st.floats() | st.booleans() | st.dates() | st.datetimes() | st.times() | st.timedeltas(),
)
DECIMAL = re.compile(r"(0|[1-9][0-9]*)(\.[0-9]*[1-9])?")


@seeded
@given(made_of(DATE_PIECES, 5) | cells, st.booleans(), st.sampled_from([None, "dmy", "mdy"]))
def test_a_date_has_a_span_and_reads_back(cell, minguo, order):
    assert day_order(cell) in (None, "dmy", "mdy")
    try:
        edtf = read_date(cell, minguo=minguo, order=order)
    except Unreadable:
        return
    if edtf is not None:
        first, last = span(edtf).first, span(edtf).last
        assert (first or last) <= (last or first)
        assert read_date(edtf, minguo=False) == read_date(edtf, minguo=True) == edtf


@seeded
@given(cells, st.booleans())
def test_a_length_is_canonical_seconds(cell, minutes):
    with suppress(Unreadable):
        assert DECIMAL.fullmatch(read_duration(cell, minutes=minutes))


@seeded
@given(cells, st.sampled_from(["25", "29.97", "60", "12.5"]))
def test_a_position_is_canonical_seconds(cell, rate):
    with suppress(Unreadable):
        assert DECIMAL.fullmatch(read_timecode(as_text(cell), rate))


@pytest.mark.parametrize("read", [read_integer, read_decimal, read_rate, read_flag])
@seeded
@given(cells)
def test_a_number_or_flag_reads_back(read, cell):
    try:
        value = read(cell)
    except Unreadable:
        return
    assert read(value) == value


@seeded
@given(cells)
def test_clean_text_goes_into_xml(cell):
    element = etree.Element("title")
    element.text = text = without_forbidden(as_text(cell))
    assert (etree.fromstring(etree.tostring(element)).text or "") == text


@seeded
@given(made_of(LIST_PIECES, 14) | any_text, st.booleans())
def test_a_list_splits_once_and_for_all(text, commas):
    values = split_list(text, commas=commas)
    assert all(split_list(value, commas=commas) == [value] for value in values)
    assert split_list("|".join(values), commas=commas) == values


@seeded
@given(st.lists((made_of("a | ｜ \\") | any_text).map(as_text), min_size=1, max_size=4))
def test_parallel_cells_read_back(members):
    assert split_parallel(join_parallel(members)) == members
