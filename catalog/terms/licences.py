"""The IRI of a Creative Commons licence or a rights statement, where a whole text names that one and no more.

Every word must belong to the name, or to the ordinary wording around one. Any other word may be a negation, an
exception or a further condition, so it leaves the text without an IRI.
"""

import html
import re
import unicodedata
from dataclasses import dataclass, field
from functools import cache, lru_cache

from reelgraph.catalog.terms.folding import folded
from reelgraph.catalog.terms.naming import HAS_HAN

_LONGEST_TEXT = 1000
_ADDRESS = re.compile(
    r"(?:https?://)?(?:www\.)?(?:"
    r"creativecommons\.org/(?:licenses|publicdomain)/(?P<licence>[a-z+-]+)/(?P<version>\d\.\d)"
    r"(?:/(?P<port>[a-z]{2}|igo|scotland)(?![a-z]))?(?:/(?:deed|legalcode|rdf)(?:\.[a-z_-]+)?)?"
    r"|rightsstatements\.org/(?:vocab|page)/(?P<statement>[a-z-]+)/1\.0"
    r")/?(?:\?(?:ref|lang|language)=[a-z0-9_-]+)?"
)
_LINK = re.compile(r"""<a\s[^<>]*?href=["']?([^\s"'<>]+)[^<>]*>""")
_MARKUP = re.compile(r"</?(?:a|b|br|div|em|i|p|span|strong)\s*/?>|<(?:img|div|p|span)\s[^<>]*>")
_AUTHORS_NOTICE = re.compile(r"(?:copyright|©|\(c\)|\s)+(?:\d{4},? )?the author(?:s|\(s\))?(?:,? \d{4})?")
_BARE_BY = re.compile(r"(?<![a-z])(?<!cc )(?<!commons )by(?= (?:nc|nd|sa)(?![a-z]))")
"""``BY-NC`` names a licence without its CC. ``by`` alone is an everyday word."""
_PUNCTUATION = re.compile(r"""(?:[-‐‑–—−─_,:;/()\[\]<>"'“”‘’「」『』【】《》、。·‧・\s]|\.(?!\d))+""")

# In these tables a comma parts two wordings, and a space stands for any punctuation or none.
_CONDITIONS = {
    "by": "cc by, creative commons by, cc by attribution, attribution, 姓名標示, 署名",
    "nc": "nc, non commercial, 非商業, 非商業性, 非商業性使用",
    "nd": "nd, no derivs, no derivatives, no derivative, no derivative works, 禁止改作, 禁止演繹, 禁止衍生",
    "sa": "sa, share alike, 相同方式分享, 相同方式共享",
}
_DEDICATIONS = {
    "zero": "cc 0, cc 0 waiver, cc zero, creative commons zero, 公眾領域貢獻宣告, 公共領域貢獻",
    "mark": "pdm, public domain mark, 公眾領域標章, 公共領域標記",
}
_VERSIONS = {number: f"{number}, v {number}" for number in ("1.0", "2.0", "2.1", "2.5", "3.0", "4.0")}
_PORTS = {
    "": "international, unported, generic, universal, 國際, 未本地化, 未在地化, 通用",
    "tw": "tw, taiwan, 臺灣, 台灣",
    "cn": "cn, china mainland, 中國大陸",
    "hk": "hk, hong kong, 香港",
    "jp": "jp, japan, 日本",
    "kr": "kr, korea, south korea",
    "sg": "sg, singapore",
    "au": "au, australia",
    "nz": "nz, new zealand",
    "us": "us, united states",
    "ca": "ca, canada",
    "uk": "uk, england and wales, england & wales",
    "nl": "nl, netherlands",
    "de": "de, germany",
    "at": "at, austria",
    "fr": "fr, france",
    "es": "es, spain",
    "igo": "igo",
}
_STATEMENTS = {
    "InC": "in copyright",
    "InC-OW-EU": "in copyright eu orphan work",
    "InC-EDU": "in copyright educational use permitted",
    "InC-NC": "in copyright non commercial use permitted",
    "InC-RUU": "in copyright rights holder s unlocatable or unidentifiable",
    "NoC-CR": "no copyright contractual restrictions",
    "NoC-NC": "no copyright non commercial use only",
    "NoC-OKLR": "no copyright other known legal restrictions",
    "NoC-US": "no copyright united states",
    "CNE": "copyright not evaluated",
    "UND": "copyright undetermined",
    "NKC": "no known copyright",
}
_PUBLIC_DOMAIN = "public domain, public domain dedication, no rights reserved, 公眾領域, 公共領域"
_LEAD_INS = """
    this work, this item, this content, this material, this resource, this record, this article, this dataset,
    this video, this film, this recording, this interview, this image, this photograph, this file, this thesis,
    this is an open access article, is, a, an, the, under, with, terms of, licensed, licenced, released,
    published, distributed, shared, provided, available, made available, marked, license, licence,
    public license, deed, legal code, version, cc, creative commons, rights, rights statement, url, uri, see,
    some rights reserved, to view a copy of this license visit, to view a copy of this licence visit,
    or later, and later, +,
    本著作, 本作品, 本影片, 本資料, 本內容, 本圖片, 本錄音, 本文, 此作品, 係, 採, 採用, 以, 依, 依據, 適用, 進行,
    授權, 條款, 授權方式, 許可, 協議, 釋出, 發布, 提供, 版, 版本, 創用, 知識共享, 共享創意, 及其後版本
"""
_LICENCES = frozenset({"by", "by-sa", "by-nd", "by-nc", "by-nc-sa", "by-nc-nd"})
_RETIRED = frozenset(
    {"sa", "nd", "nc", "nc-sa", "nd-nc", "sampling", "sampling+", "nc-sampling+", "devnations"}
)
"""Only an address names these."""


