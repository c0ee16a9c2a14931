"""Notices cells that were spoilt before the file reached us: garbled, lost, or a spreadsheet's error."""

import re
from collections.abc import Iterator

from reelgraph.catalog.problem import Code, Message, Problem, Refused
from reelgraph.loaders.readers import limits
from reelgraph.loaders.readers.reading import Reading, Source
from reelgraph.loaders.readers.text.charsets import guesses, is_sure
from reelgraph.loaders.row import Row

_MOST_WARNINGS = 20
_WINDOWS_BYTES = {
    ord(bytes([byte]).decode("cp1252", "ignore") or chr(byte)): byte for byte in range(128, 256)
}
_HIGH = f"[\x80-\x9f{''.join(map(chr, _WINDOWS_BYTES))}]"
_SUSPECT = re.compile(r"[\xa1-\xf4\ufffd锟嚙#?]")
_LOST = re.compile(r"\ufffd|锟斤拷|嚙踝蕭|\?{4}")
_LOST_IN_BIG5 = re.compile(rf"{_LOST.pattern}|\?[一-鿿]")
"""Excel writes a question mark for each character that Big5 lacks."""
_MISREAD = re.compile(rf"[\xa1-\xfe](?:{_HIGH}|(?<=[\xa1-\xc6])[@-~])+")
_ERROR = re.compile(r"#(?:N/A|NAME\?|[A-Z/0_]+!|GETTING_DATA|#{4,})")


class Warnings:
    """Passes on a file's first few warnings of one kind, and counts the rest."""

    def __init__(self, source: Source, reading: Reading) -> None:
        self._source, self._reading, self._count = source, reading, 0

    def add(self, problem: Problem) -> None:
        self._count += 1
        if self._count <= _MOST_WARNINGS:
            self._reading.warn(problem)

    def close(self) -> None:
        more = self._count - _MOST_WARNINGS
        if more > 0:
            message = Message("{count} more cells have faults like those above. Check them too.", count=more)
            self._reading.warn(self._source.warning(message))


def inspected(rows: Iterator[Row], source: Source, reading: Reading, big5: bool = False) -> Iterator[Row]:
    """The same rows, with a warning for each spoilt cell. A cell past the size limit is refused."""
    warnings = Warnings(source, reading)
    for row in rows:
        _inspect(row, warnings, _LOST_IN_BIG5 if big5 else _LOST)
        yield row
    warnings.close()


def _inspect(row: Row, warnings: Warnings, losses: re.Pattern[str]) -> None:
    text = "".join([cell for cell in row.cells if isinstance(cell, str)])
    if len(text) > limits.CELL_CHARACTERS or _SUSPECT.search(text):
        for column, cell in zip(row.columns, row.cells, strict=True):
            if not isinstance(cell, str):
                continue
            if len(cell) > limits.CELL_CHARACTERS:
                raise Refused(
                    Problem(limits.cell_too_long(), "error", row.file, row.sheet, row.number, column)
                )
            message = _problem_in(cell, losses) if _SUSPECT.search(cell) else None
            if message:
                warnings.add(Problem(message, "warning", row.file, row.sheet, row.number, column, cell[:200]))
    for parts in row.parts.values():
        for part in parts:
            _inspect(part, warnings, losses)


def _problem_in(text: str, losses: re.Pattern[str]) -> Message | None:
    if _ERROR.fullmatch(text):
        return Message(
            'The cell holds the spreadsheet error "{text}" in place of a value. Mend it and save again.',
            text=text,
        )
    if lost := losses.search(text):
        return Message(
            'Characters seem to have been lost in "{text}" when the file was saved in the wrong encoding. '
            "Retype them, or export the original again as UTF-8.",
            text=text[max(lost.start() - 10, 0) : lost.end() + 10],
        )
    for run in _MISREAD.finditer(text):
        if original := _original(run[0][:60].translate(_WINDOWS_BYTES).encode("latin-1")):
            return Message(
                '"{text}" looks like "{original}" read in the wrong encoding. '
                "Check --encoding, or export the original again as UTF-8.",
                Code.GARBLED_TEXT,
                text=run[0][:60],
                original=original,
            )
    return None


def _original(raw: bytes) -> str | None:
    """The text that these bytes were before they were taken for Windows-1252, if there is one."""
    text = raw.decode(errors="replace")
    is_french = raw.startswith("é\xa0".encode("latin-1"))
    if not is_french and re.match("[\xa0-\u017f\u2000-\ud7ff\uff00-\uffef\U00010000-\U0003ffff]", text):
        return text.split("\ufffd")[0]
    if len(raw) >= 6 and len(set(raw)) > 2:
        ranked = guesses(raw)
        if is_sure(ranked) and ranked[0].charset.codec != "cp1252":
            return ranked[0].text
    return None
