"""Finds the encoding of a text file, or says why it cannot."""

import codecs
import re
from collections.abc import Iterator
from dataclasses import dataclass

from reelgraph.catalog.problem import Code, Message, Refused
from reelgraph.loaders.readers.reading import Reading, Source
from reelgraph.loaders.readers.text.charsets import CHARSETS, EXTENDED, Guess, guesses, is_sure

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32-le",
    codecs.BOM_UTF32_BE: "utf-32-be",
    codecs.BOM_UTF16_LE: "utf-16-le",
    codecs.BOM_UTF16_BE: "utf-16-be",
    codecs.BOM_UTF8: "utf-8",
}
_MEANT = {
    **dict.fromkeys(("big5", "big-5", "x-x-big5", "windows-950"), "cp950"),
    **dict.fromkeys(("gb2312", "gbk", "windows-936"), "gb18030"),
    **dict.fromkeys(("iso8859-1", "ascii"), "cp1252"),
    "shift_jis": "cp932",
    "utf-8-sig": "utf-8",
}
"""The codec to use for a name. A file that is labelled Big5, say, is often in its superset cp950."""
_DECLARATION = re.compile(
    rb"\s*<(?:\?xml[^>]*?encoding|.*?<meta[^>]*?charset)\s*=\s*[\"']?([\w-]+)", re.I | re.S
)
_SAMPLE_BYTES = 16_384


@dataclass(frozen=True)
class _BadBytes:
    """Where decoding failed: the line, and the text just before."""

    line: int
    text: str


def decoded(source: Source, reading: Reading, codec: str) -> Iterator[str]:
    """The file's text in blocks, without its byte-order mark."""
    decoder = codecs.getincrementaldecoder(codec)(EXTENDED)
    done = 0
    for block in source.blocks():
        text = decoder.decode(block)
        reading.progress(done / max(source.size, done, 1))
        yield text if done else text.lstrip("\ufeff")
        done += len(block)


def marked_encoding(head: bytes) -> str | None:
    """The encoding that a byte-order mark gives, or the zero bytes of UTF-16 and UTF-32 without one."""
    for mark, codec in _MARKS.items():
        if head.startswith(mark):
            return codec
    zeros = head.rstrip(b"\0").count(0)
    if not zeros or (zeros * 10 < len(head) and "\ufffd" not in head.decode(errors="replace")[:-1]):
        return None
    separators = ",;\t\r\n<>"
    expected = sum(head.count(ord(mark)) for mark in separators)
    found = {
        codec: sum(map(head.decode(codec, "ignore").count, separators))
        for codec in ("utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be")
    }
    codec = max(found, key=lambda codec: (found[codec], "32" in codec))
    return codec if found[codec] * 3 > expected else None


def encoding_of(source: Source, reading: Reading) -> str:
    """A codec that reads the whole file, with `EXTENDED` as its error handler."""
    head = source.head()
    asked = reading.encoding and _asked_codec(reading.encoding)
    if marked := marked_encoding(head):
        return _verified(source, marked)
    declaration = _DECLARATION.match(head)
    declared = _codec(declaration[1].decode()) if declaration else None
    sample = _sample(source)
    if not sample:
        return _verified(source, asked or "utf-8")
    if _is_utf8(sample, sure=bool(asked)):
        _verified(source, "utf-8")
        said = asked or declared or "utf-8"
        if said != "utf-8":
            message = Message("The file is in UTF-8, not {encoding}, and was read so.", encoding=_name(said))
            reading.warn(source.warning(message))
        return "utf-8"
    codec = _verified(source, asked or _legacy_codec(source, reading, sample, declared))
    rare = _first_bad_bytes(source, codec, "strict") if codec == "cp950" else None
    if rare:
        message = Message(
            'Line {line} has a character outside Big5, after "{text}". Such characters were read as '
            "Big5-HKSCS. If they are your institution's own, check them.",
            line=rare.line,
            text=rare.text,
        )
        reading.warn(source.warning(message))
    return codec


