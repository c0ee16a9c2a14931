"""The time now, and the days that a stored date covers.

Dates are stored in the Extended Date/Time Format (EDTF).
"""

from calendar import monthrange
from dataclasses import dataclass
from datetime import UTC, date, datetime, timedelta, timezone
from functools import lru_cache
from typing import Literal

TAIWAN = timezone(timedelta(hours=8))
"""The zone of every day that a record names, and of every time that staff are shown."""


def utc_now() -> str:
    return datetime.now(UTC).strftime("%Y-%m-%dT%H:%M:%SZ")


def today() -> date:
    return datetime.now(TAIWAN).date()


@dataclass(frozen=True, slots=True)
class Span:
    """``first`` and ``last`` are None at an open end. A decade or an interval has no XML Schema literal."""

    first: date | None
    last: date | None
    lexical: str | None = None
    datatype: Literal["date", "gYearMonth", "gYear"] | None = None


@lru_cache(maxsize=65536)
def span(edtf: str) -> Span:
    """The span of a stored date; other text raises ValueError. A ? or ~ does not widen it."""
    start, slash, end = edtf.partition("/")
    if not slash:
        return _single(edtf)
    return Span(None if start == ".." else _single(start).first, None if end == ".." else _single(end).last)


def year(edtf: str) -> int | None:
    """The first year, or None where the start is open."""
    first = span(edtf).first
    return first.year if first else None


def _single(edtf: str) -> Span:
    lexical = edtf.rstrip("~?%")
    if len(lexical) == 4:
        first = date.fromisoformat(f"{lexical.replace('X', '0')}-01-01")
        last = date(int(lexical.replace("X", "9")), 12, 31)
        return Span(first, last) if "X" in lexical else Span(first, last, lexical, "gYear")
    if len(lexical) == 7:
        first = date.fromisoformat(f"{lexical}-01")
        return Span(first, first.replace(day=monthrange(first.year, first.month)[1]), lexical, "gYearMonth")
    day = date.fromisoformat(lexical)
    return Span(day, day, day.isoformat(), "date")
