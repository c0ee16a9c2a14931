"""The same survey for an xls workbook: BIFF records in a stream of a compound file."""

import struct
from collections.abc import Iterator, Sequence

from python_calamine import PasswordError

from reelgraph.loaders.readers.tables.sheet_scan import Survey

_END_OF_CHAIN = 0xFFFFFFFA
_FORMULA, _END, _PASSWORD, _SHEET, _DIMENSIONS, _ERROR, _BEGIN = 0x06, 0x0A, 0x2F, 0x85, 0x200, 0x205, 0x809
_CELLS = frozenset({_FORMULA, _ERROR, 0xBD, 0xD6, 0xFD, 0x203, 0x204, 0x27E})
_ERRORS = {0: "#NULL!", 7: "#DIV/0!", 15: "#VALUE!", 23: "#REF!", 29: "#NAME?", 36: "#NUM!"}


def survey_xls(content: bytes) -> dict[str, Survey] | None:
    """The survey of each sheet by name, or None if the file holds no workbook. Damage is a ValueError."""
    try:
        stream = _workbook_stream(content)
        if stream is None:
            return None
        is_unicode = stream[4:6] == b"\x00\x06"
        surveys = {}
        for kind, data in _records(stream, 0):
            if kind == _PASSWORD:
                raise PasswordError
            if kind == _SHEET:
                wide = is_unicode and data[7] & 1
                name = data[7 + is_unicode :].decode("utf-16-le" if wide else "latin-1", "replace")
                surveys[name] = _survey(stream, *struct.unpack_from("<I", data))
    except struct.error as error:
        raise ValueError(error) from None
    return surveys


def _survey(stream: bytes, start: int) -> Survey:
    survey = Survey()
    for kind, data in _records(stream, start):
        if kind == _DIMENSIONS and len(data) == 14:
            first_row, rows, first_column, columns = struct.unpack_from("<IIHH", data)
            if rows and columns and not (first_row < rows <= 65_537 and first_column < columns <= 257):
                raise ValueError("the sheet's size is impossible")
        if kind not in _CELLS:
            continue
        position = row, column = struct.unpack_from("<HH", data)
        survey.reach(row + 1, column + 1)
        if kind == _ERROR and data[7]:
            survey.texts[position] = _ERRORS.get(data[6], "#N/A")
        elif kind == _FORMULA and data[12:14] == b"\xff\xff":
            if data[6] == 2:
                survey.texts[position] = _ERRORS.get(data[8], "#N/A")
            elif data[6] == 3:
                survey.uncalculated.append(position)
    return survey


def _records(stream: bytes, position: int) -> Iterator[tuple[int, bytes]]:
    """The records of the part that begins here, with any charts inside it."""
    depth = 0
    while position + 4 <= len(stream):
        kind, size = struct.unpack_from("<HH", stream, position)
        depth += (kind == _BEGIN) - (kind == _END)
        if depth <= 0:
            return
        if depth == 1:
            yield kind, stream[position + 4 : position + 4 + size]
        position += 4 + size


def _workbook_stream(content: bytes) -> bytes | None:
    size = 1 << content[30]
    if size not in (512, 4096):
        raise ValueError("not a compound file")
    body = content[size:]
    table_size, directory, _, small_limit, small_table, small_count, more, more_count = struct.unpack_from(
        "<8I", content, 44
    )
    if max(table_size, small_count, more_count) * size > len(content):
        raise ValueError("the file is cut short")
    table_sectors = list(_numbers(content[76:512]))
    for _ in range(more_count):
        *sectors, more = _numbers(body[more * size : (more + 1) * size])
        table_sectors += sectors
    if more < _END_OF_CHAIN and more_count:
        raise ValueError("the sector table does not end")
    table = _numbers(
        b"".join(body[at * size : (at + 1) * size] for at in table_sectors if at < _END_OF_CHAIN)
    )
    entries = _chain(body, size, table, directory)
    streams = {
        entries[at : at + 64].decode("utf-16-le", "replace").partition("\0")[0]: struct.unpack_from(
            "<II", entries, at + 116
        )
        for at in range(0, len(entries), 128)
    }
    if "EncryptedPackage" in streams:
        raise PasswordError
    if not (found := streams.get("Workbook") or streams.get("Book")):
        return None
    start, length = found
    if length > len(content):
        raise ValueError("the file is cut short")
    if length >= small_limit:
        return _chain(body, size, table, start)[:length]
    small_body = _chain(body, size, table, *struct.unpack_from("<I", entries, 116))
    return _chain(small_body, 64, _numbers(_chain(body, size, table, small_table)), start)[:length]


def _chain(body: bytes, size: int, table: Sequence[int], sector: int) -> bytes:
    pieces: list[bytes] = []
    while sector < _END_OF_CHAIN:
        if len(pieces) > len(table):
            raise ValueError("the sectors form a loop")
        pieces.append(body[sector * size : (sector + 1) * size])
        sector = table[sector]
    return b"".join(pieces)


def _numbers(data: bytes) -> tuple[int, ...]:
    return struct.unpack_from(f"<{len(data) // 4}I", data)