def _legacy_codec(source: Source, reading: Reading, sample: bytes, declared: str | None) -> str:
    ranked = guesses(sample)
    best = _by_headers(ranked, reading) or (ranked[0] if is_sure(ranked) else None)
    if declared and not declared.startswith("utf") and not _first_bad_bytes(source, declared, EXTENDED):
        rival = next((guess for guess in ranked if guess.charset.codec == declared), None)
        if not (best and rival and best.score - rival.score > 0.3):
            return declared
    if not best:
        readings = "; ".join(f'--encoding {guess.charset.name}: "{guess.excerpt}"' for guess in ranked[:3])
        raise source.refusal(
            Message(
                "The file is not in UTF-8, and its encoding is in doubt. Save it as UTF-8, or pass the "
                "--encoding that reads right: {readings}.",
                Code.ENCODING_UNCERTAIN,
                readings=readings,
            )
        )
    _verified(source, best.charset.codec)
    message = Message(
        'The file was read as {encoding}: "{text}". If that is garbled, pass another --encoding.',
        Code.ENCODING_GUESSED,
        encoding=best.charset.name,
        text=best.excerpt,
    )
    reading.warn(source.warning(message))
    return best.charset.codec


def _by_headers(ranked: list[Guess], reading: Reading) -> Guess | None:
    """The one guess in which the names of fields appear."""

    def names_fields(guess: Guess) -> bool:
        words = re.findall(r"[^\W\x00-\x7f]{2,}", guess.text[:1000])
        return any(map(reading.knows, words))

    found = list(filter(names_fields, ranked))
    return found[0] if len(found) == 1 else None


def _sample(source: Source) -> bytes:
    """The first stretches of the file that are not ASCII, cut at bytes that are never inside a character."""
    sample = bytearray()
    rest = b""
    for block in source.blocks():
        if block.isascii() and not rest:
            continue
        *pieces, rest = re.split(rb"[\r\n,<>]", rest[:_SAMPLE_BYTES] + block)
        for piece in pieces:
            if not piece.isascii():
                ascii_start = re.split(rb"[\x80-\xff]", piece, maxsplit=1)[0]
                sample += piece[max(len(ascii_start) - 16, 0) :] + b"\n"
            if len(sample) > _SAMPLE_BYTES:
                return bytes(sample[: 4 * _SAMPLE_BYTES])
    return bytes(sample + (b"" if rest.isascii() else rest[-_SAMPLE_BYTES:]))


def _is_utf8(sample: bytes, sure: bool) -> bool:
    """Is it UTF-8, perhaps with a few broken bytes? In legacy text, only the odd character is valid UTF-8."""
    text = sample.decode(errors="surrogateescape")
    broken = len(re.findall("[\udc80-\udcff]+", text))
    whole = len(re.findall("[^\x00-\x7f\udc80-\udcff]", text))
    if not broken:
        return whole > 2 or not sure
    return whole >= 2 * broken + 2 or bool(re.search("[一-鿿]{6}", text))


def _verified(source: Source, codec: str) -> str:
    if bad := _first_bad_bytes(source, codec, EXTENDED):
        raise source.refusal(
            Message(
                'Line {line} has bytes that are not {encoding}, after "{text}". Retype that character and '
                "save the file as UTF-8, or name the right --encoding.",
                Code.UNDECODABLE_BYTES,
                line=bad.line,
                encoding=_name(codec),
                text=bad.text,
            )
        )
    return codec


def _first_bad_bytes(source: Source, codec: str, errors: str) -> _BadBytes | None:
    decoder = codecs.getincrementaldecoder(codec)(errors)
    lines, text = 1, ""
    try:
        for block in source.blocks():
            text = decoder.decode(block)
            lines += text.count("\n") or text.count("\r")
        decoder.decode(b"", final=True)
    except UnicodeDecodeError as error:
        before = bytes(error.object[: error.start]).decode(codec, "replace")
        last_line = re.split("[\r\n]", (text + before)[-20:])[-1]
        return _BadBytes(lines + (before.count("\n") or before.count("\r")), last_line)
    except UnicodeError:
        return _BadBytes(lines, "")
    return None


def _asked_codec(name: str) -> str:
    if codec := _codec(name):
        return codec
    raise Refused(
        Message(
            '"{name}" is not an encoding. Give --encoding one such as UTF-8, Big5, GB18030 or Windows-1252.',
            name=name,
        )
    )


def _codec(name: str) -> str | None:
    try:
        codec = codecs.lookup(_MEANT.get(name.lower(), name)).name
        b"text".decode(codec, "ignore")
    except (LookupError, ValueError):
        return None
    return None if "escape" in codec or codec == "punycode" else _MEANT.get(codec, codec)


def _name(codec: str) -> str:
    return next((charset.name for charset in CHARSETS if charset.codec == codec), codec.upper())
