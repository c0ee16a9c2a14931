"""Whether a heading was meant for a field that closes a record. Passing over such a column would publish it."""

import re
from collections.abc import Collection
from functools import cache

from reelgraph.catalog.terms.folding import squeezed
from reelgraph.catalog.terms.naming import HAS_HAN
from reelgraph.loaders.marks import own_names

CLOSING_FIELDS = ("private", "restricted", "embargo_until")

# These patterns meet folded text, which is Simplified and has no spaces.
_BEFORE = re.compile(
    "is|it|keep|make|mark(?:ed)?|set|as|under|field|record|item|access|是否|是不是|设?为|暂时?|需要?"
)
_AFTER = re.compile(
    "(?:e?s|e?d|ly|flag|status|only|access|record|item|yn|yesno|ornot|[吗呢否的]|与否|状态|[标注]记)$"
)
_AFTER_DATE = re.compile("(?:date|end|lift|release|expiry|expires?|till?|until|to)$")
_DATE_WORD = re.compile("(?:日期?|时间)$")
_OTHER_WORDS = frozenset({"primate", "primates"})
"""Words in their own right that are one letter away."""
_MISTYPED = (
    "不布部步",
    "公工功供攻共",
    "開關楷凱布佈告",
    "限現線縣陷",
    "閱閲悅越月",
    "解結姐",
    "禁進近盡密除",
    "期其",
)
"""Each character of the fields' names, followed by those that are written for it. Any other makes another word."""


def is_nearly(heading: str, names: Collection[str], is_date: bool) -> bool:
    """``names`` are the field's own, folded. A bilingual heading must be near in both languages."""
    given = own_names(heading)
    if all(name in names for name in given):
        return False
    stems = {_DATE_WORD.sub("", name).removesuffix("ed") for name in names}
    for name in given:
        forms = _bare_forms(name, is_date)
        is_near = not stems.isdisjoint(forms) or any(_is_slip(form, own) for form in forms for own in names)
        if name in _OTHER_WORDS or not is_near:
            return False
    return True


def _bare_forms(name: str, is_date: bool) -> set[str]:
    """The name, and what is left as each word that only asks or inflects is taken off."""
    endings = (_AFTER, _AFTER_DATE, _DATE_WORD) if is_date else (_AFTER,)
    forms, waiting = set(), [name]
    while waiting:
        form = waiting.pop()
        if form in forms or len(form) > 60:
            continue
        forms.add(form)
        waiting += [ending.sub("", form) for ending in endings]
        if before := _BEFORE.match(form):
            waiting.append(form[before.end() :])
    return forms


def _is_slip(typed: str, name: str) -> bool:
    """Whether the two are the same but for one character that is added, dropped, changed or out of turn."""
    pairs = enumerate(zip(typed, name, strict=False))
    at = next((index for index, (one, other) in pairs if one != other), min(len(typed), len(name)))
    typed_rest, rest = typed[at:], name[at:]
    if typed_rest in (rest, rest[1:2] + rest[:1] + rest[2:]):
        return True
    if len(typed) != len(name):
        return len(name) > 2 and (typed_rest[1:] == rest or typed_rest == rest[1:])
    if HAS_HAN.search(name) and typed_rest[0] not in _mistyped().get(rest[0], ""):
        return False
    return typed_rest[1:] == rest[1:]


@cache
def _mistyped() -> dict[str, str]:
    return {characters[0]: characters[1:] for characters in map(squeezed, _MISTYPED)}
