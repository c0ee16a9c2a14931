"""Parses XML a block at a time, dropping forbidden characters. No external entity or DTD is fetched."""

import re
from collections.abc import Iterable, Iterator

from lxml import etree

from reelgraph.catalog.problem import Message, Refused
from reelgraph.loaders.readers import limits
from reelgraph.loaders.readers.reading import Reading, Source

_DECLARATION = re.compile(r"\A\s*<\?xml\s[^>]*>")
_FORBIDDEN = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_REFERENCES = re.compile(r"<!\[CDATA\[.*?\]\]>|(?:&#(?:x[0-9a-fA-F]{1,6}|[0-9]{1,7});)+", re.DOTALL)


def parsed(text: Iterable[str], source: Source, reading: Reading) -> Iterator[tuple[etree._Element, bool]]:
    """The root element after each block, as its tree grows, and whether it is complete."""
    parser = etree.XMLPullParser(
        ("start",),
        encoding="utf-8",
        resolve_entities="internal",
        no_network=True,
        load_dtd=False,
        remove_comments=True,
        remove_pis=True,
    )
    root = None
    try:
        for block in _permitted(text, source, reading):
            if root is not None:
                yield root, False
            parser.feed(block.encode())
            for _, element in parser.read_events():
                if root is None:
                    root = element
        yield parser.close(), True
    except etree.XMLSyntaxError as error:
        raise _broken(error, source) from None


def _permitted(text: Iterable[str], source: Source, reading: Reading) -> Iterator[str]:
    removed, first_line, line = 0, 0, 1
    for number, block in enumerate(_whole_tags(text, source)):
        if not number:
            block = _DECLARATION.sub(lambda found: "\n" * found[0].count("\n"), block)
        if "&#" in block:
            block = _REFERENCES.sub(_without_halves, block)
        if found := _FORBIDDEN.search(block):
            first_line = first_line or line + block.count("\n", 0, found.start())
            block, count = _FORBIDDEN.subn("", block)
            removed += count
        line += block.count("\n")
        yield block
    if removed:
        message = Message(
            "Characters that XML forbids were removed: {count}, the first on line {line}.",
            count=removed,
            line=first_line,
        )
        reading.warn(source.warning(message))


def _whole_tags(text: Iterable[str], source: Source) -> Iterator[str]:
    """The text in blocks that end at a ``>``, so that no character reference is cut in two."""
    blocks = iter(text)
    pending = next(blocks, "")
    for block in blocks:
        end = pending.rfind(">") + 1
        if end:
            yield pending[:end]
        elif len(pending) > limits.LINE_CHARACTERS:
            raise source.refusal(limits.cell_too_long())
        pending = pending[end:] + block
    yield pending.rstrip("\x1a\0")


def _without_halves(found: re.Match[str]) -> str:
    """Spells out forbidden references, so that they are removed, and joins the halves of surrogate pairs."""
    if found[0].startswith("<"):
        return found[0]
    codes = [int(code[1:], 16) if code[0] == "x" else int(code) for code in re.findall(r"#(\w+)", found[0])]
    text = "".join(chr(code) if code <= 0x10FFFF else "\0" for code in codes)
    text = text.encode("utf-16-le", "surrogatepass").decode("utf-16-le", "surrogatepass")
    return "".join(each if _FORBIDDEN.match(each) else f"&#{ord(each)};" for each in text)


def _broken(error: etree.XMLSyntaxError, source: Source) -> Refused:
    cause = re.sub(r",? line \d+, column \d+$", "", error.msg or "").strip()
    if "depth" in cause:
        return source.refusal(limits.nested_too_deep())
    if "too long" in cause or "huge text" in cause:
        return source.refusal(limits.cell_too_long())
    if "entity" in cause.lower():
        message = Message(
            'Line {line} has an entity that cannot be read ({cause}). Write "&" as "&amp;", and other '
            "characters as themselves: entities from outside the file are never fetched.",
            line=error.lineno,
            cause=cause,
        )
    else:
        message = Message(
            "The XML is broken at line {line} ({cause}). Mend it there, or export the file again.",
            line=error.lineno,
            cause=cause,
        )
    return source.refusal(message)