@dataclass
class _Named:
    """All that a text names. It names one licence if no set has two members."""

    licences: set[str] = field(default_factory=set)
    versions: set[str] = field(default_factory=set)
    ports: set[str] = field(default_factory=set)


@lru_cache(maxsize=1024)
def licence(text: str) -> str | None:
    """Licences differ by version, so ``CC BY`` alone has no IRI."""
    if len(text) > _LONGEST_TEXT:
        return None
    text = unicodedata.normalize("NFKC", html.unescape(text)).lower()
    text = _MARKUP.sub(" ", _LINK.sub(r" \1 ", text))
    addresses = list(_ADDRESS.finditer(text))
    words = _words(_AUTHORS_NOTICE.sub(" ", _ADDRESS.sub(" ", text)))
    if words is None:
        return None
    if any(address["statement"] for address in addresses):
        return _statement(addresses, words)
    named = _named_by(words)
    if named is None:
        return None
    for address in addresses:
        named.licences.add(address["licence"].replace("by-nd-nc", "by-nc-nd"))
        named.versions.add(address["version"])
        named.ports.add(address["port"] or "")
    if any(kind == "public domain" for kind, _ in words) and not named.licences <= _DEDICATIONS.keys():
        return None
    return _creative_commons(named)


def _statement(addresses: list[re.Match[str]], words: list[tuple[str, str]]) -> str | None:
    """A rights statement needs its address, since its label alone is everyday English."""
    for name in _STATEMENTS:
        own_words = {("lead-in", ""), ("statement", name), ("version", "1.0")}
        if all(address["statement"] == name.lower() for address in addresses) and set(words) <= own_words:
            return f"http://rightsstatements.org/vocab/{name}/1.0/"
    return None


def _named_by(words: list[tuple[str, str]]) -> _Named | None:
    """None if a condition stands apart from a name, as in ``CC BY 4.0, non-commercial``."""
    named = _Named()
    names: list[set[str]] = []
    previous = ""
    for kind, meaning in words:
        if (kind, meaning) == ("condition", "by"):
            names.append({"by"})
        elif kind == "condition" and previous == "condition":
            names[-1].add(meaning)
        elif kind in ("condition", "statement"):
            return None
        elif kind == "dedication":
            named.licences.add(meaning)
        elif kind == "version":
            named.versions.add(meaning)
        elif kind == "port":
            named.ports.add(meaning)
        previous = kind
    named.licences.update("-".join(sorted(name)) for name in names)
    return named


def _creative_commons(named: _Named) -> str | None:
    if len(named.licences) != 1:
        return None
    [name] = named.licences
    if name in _DEDICATIONS:
        is_plain = named.versions <= {"1.0"} and named.ports <= {""}
        return f"http://creativecommons.org/publicdomain/{name}/1.0/" if is_plain else None
    if name not in _LICENCES | _RETIRED or len(named.versions) != 1:
        return None
    [version] = named.versions
    # Version 4.0 has no national forms, though people often write 4.0 台灣.
    ports = named.ports - {"tw"} if version == "4.0" else named.ports
    if version not in _VERSIONS or len(ports) > 1 or (version == "4.0" and any(ports)):
        return None
    if (name, version) == ("by-nc-nd", "1.0"):
        name = "by-nd-nc"
    path = "/".join(filter(None, (name, version, *ports)))
    return f"http://creativecommons.org/licenses/{path}/"


def _words(text: str) -> list[tuple[str, str]] | None:
    """The kind and the meaning of each wording in the text. None if the tables lack one."""
    pattern, meanings = _vocabulary()
    text = _simplified(_BARE_BY.sub("cc by", _PUNCTUATION.sub(" ", text)))
    if pattern.sub("", text).strip():
        return None
    return [meanings[wording.replace(" ", "")] for wording in pattern.findall(text)]


@cache
def _vocabulary() -> tuple[re.Pattern[str], dict[str, tuple[str, str]]]:
    """A pattern that takes the longest wording, and what each wording means once its spaces are out."""
    tables = {
        "condition": _CONDITIONS,
        "dedication": _DEDICATIONS,
        "version": _VERSIONS,
        "port": _PORTS,
        "statement": _STATEMENTS,
        "public domain": {"": _PUBLIC_DOMAIN},
        "lead-in": {"": _LEAD_INS},
    }
    meanings, patterns = {}, {}
    for kind, table in tables.items():
        for meaning, wordings in table.items():
            for wording in _simplified(wordings).split(","):
                joined = "".join(wording.split())
                meanings[joined] = (kind, meaning)
                # A Latin word must end where the text's does: "and" is not "a" and "nd".
                end = "(?![a-z])" if re.search("[a-z]$", joined) else ""
                patterns[joined] = " ?".join(map(re.escape, wording.split())) + end
    longest_first = sorted(patterns, key=len, reverse=True)
    return re.compile("|".join(patterns[joined] for joined in longest_first)), meanings


def _simplified(text: str) -> str:
    return HAS_HAN.sub(lambda han: folded(han[0]), text)
