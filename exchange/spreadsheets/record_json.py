"""A record as it would be typed: text that loads back to the same values. JSON and forms take this shape."""

from collections.abc import Iterable
from functools import lru_cache
from itertools import groupby
from typing import Any, BinaryIO

import orjson

from reelgraph.catalog.clock import clock, minutes_and_seconds
from reelgraph.catalog.model.profile import Field, Group, Profile
from reelgraph.catalog.model.record import Part, Value
from reelgraph.loaders.mapping.cells import CellReader
from reelgraph.loaders.mapping.headings import UNMATCHED, Headings
from reelgraph.loaders.values.dates import day_order


def typed(profile: Profile, field: Field, value: Value) -> str:
    """The text that was typed or, if that alone would not load back as this value, a form that does."""
    if value.value == value.text and field.type not in ("duration", "minutes"):
        return value.text
    if not value.value or field.type not in ("date", "duration", "minutes"):
        return value.text
    read = CellReader(profile, lambda *problem: None).values(field, value.text)
    if read == [value] and not (field.type == "date" and day_order(value.text)):
        return value.text
    if field.type == "date":
        return value.value
    return clock(value.value) if field.type == "duration" else minutes_and_seconds(value.value)


def by_language(profile: Profile, field: Field, values: list[Value]) -> list[tuple[str, list[str]]]:
    """The texts of each run of values in one language, with the suffix that a heading takes for it."""
    runs = groupby(values, lambda value: value.language)
    return [
        (f"@{language}" if language else "", [typed(profile, field, v) for v in run])
        for language, run in runs
    ]


@lru_cache(maxsize=1024)
def unmatched(profile: Profile, heading: str) -> str:
    """The heading under which a column that matched no field will match none again, and close nothing."""
    if heading.startswith(UNMATCHED) or Headings(profile, {}, None).heeds(heading):
        return UNMATCHED + heading
    return heading


def nested(profile: Profile, group: Group, part: Part) -> dict[str, Any]:
    """Fields by name. One value is a string, several a list, and a group is a list of objects."""
    plain: dict[str, Any] = {}
    for name, field in group.fields.items():
        if isinstance(field, Group):
            items: list[Any] = [nested(profile, field, row) for row in part.parts.get(name, ())]
        else:
            items = [
                {"@value": text, "@language": suffix[1:]} if suffix else text
                for suffix, texts in by_language(profile, field, part.values.get(name, []))
                for text in texts
            ]
        if items:
            plain[name] = items[0] if len(items) == 1 and isinstance(items[0], str) else items
    for heading, cells in part.extra.items():
        plain[unmatched(profile, heading)] = cells[0] if len(cells) == 1 else cells
    return plain


def write_json(profile: Profile, contents: Iterable[Part], output: BinaryIO) -> None:
    output.write(b"[")
    for number, content in enumerate(contents):
        output.write(b",\n" if number else b"\n")
        output.write(orjson.dumps(nested(profile, profile.record, content), option=orjson.OPT_INDENT_2))
    output.write(b"\n]\n")
