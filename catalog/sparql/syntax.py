"""What Oxigraph's own parser says of a query. It can crash on one, so only a worker calls this module."""

import re
import string
from contextlib import suppress

import pyoxigraph as ox

from reelgraph.catalog.problem import Message
from reelgraph.catalog.sparql.errors import BadQuery, NotAllowed
from reelgraph.catalog.sparql.query import tokens
from reelgraph.catalog.terms.namespaces import prefixes

CODE_POINT = re.compile(r"\\u00([0-7][0-9A-Fa-f])|\\U000000([0-7][0-9A-Fa-f])")
PARSER_ERROR = re.compile(r"error at (\d+):(\d+): expected (?:one of )?(.*)", re.DOTALL)
PARSER_SENTENCE = re.compile(r"(?:^|, )([A-Za-z]+(?: [A-Za-z*]+){2,}[^,]*)")
KEYWORD = re.compile(r"(?:^|, )([A-Za-z]\w+)(?=,|$)")
PUNCTUATION = re.compile(r"(?<![|<])[{}(),;](?![|>])")  # Not a part of {| or <<( and their closers.
PADDING = 16  # Longer than any keyword.
EMPTY = ox.Store()


def check_syntax(text: str, base: str) -> None:
    if _error_text(text, base):
        raise syntax_error(text, base)


def has_keyword(text: str, keyword: str, base: str) -> bool:
    """Whether Oxigraph reads the lower-case ``keyword`` in the query, however it is spaced or capitalised.

    Misspelling the word everywhere does no harm to a literal, comment, variable, prefixed name or IRI.
    So a sound query stops parsing exactly when the word was a keyword somewhere.
    """
    lowered = text.lower()
    if keyword not in lowered:
        return False
    check_syntax(text, base)
    # The misspelling must be new to the query, or a prefix declared in that spelling would change the parse.
    head, tail = keyword[:2], keyword[3:]
    letter = next((letter for letter in string.ascii_lowercase if head + letter + tail not in lowered), "")
    misspelt = re.sub(
        f"(?<={head}){keyword[2]}(?={tail})",
        lambda third: letter if third[0].islower() else letter.upper(),
        text,
        flags=re.IGNORECASE | re.ASCII,
    )
    return not letter or _error_text(misspelt, base) is not None


def refuse_service(text: str, base: str) -> None:
    if has_keyword(text, "service", base):
        raise NotAllowed(Message("SERVICE is not allowed. Query the other endpoint from your own program."))


def refuse_hidden_syntax(text: str) -> None:
    """Unlike Oxigraph, some stores decode escapes before they parse, so one could end a string or comment."""
    for escape in CODE_POINT.finditer(text):
        if chr(int(escape[1] or escape[2], 16)) in "\"'\\\r\n":
            raise BadQuery(
                Message("Stores disagree on what {escape} means. Use its short escape.", escape=escape[0])
            )


def syntax_error(text: str, base: str) -> BadQuery:
    """The error for a query that does not parse, placed at the token that causes it."""
    offset, expected = _place(text, base)
    token = next((token for token in tokens(text) if token.end() > offset), None)
    offset = token.start() if token else len(text.rstrip())
    line, column = text.count("\n", 0, offset) + 1, offset - text.rfind("\n", 0, offset)
    place = {"line": line, "column": column}
    sentence = PARSER_SENTENCE.search(expected)
    if token and token["prefix"] is not None and "Prefix not found" in expected:
        message = Message(
            'Line {line}, column {column}: the prefix "{prefix}:" is not declared. Add a PREFIX line for it.',
            prefix=token["prefix"],
            **place,
        )
    elif sentence:
        message = Message("Line {line}, column {column}: {reason}.", reason=sentence[1], **place)
    elif token:
        message = Message(
            'Line {line}, column {column}: syntax error at or just before "{text}".',
            text=token[0][:40],
            **place,
        )
    else:
        message = Message(
            "Line {line}, column {column}: the query ends too soon. Check its brackets and quotes.", **place
        )
    return BadQuery(message, line, column)


def _error_text(text: str, base: str) -> str | None:
    # pyoxigraph has no call that only parses. It does parse before it rejects this pair of options.
    try:
        with suppress(ValueError):
            EMPTY.query(
                text,
                base_iri=base,
                prefixes=prefixes(base),
                use_default_graph_as_union=True,
                default_graph=ox.DefaultGraph(),
            )
    except SyntaxError as error:
        return str(error)
    return None


def _place(text: str, base: str) -> tuple[int, str]:
    """The offset at which parsing stops, and what the parser expected there.

    The parser reports the end of the longest keyword that it tried, which can be lines past the error.
    With the tokens spaced far apart, that overshoot stays in the gap after the right one.
    """
    padded, origins = [], []
    marks = (token for token in tokens(text) if PUNCTUATION.match(text, token.start()))
    gaps = {edge for mark in marks for edge in mark.span()}
    for offset, character in enumerate(text + "\n"):
        width = PADDING if character in " \t\r\n" or offset in gaps else 0
        padded.append(" " * width + character)
        origins += [offset] * (width + 1)
    spaced = "".join(padded)
    found = PARSER_ERROR.match(_error_text(spaced, base) or "")
    if not found:  # The problem was a missing space.
        spaced, origins = text, list(range(len(text) + 1))
        error_text = _error_text(text, base) or ""
        found = PARSER_ERROR.match(error_text)
        if not found:
            return 0, error_text
    line, column, expected = int(found[1]), int(found[2]), found[3]
    lines_before = spaced.split("\n")[: line - 1]
    position = sum(len(before) + 1 for before in lines_before) + column - 1
    if PARSER_SENTENCE.search(expected):  # An error about what was just read.
        position -= 1
    else:
        position -= max(map(len, KEYWORD.findall(expected)), default=0)
    return origins[min(max(position, 0), len(origins) - 1)], expected
