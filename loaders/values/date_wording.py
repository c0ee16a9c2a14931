"""The words around a date: those that add nothing, make it uncertain, leave an end open, or deny it."""

import re

from reelgraph.loaders.values.numbers import with_digits
from reelgraph.loaders.values.text import LONGEST_VALUE, folded

_NO_DATE = re.compile(
    r"(?:年代|年份|日期|時間|时间)?(?:不明|不詳|不详|未詳|未知|待考|待查)|[無无](?:日期|年代|資料|紀年)?"
    r"|nd|sd|na|nodate|undated|notdated|(?:date)?(?:unknown|notknown)|unknowndate|none|null|0+|x{4,}|u{4,}|"
)
_PUNCTUATION = re.compile(r"[-–—\s.,/?()\[\]【】〔〕。]")

_HALF_DAY = "(?:[上中下]午|[早晚]上|凌晨)"
_CLOCK = r"(?:[01]?\d|2[0-4]):[0-5]\d(?::[0-6]\d(?:[.,]\d+)?)?(?![\d:]\d)(?: ?[ap]\.?m\b\.?)?"
_ZONE = r"(?: ?(?:z|utc|gmt|[cemp][sd]t)\b)?(?: ?[+-](?:0\d|1[0-4])(?::?[0-5]\d)?(?![\d/.]))?"
_WEEKDAYS = re.compile(
    r",? ?\(?(?:(?:星期|[週周]|禮拜)[一二三四五六日天]|(?<=\()[一二三四五六日](?=\))"
    r"|\b(?:mon|tues?|wed(?:nes)?|thu(?:rs?)?|fri|sat(?:ur)?|sun)(?:day)?\b\.?)\)?,?"
)
_REWRITES = [
    (re.compile(pattern, re.ASCII), replacement)
    for pattern, replacement in [
        (r"[\[\]【】〔〕©]|[西公]元(?!前) ?|\ba\.?d\b\.? ?", ""),
        ("元(?=[年月])|正(?=月)", "1"),
        (r"(?<=\d)(?:st|nd|rd|th)\b(?: of)?", ""),
        (rf"(?:(?<=\d)t|,? (?:at )?|(?<=日)|(?={_HALF_DAY})){_HALF_DAY}? ?{_CLOCK}"
         rf"(?: ?[-–~至] ?{_CLOCK})?{_ZONE}", ""),
        (rf"(?:(?<=日) ?| ){_HALF_DAY}? ?\d\d?[時點](?:\d\d?分|半)?(?:\d\d?秒)?| ?{_HALF_DAY}", ""),
        (r"(?<=-\d\d-\d\d)(?:z|\+\d\d:\d\d)$", ""),
        (r" \d\d? ?[ap]\.?m\b\.?", ""),
        (r" ?\((\?)\)", r"\1"),
        (r"(?:,? | ?\()(?:ca?|circa|approx|約)\.?\)?$", "~"),
        (r"^1999-00$", "1999–2000"),
        (r"^ ?\(([^()]*)\) ?$", r"\1"),
        (r"(?<=\d) ?([-/.]) ?(?=\d)", r"\1"),
        (r"(?<![\d/.-])(\d{1,4})–(\d\d?)–(\d{1,4})", r"\1-\2-\3"),
        (r"(?<=\d) (?=[年月日])|(?<=[年月]) (?=\d)", ""),
        (r"(?<!\.)[.。,;] ?$|^'(?=\d{3})", ""),
        (r"^(\d{4}|\d{6,8})\.0$", r"\1"),
    ]
]  # fmt: skip
_LONG_DASHES = str.maketrans(dict.fromkeys("～〜∼—―─", "–"))

_ROUGHLY = re.compile(
    r"^(?:大?[約约]於?|circa|ca?\.?(?= ?\d)|ca?\.|about|around|approx(?:imately|\.)?|~) ?"
    r"| ?(?:左右|前後|[~%](?=\??$))"
)
_UNCERTAIN = re.compile(r"^(?:probably|possibly|推測|疑為?) ?|(?<!\?)(?<!^\d{3}) ?\?$")
_PART_OF = re.compile(
    r"^(?:early|mid|late|spring|summer|autumn|fall|winter)[-, ]+| (?:spring|summer|autumn|fall|winter)$"
    r"|(?<=[年月代紀纪])(?:[初中末早晚前後][期葉]|[上中下]旬|年?[初中末底]|[春夏秋冬][季天]?|間|度)$"
)
_OPEN_ENDS = [
    (re.compile(r"(?:before|until|by|not after|pre)[- ](.+)|(.+?) ?[以之]?前"), "–{}"),
    (re.compile(r"(?:after|since|not before|post)[- ](.+)|自?(.+?) ?(?:[以之]?[後后]|起|以來)"), "{}–"),
]
_BETWEEN = re.compile(r"between (.+) and (.+)")
_FROM = re.compile(r"^(?:from |[自從])|起(?=[至到迄])|止$")


def is_no_date(typed: str) -> bool:
    return len(typed) <= LONGEST_VALUE and bool(_NO_DATE.fullmatch(_PUNCTUATION.sub("", folded(typed))))


def plain_date(typed: str) -> str:
    """The text folded and in digits, without brackets, weekday or time of day. Long dashes become ``–``."""
    text = with_digits(_WEEKDAYS.sub(" ", folded(typed.translate(_LONG_DASHES)))).strip()
    for pattern, replacement in _REWRITES:
        text = pattern.sub(replacement, text)
    return " ".join(text.split())


def unqualified(text: str) -> tuple[str, str]:
    """The date itself, and EDTF's mark for approximate (~), uncertain (?) or both (%)."""
    both = text.endswith("%")
    text, rough = _ROUGHLY.subn("", text)
    text, uncertain = _UNCERTAIN.subn("", text)
    if both or (rough and uncertain):
        qualifier = "%"
    elif rough:
        qualifier = "~"
    elif uncertain:
        qualifier = "?"
    else:
        qualifier = ""
    return _PART_OF.sub("", text), qualifier


def open_ended(text: str) -> str:
    """A range in words, such as ``before 1945`` or ``1945年以後``, written with a dash."""
    for pattern, dashed in _OPEN_ENDS:
        if found := pattern.fullmatch(text):
            return dashed.format(found[1] or found[2])
    return _FROM.sub("", _BETWEEN.sub(r"\1–\2", text))
