import csv
import io

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from reelgraph.loaders.readers import guard


def written(rows, **dialect):
    text = io.StringIO()
    csv.writer(text, **dialect).writerows(rows)
    return text.getvalue()


@pytest.mark.parametrize("separator", [",", "\t", ";", "|"])
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_separator_and_line_ends_come_from_the_content(desk, sample, separator, line_end):
    text = written(sample, delimiter=separator).replace("\r\n", line_end)
    rows = desk.rows(text, "batch.xls")
    assert [list(rows[0].columns), *(row.cells for row in rows)] == sample
    assert [row.number for row in rows] == list(range(2, len(sample) + 1))
    assert all(row.columns is rows[0].columns for row in rows)
    assert not desk.warnings


@pytest.mark.parametrize(
    ("text", "title"),
    [
        ("sep=;\r\nid;title\r\n1;a,b\r\n", "a,b"),
        ("id,title\n1,a\n\x1a", "a"),
        ("id,title\n1,a\x1a", "a"),
        ("id,title\n1,a\0b\x0b\n", "a\0b\x0b"),
        ("id,title\n1,a\u2028b\n", "a\u2028b"),
        ("id,title\n1, a \n", " a "),
        ('id, title\n1, "a, b"\n', "a, b"),
        ('id,title\n1,7" reel\n', '7" reel'),
        ('id,title\n1,"Formosa" revisited\n', '"Formosa" revisited'),
        ('id,title\n1,"a, ""b"", c"\n', 'a, "b", c'),
        ("id,title\n1,'Tis\n", "'Tis"),
        ("id,title\n1,'=1+1\n", "=1+1"),
        ("id,title\n1\n", ""),
    ],
)
def test_cells_are_given_as_typed(desk, text, title):
    (row,) = desk.rows(text)
    assert (row.number, row.columns, row.cells) == (2, ("id", "title"), ["1", title])


def test_one_column_is_not_split_at_marks_in_its_values(desk):
    assert desk.records("title\na|b\nc|d\ne|f\n") == [{"title": "a|b"}, {"title": "c|d"}, {"title": "e|f"}]


@pytest.mark.parametrize("rest", ["3,c\n", '3,"c"\n4,d\n'])
def test_unclosed_quote_is_refused_at_its_row(desk, rest):
    problem = desk.refusal(f'id,title\n1,"a\nb"\n2,"open\n{rest}')
    assert problem.row == 3
    assert 'not closed in ""open"' in problem.message


@settings(derandomize=True, deadline=None, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(st.text("'=+-@\t\r\n\", a", max_size=6))
def test_guarded_text_reads_back_unchanged(desk, text):
    assert not guard(text).startswith(tuple("=+-@\t\r"))
    assert desk.records(written([["id", "title"], ["1", guard(text)]])) == [{"id": "1", "title": text}]


def test_large_file_is_streamed_with_progress(desk):
    path = desk.write("big.csv", "id,title\r\n" + f'1,"{"影" * 300}\r\n片"\r\n' * 5000)
    rows = desk.stream(path)
    next(rows)
    assert desk.shares[-1] < 0.5
    assert {row.cells[1] for row in rows} == {"影" * 300 + "\r\n片"}
    assert desk.shares == sorted(desk.shares)
    assert desk.shares[-1] == 1


def test_cell_past_the_limit_is_refused(desk):
    assert len(desk.records(f"id,title\n1,{'x' * 2_000_000}\n")[0]["title"]) == 2_000_000
    problem = desk.refusal(f"id,title\n1,{'x' * 2_000_001}\n")
    assert (problem.row, "2,000,000" in problem.message) == (2, True)


@pytest.mark.parametrize(
    ("name", "count", "width"),
    [("trove-oral-histories", 78, 22), ("latah-oral-histories", 532, 34), ("cultural-memory-bank", 2619, 11)],
)
def test_public_batches(desk, shared, name, count, width):
    rows = desk.rows(shared / "public-data" / f"{name}.csv")
    assert (len(rows), {len(row.cells) for row in rows}) == (count, {width})
