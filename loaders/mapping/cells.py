"""Turns cells into the values of a field."""

import re
import unicodedata
from collections.abc import Callable

from reelgraph.catalog.model.profile import AGENT_TYPES, Field, Profile
from reelgraph.catalog.model.record import Value
from reelgraph.catalog.problem import Message
from reelgraph.catalog.terms.naming import HAN, HAS_HAN, uncaptioned
from reelgraph.loaders.row import Cell
from reelgraph.loaders.values import Unreadable
from reelgraph.loaders.values.dates import Order, read_date
from reelgraph.loaders.values.durations import read_duration
from reelgraph.loaders.values.lists import split_list
from reelgraph.loaders.values.numbers import read_decimal, read_flag, read_integer
from reelgraph.loaders.values.text import as_text, without_forbidden
from reelgraph.loaders.values.timecodes import read_rate

_CAPTIONED = AGENT_TYPES | {"keyword"}
_BEFORE_CAPTION = re.compile(f"。\\s*(?=[{HAN}/]{{2,10}}[：:])")
_READERS: dict[str, Callable[[Cell], str]] = {
    "duration": read_duration,
    "minutes": lambda cell: read_duration(cell, minutes=True),
    "integer": read_integer,
    "decimal": read_decimal,
    "rate": read_rate,
    "flag": lambda cell: "true" if read_flag(cell) else "",
}
_SYSTEM_NOTES = ("【系統自動產生】", "【系統預設值】")
"""What a specification's example tables print after a value, which comes along when they are copied."""
SHORTENED = re.compile(r"\d(?:[.,]\d+)?E\+\d\d")
"""A long number, as a spreadsheet saves it in a CSV file."""
SUSPECT_SECONDS = 12 * 3600

OnProblem = Callable[[str, str, bool], None]
"""Takes a message, the value that it is about, and whether it is an error."""


def clean_text(cell: Cell, on_problem: OnProblem) -> str:
    text = as_text(cell)
    if text.endswith(_SYSTEM_NOTES):
        text = text[: text.rindex("【")].rstrip()
    cleaned = without_forbidden(text)
    if cleaned == text:
        return text
    if "_x000D_" not in text:
        on_problem(
            Message("Control characters, which XML forbids, were removed from this value."), cleaned, False
        )
    return as_text(cleaned)


def clean_key(profile: Profile, text: str) -> str:
    """An archive's keys hold no spaces: one in a key is where a line was wrapped."""
    return " ".join(text.split()) if profile.generic else "".join(unicodedata.normalize("NFKC", text).split())


def cut_short(text: str) -> Message:
    return Message(
        '"{value}" is a long number that a spreadsheet has cut short. Format the column as text, and type it again.',
        value=text,
    )


def pieces(field: Field, text: str) -> list[str]:
    if field.split == "none":
        return [text]
    if field.split == "bars":
        parts = text[2:-2].split("#") if text.startswith("[#") and text.endswith("#]") else [text]
        return [piece for part in parts for piece in map(str.strip, part.split("|")) if piece]
    if field.type in _CAPTIONED and "。" in text:
        text = _BEFORE_CAPTION.sub("|", text)
    return split_list(text, commas=field.split == "commas")


def _says_none(text: str) -> bool:
    try:
        return text.casefold() in ("-", "none", "n/a") or not read_flag(text)
    except Unreadable:
        return False


class CellReader:
    """Reads the cells of one record."""

    def __init__(self, profile: Profile, on_problem: OnProblem, cells: Callable[[], str] = str) -> None:
        self.profile, self.on_problem = profile, on_problem
        self._whole_row = cells

    def values(self, field: Field, cell: Cell, language: str = "", order: Order | None = None) -> list[Value]:
        text = clean_text(cell, self.on_problem)
        if not text:
            return []
        if field is self.profile.key:
            return [self._key(text)]
        if field.path == self.profile.access.embargo_until and _says_none(text):
            return []
        if field.type != "date" and field.type not in _READERS:
            named = field.spellings.get
            language = language if field.type == "text" else ""
            return [Value(named(piece, piece), piece, language) for piece in pieces(field, text)]
        given = (
            [(uncaptioned(piece), piece) for piece in pieces(field, text)]
            if isinstance(cell, str)
            else [(cell, text)]
        )
        values = []
        for piece, typed in given:
            if value := self._read(field, piece, typed, order):
                values.append(value)
        return values

    def _key(self, text: str) -> Value:
        key = clean_key(self.profile, text)
        if "E+" in key and SHORTENED.fullmatch(key):
            self.on_problem(cut_short(key), text, True)
        if key != text and not self.profile.generic:
            self.on_problem(
                Message('A key holds no spaces or full-width letters, so this is read as "{key}".', key=key),
                text,
                False,
            )
        return Value(key, key)

    def _read(self, field: Field, cell: Cell, text: str, order: Order | None) -> Value | None:
        try:
            value = self._date(cell, text, order) if field.type == "date" else _READERS[field.type](cell)
        except Unreadable as unreadable:
            if not self.profile.generic or field.type == "flag" or field.path in self.profile.access:
                self.on_problem(unreadable.message, text, True)
                return None
            self.on_problem(Message("{cause} It is kept as text.", cause=unreadable.message), text, False)
            return Value("", text)
        if field.type == "duration" and float(value) >= SUSPECT_SECONDS and float(value) % 60 == 0:
            message = Message(
                '"{value}" is read as {hours} hours. If a spreadsheet made it of minutes and seconds, '
                "write it as 0:MM:SS.",
                value=text,
                hours=round(float(value) / 3600, 1),
            )
            self.on_problem(message, text, False)
        if field.pad:
            value = value.zfill(field.pad)
            text = value
        return Value(value, text) if value or field.type == "date" else None

    def _date(self, cell: Cell, text: str, order: Order | None) -> str:
        try:
            return read_date(cell, minguo=self.profile.minguo, order=order) or ""
        except Unreadable as unreadable:
            # A generic collection is taken to be Taiwanese where its records are in Chinese.
            if self.profile.minguo or not (self.profile.generic and HAS_HAN.search(self._whole_row())):
                raise
            try:
                date = read_date(cell, minguo=True, order=order) or ""
            except Unreadable:
                raise unreadable from None
        message = Message(
            '"{value}" is read as a 民國 date, {date}. If it is not, write the year in full.',
            value=text,
            date=date,
        )
        self.on_problem(message, text, False)
        return date
