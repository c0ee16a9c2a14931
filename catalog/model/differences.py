"""How two versions of a record differ, field by field."""

from collections.abc import Iterator
from itertools import zip_longest
from typing import NamedTuple

from reelgraph.catalog.model.profile import STAMPS, Group
from reelgraph.catalog.model.record import Part, Value
from reelgraph.catalog.problem import Label


class Difference(NamedTuple):
    field: str
    """The field's path, or the heading of a column that matches no field."""
    label: Label
    """The field's label, after the rows that it is in: ``人物資訊 2 / 職稱``."""
    before: list[str]
    after: list[str]


def differences(group: Group, before: Part, after: Part, within: Label = Label("")) -> Iterator[Difference]:  # noqa: B008
    """Stamps are left out: they differ in every revision."""
    for name, field in group.fields.items():
        label = Label(within + field.label, within.zh + field.label.zh)
        if isinstance(field, Group):
            for row, old, new in row_pairs(field, before.parts.get(name, []), after.parts.get(name, [])):
                yield from differences(field, old, new, Label(f"{label} {row} / ", f"{label.zh} {row} / "))
        elif field.path not in STAMPS:
            was, now = before.values.get(name, []), after.values.get(name, [])
            if Part({name: was}).meaning() != Part({name: now}).meaning():
                yield Difference(field.path, label, _texts(was), _texts(now))
    for heading in before.extra | after.extra:
        cells = before.extra.get(heading, []), after.extra.get(heading, [])
        if cells[0] != cells[1]:
            yield Difference(heading, Label(within + heading, within.zh + heading), *cells)


def _texts(values: list[Value]) -> list[str]:
    return [value.text or value.value for value in values]


def row_pairs(group: Group, before: list[Part], after: list[Part]) -> Iterator[tuple[str, Part, Part]]:
    """Rows side by side: by key where they have one, and otherwise by place."""
    if group.key:
        old, new = ({row.first(group.key): row for row in rows} for rows in (before, after))
        yield from ((key, old.get(key, Part()), new.get(key, Part())) for key in old | new)
    else:
        pairs = zip_longest(before, after, fillvalue=Part())
        yield from ((str(number), *pair) for number, pair in enumerate(pairs, 1))
