"""The arguments that an OAI-PMH request may have, and the resumption token that continues a list."""

import re
import zlib
from collections.abc import Iterator, Sequence
from datetime import datetime
from typing import NamedTuple

from lxml import etree

from reelgraph.catalog.published.oai_items import Selection
from reelgraph.exchange.oai.envelope import XS

TOKEN = "resumptionToken"
_LIST = ({"metadataPrefix"}, {"from", "until", "set", TOKEN})
VERBS: dict[str, tuple[set[str], set[str]]] = {
    "Identify": (set(), set()),
    "ListMetadataFormats": (set(), {"identifier"}),
    "ListSets": (set(), {TOKEN}),
    "GetRecord": ({"identifier", "metadataPrefix"}, set()),
    "ListIdentifiers": _LIST,
    "ListRecords": _LIST,
}
"""The required and the optional arguments of each verb."""

_NAME = r"[A-Za-z0-9\-_.!~*'()]+"
_DATESTAMP = r"[0-9]{4}-[0-9]{2}-[0-9]{2}(T[0-9]{2}:[0-9]{2}:[0-9]{2}Z)?"
_SYNTAX = {"metadataPrefix": _NAME, "set": f"{_NAME}(:{_NAME})*", "from": _DATESTAMP, "until": _DATESTAMP}
_XML_TEXT = "[\t\n\r -\ud7ff\ue000-\ufffd\U00010000-\U0010ffff]+"
_URI = etree.XMLSchema(etree.XML(f'<schema xmlns="{XS}"><element name="uri" type="anyURI"/></schema>'))
_TOKEN = re.compile("([a-z_]+),([a-z0-9-]*),([0-9TZ:-]+),([0-9TZ:-]+)" + ",([0-9]{1,15})" * 4)


class OaiError(Exception):
    """One or more of the protocol's errors, each a code and a text."""

    def __init__(self, *errors: tuple[str, str]) -> None:
        self.errors = errors


def checked(pairs: Sequence[tuple[str, str]]) -> dict[str, str]:
    """The arguments, if they are legal. They can then be repeated in a response, which stays valid."""
    verbs = [value for name, value in pairs if name == "verb"]
    if len(verbs) != 1 or verbs[0] not in VERBS:
        raise OaiError(("badVerb", f"Give exactly one verb, out of {', '.join(VERBS)}."))
    arguments = dict(pairs)
    problems = [*_problems_of_names(pairs, verbs[0]), *_problems_of_values(arguments)]
    if not problems:
        problems = _problems_of_range(arguments)
    if problems:
        raise OaiError(*(("badArgument", problem) for problem in problems))
    return arguments


def _problems_of_names(pairs: Sequence[tuple[str, str]], verb: str) -> Iterator[str]:
    required, optional = VERBS[verb]
    names = [name for name, _ in pairs if name != "verb"]
    if len(set(names)) < len(names):
        yield "Give each argument only once."
    if set(names) - required - optional:
        yield f"Besides the verb, {verb} takes {', '.join(sorted(required | optional)) or 'nothing'}."
    elif TOKEN not in names:
        yield from (f"{verb} needs the argument {name}." for name in sorted(required - set(names)))
    elif set(names) != {TOKEN}:
        yield f"Give {TOKEN} with the verb alone."


def _problems_of_values(arguments: dict[str, str]) -> Iterator[str]:
    for name in (*_SYNTAX, "identifier", TOKEN):
        if name in arguments and not _is_legal(name, arguments[name]):
            is_date = name in ("from", "until")
            way_out = " Write it in UTC, as 2024-05-31 or 2024-05-31T16:00:00Z." if is_date else ""
            yield f"The value of {name} is empty or has an illegal syntax.{way_out}"


def _is_legal(name: str, value: str) -> bool:
    if not re.fullmatch(_SYNTAX.get(name, _XML_TEXT), value):
        return False
    if name == "identifier":
        uri = etree.Element("uri")
        uri.text = value
        return _URI.validate(uri) and not re.search(r'[\s"<>]', value)
    try:
        return name not in ("from", "until") or bool(datetime.fromisoformat(value))
    except ValueError:
        return False


def _problems_of_range(arguments: dict[str, str]) -> list[str]:
    earliest, latest = arguments.get("from"), arguments.get("until")
    if earliest and latest and len(earliest) != len(latest):
        return ["Give from and until at the same granularity."]
    return ["from is later than until."] if earliest and latest and earliest > latest else []


def selection_of(arguments: dict[str, str]) -> Selection:
    """A day sorts before each of its seconds, so only ``until`` needs its time filled in."""
    everything, latest = Selection(), arguments.get("until")
    if latest and "T" not in latest:
        latest += "T23:59:59Z"
    return Selection(
        arguments.get("set", ""), arguments.get("from", everything.earliest), latest or everything.latest
    )


class Position(NamedTuple):
    """A place in a list. Its token holds all of it, so the server keeps nothing and no token expires."""

    prefix: str
    selection: Selection
    size: int
    last: int
    """The id of the item that ends the list."""
    after: int = 0
    cursor: int = 0

    def token(self) -> str:
        text = ",".join(
            map(str, (self.prefix, *self.selection, self.size, self.last, self.after, self.cursor))
        )
        return f"{text},{zlib.crc32(text.encode()):08x}"

    @staticmethod
    def of(token: str) -> "Position | None":
        """None for a token that has been changed, or is not ours."""
        found = _TOKEN.fullmatch(token.rpartition(",")[0])
        if not found:
            return None
        size, last, after, cursor = map(int, found.groups()[4:])
        position = Position(
            prefix=found[1],
            selection=Selection(*found.groups()[1:4]),
            size=size,
            last=last,
            after=after,
            cursor=cursor,
        )
        return position if position.token() == token and size > 0 and after < last else None
