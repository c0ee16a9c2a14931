"""The legacy encodings, and how much a text read in each looks like writing.

Most bytes decode in several of them, so success proves little. But the wrong one yields rare characters,
and each national standard says which characters are common: those of its first level.
"""

import codecs
import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache

EXTENDED = "reelgraph-extended"
"""The error handler that adds HKSCS to cp950, and Windows' euro sign to GB18030."""

_LEAST_SCORE = 0.7
_LEAST_LEAD = 0.15
_NOT_ASCII = re.compile(r"[^\x00-\x7f]+")
_PUNCTUATION = re.compile(r"[\u3000-\u3011\u3014\u3015！-～·‧•…—–‘’“”○※×→℃─]")
_ACCENTED = re.compile(r"(?<=[A-Za-z])[À-ž](?![^\x00-\x7f])|[À-ž][a-z]")
_MARKS = "[‘’“”„–—…•€™«»\xa0]"
_WESTERN = re.compile(
    rf"{_MARKS}*(?:(?<![A-Za-z])[À-ÖØ-ÞŠŒŽ][ß-öø-ÿ]?(?=[A-Za-z])|(?<=[A-Z])[À-ÖØ-ÞŠŒŽ]{{1,2}}(?![a-z])"
    rf"|(?<=[A-Za-z])[ß-öø-ÿšœž]{{1,3}}|[ß-öø-ÿšœž]{{1,2}}(?=[A-Za-z])|[àáéÀÉ](?= )"
    rf"|[£¥§±×¼½¾©®²³ºª·](?![A-Za-z@\[-`{{-~])|[°µ¿¡´·])?{_MARKS}*"
)


def _extend(error: UnicodeError) -> tuple[str, int]:
    if isinstance(error, UnicodeDecodeError):
        pair = bytes(error.object[error.start : error.start + 2])
        if error.encoding == "gb18030" and pair[0] == 0x80:
            return "€", error.start + 1
        if error.encoding == "cp950":
            text = pair.decode("big5hkscs", "replace")
            if "\ufffd" not in text:
                return text, error.start + 2
    raise error


codecs.register_error(EXTENDED, _extend)


@cache
def _characters(codec: str, first: int, last: int) -> frozenset[str]:
    decoded = (code.to_bytes(2).decode(codec, "replace") for code in range(first, last + 1))
    return frozenset(text for text in decoded if len(text) == 1 and text != "\ufffd")


def _ideographic(text: str, *common: frozenset[str]) -> float:
    """Common characters count in full. Rare ones, and a lone one in a Latin word, count for little."""
    weights = []
    for run in _NOT_ASCII.finditer(text):
        follows_letter = len(run[0]) == 1 and text[max(run.start() - 1, 0) : run.start()].isalpha()
        for character in run[0]:
            is_common = not follows_letter and any(character in level for level in common)
            if is_common or _PUNCTUATION.match(character) or _ACCENTED.match(text, run.start()):
                weights.append(1.0)
            else:
                weights.append(0.3 if "一" <= character <= "鿿" else 0.0)
    return sum(weights) / max(len(weights), 1)


def _traditional(text: str) -> float:
    return _ideographic(text, _characters("cp950", 0xA440, 0xC67E))


def _chinese(text: str) -> float:
    return _ideographic(text, _characters("cp950", 0xA440, 0xC67E), _characters("gb2312", 0xB0A1, 0xD7F9))


def _japanese(text: str) -> float:
    kana = _characters("cp932", 0x829F, 0x8396)
    if kana.isdisjoint(text):
        return 0.0
    return _ideographic(text, kana, frozenset("ー・"), _characters("cp932", 0x889F, 0x9872))


def _western(text: str) -> float:
    fitting = total = 0
    for run in _NOT_ASCII.finditer(text):
        total += len(run[0])
        fit = _WESTERN.match(text, run.start())
        if fit and fit.end() >= run.end():
            fitting += len(run[0])
    return fitting / max(total, 1)


@dataclass(frozen=True)
class Charset:
    name: str
    """As staff know it, and as ``--encoding`` takes it."""
    codec: str
    score: Callable[[str], float]
    """The share of a text's non-ASCII characters that writers in this encoding commonly use."""


CHARSETS = (
    Charset("Big5", "cp950", _traditional),
    Charset("GB18030", "gb18030", _chinese),
    Charset("Windows-1252", "cp1252", _western),
    Charset("Shift_JIS", "cp932", _japanese),
)


@dataclass(frozen=True)
class Guess:
    charset: Charset
    text: str
    score: float

    @property
    def excerpt(self) -> str:
        first = _NOT_ASCII.search(self.text)
        start = max(first.start() - 8, 0) if first else 0
        return " ".join(self.text[start : start + 32].split())


def guesses(sample: bytes) -> list[Guess]:
    """The sample in each encoding, likeliest first."""
    found = []
    for charset in CHARSETS:
        try:
            text, penalty = sample.decode(charset.codec, EXTENDED), 0.0
        except UnicodeDecodeError:
            text, penalty = sample.decode(charset.codec, "replace"), _LEAST_LEAD
        found.append(Guess(charset, text, charset.score(text) - penalty))
    return sorted(found, key=lambda guess: -guess.score)


def is_sure(ranked: list[Guess]) -> bool:
    return ranked[0].score >= _LEAST_SCORE and ranked[0].score - ranked[1].score >= _LEAST_LEAD


def decode_names(names: list[bytes]) -> list[str]:
    """The names in a zip that does not say their encoding. They are only shown, so the best guess serves."""
    try:
        return [name.decode() for name in names]
    except UnicodeDecodeError:
        codec = guesses(b"\n".join(name for name in names if not name.isascii())[:8192])[0].charset.codec
        return [name.decode(codec, "replace") for name in names]
