"""Terms in N-Triples syntax, the form in which triples travel from the lift to SHACL and the store."""

import re
from functools import cache
from urllib.parse import quote

import orjson
from pyoxigraph import NamedNode

from reelgraph.catalog.terms.namespaces import STANDARD, expand

_WEB_ADDRESS = re.compile(r"https?://[^\s/]+(?:/[^\n]*)?", re.IGNORECASE)
_NOT_IN_IRI = re.compile(r'[\s<>"{}|\\^`\[\]]|%(?![0-9A-Fa-f]{2})')


def iri(path: str, base: str) -> str:
    """An IRI that may be relative to the base."""
    return f"<{path}>" if ":" in path else f"<{base}{path}>"


@cache
def term(name: str) -> str:
    """A term of a standard vocabulary, from its prefixed name."""
    return f"<{expand(name)}>"


def literal(text: str, language: str = "") -> str:
    quoted = orjson.dumps(text).decode()  # Every JSON string is an N-Triples string.
    return f"{quoted}@{language.lower()}" if language else quoted


def typed(lexical: str, datatype: str) -> str:
    return f'"{lexical}"^^<{STANDARD["xsd"]}{datatype}>'


def web_address(text: str) -> str | None:
    """The text as an IRI, if it is an http or https address."""
    if not _WEB_ADDRESS.fullmatch(text):
        return None
    try:
        return NamedNode(_NOT_IN_IRI.sub(lambda match: quote(match[0], safe=""), text)).value
    except ValueError:
        return None
