"""Reads a search from its address. Whatever cannot be read is a 400 that names the parameter."""

import re
from collections.abc import Collection
from itertools import zip_longest
from typing import NamedTuple, TypeVar, cast

from flask import abort, request

from reelgraph.catalog.dates import Span, span
from reelgraph.catalog.problem import Message
from reelgraph.catalog.search.facets import FACETS
from reelgraph.catalog.search.fields import COMMON, own_fields, profiles_in
from reelgraph.catalog.search.request import OPERATORS, Search, SearchCondition
from reelgraph.catalog.search.results import SORTS
from reelgraph.catalog.search.words import LONGEST_WORD, words_of
from reelgraph.loaders.values import Unreadable
from reelgraph.loaders.values.dates import read_date
from reelgraph.server.web.context import snapshot

MOST_CHARACTERS, MOST_WORDS, MOST_FILTERS = 2000, 200, 100
MOST_CONDITIONS = 200
PAGE_SIZE, LARGEST_PAGE = 20, 1000
Choice = TypeVar("Choice", bound=str)


class ConditionLine(NamedTuple):
    """A condition as it stands in the form, where it may be blank or wrong."""

    op: str = "and"
    field: str = "any"
    text: str = ""


def lines() -> list[ConditionLine]:
    """The first ``op``, ``field`` and ``text`` are one line, the second the next, and so on."""
    given = list(zip_longest(*map(request.args.getlist, ConditionLine._fields), fillvalue=""))
    if len(given) > MOST_CONDITIONS:
        abort(
            400,
            Message("There are too many conditions. Use at most {conditions}.", conditions=MOST_CONDITIONS),
        )
    return [ConditionLine(op.lower() or "and", field or "any", text.strip()) for op, field, text in given]


def asked_search() -> Search:
    text, filled = request.args.get("q", "").strip(), [line for line in lines() if line.text]
    texts = [text, *(line.text for line in filled)]
    if sum(map(len, texts)) > MOST_CHARACTERS or sum(len(words_of(each)) for each in texts) > MOST_WORDS:
        abort(
            400,
            Message(
                "The search is too long. Use at most {words} words and {characters} characters.",
                words=MOST_WORDS,
                characters=MOST_CHARACTERS,
            ),
        )
    if any(len(word.letters) > LONGEST_WORD for each in texts for word in words_of(each)):
        abort(
            400,
            Message(
                "A word of the search is too long. Use at most {characters} characters between spaces.",
                characters=LONGEST_WORD,
            ),
        )
    sort = one_of("sort", request.args.get("sort") or "relevance", SORTS)
    return Search(text, tuple(map(_condition, filled)), _filters(), sort)


def one_of(parameter: str, given: str, choices: Collection[Choice]) -> Choice:
    if given not in choices:
        abort(
            400,
            Message(
                '{parameter}: "{value}" is not known. Give one of: {choices}.',
                parameter=parameter,
                value=given[:80],
                choices=", ".join(choices),
            ),
        )
    return cast(Choice, given)


def number(parameter: str, default: int, largest: int, given: str = "") -> int:
    text = given or request.args.get(parameter) or str(default)
    if not (re.fullmatch("[0-9]{1,9}", text) and 1 <= int(text) <= largest):
        abort(
            400,
            Message(
                '{parameter}: "{value}" is out of range. Give a whole number from 1 to {largest}.',
                parameter=parameter,
                value=text[:80],
                largest=largest,
            ),
        )
    return int(text)


def _filters() -> tuple[tuple[str, str], ...]:
    filters = dict.fromkeys(
        (facet, _value(facet, value)) for facet in FACETS for value in request.args.getlist(facet) if value
    )
    if len(filters) > MOST_FILTERS:
        abort(400, Message("There are too many filters. Use at most {filters}.", filters=MOST_FILTERS))
    return tuple(filters)


def _value(facet: str, given: str) -> str:
    """A node may be given by its IRI or by its path. One that no record names finds nothing."""
    if facet == "collection":
        return one_of(facet, given, snapshot().counts)
    return str(number(facet, 0, 9999, given)) if facet == "year" else given.removeprefix(snapshot().base)


def _condition(line: ConditionLine) -> SearchCondition:
    fields = {
        name: field for profile in profiles_in(snapshot()) for name, field in own_fields(profile).items()
    }
    if line.field not in fields:
        one_of("field", line.field, COMMON)
    is_date = line.field == "date" or (line.field in fields and fields[line.field].type == "date")
    return SearchCondition(
        line.field, line.text, one_of("op", line.op, OPERATORS), _days(line.text) if is_date else None
    )


def _days(text: str) -> Span:
    """Any date or range that a batch may hold, or two with ``..`` between them, of which one may be left out."""
    start, dots, end = text.partition("..")
    first, last = (
        _span(side) if side.strip(" /") else Span(None, None) for side in (start, end if dots else start)
    )
    if first.first and last.last and first.first > last.last:
        abort(400, Message('"{value}" ends before it begins. Put the earlier date first.', value=text[:80]))
    return Span(first.first, last.last)


def _span(text: str) -> Span:
    try:
        edtf = read_date(text.strip(" /"), minguo=True)
    except Unreadable:
        edtf = None
    if not edtf:
        abort(
            400,
            Message(
                '"{value}" is not a date. Write one like 2006 or 2006-07-03, or a range like 1999..2006-07.',
                value=text[:80],
            ),
        )
    return span(edtf)
