"""What ``sheet_scan.py`` does, for an xls workbook: BIFF records in a stream of a compound file."""

import io
import struct
from collections.abc import Iterator, Sequence
from typing import Any

import olefile
from python_calamine import PasswordError

from reelgraph.loaders.readers.tables.sheet_scan import SheetScan

_FORMULA, _END, _PASSWORD, _SHEET, _DIMENSIONS, _ERROR, _BEGIN = 0x06, 0x0A, 0x2F, 0x85, 0x200, 0x205, 0x809
_CELLS = frozenset({_FORMULA, _ERROR, 0xBD, 0xD6, 0xFD, 0x203, 0x204, 0x27E})
_ERROR_RESULT, _EMPTY_RESULT = 2, 3
_ERRORS = {0: "#NULL!", 7: "#DIV/0!", 15: "#VALUE!", 23: "#REF!", 29: "#NAME?", 36: "#NUM!"}


def scan_xls(content: bytes) -> dict[str, SheetScan] | None:
    """The scan of each sheet by name, or None if the file holds no workbook. Damage is a ValueError."""
    try:
        stream = _workbook_stream(content)
        if stream is None:
            return None
        is_unicode = stream[4:6] == b"\x00\x06"
        scans = {}
        for kind, data in _records(stream, 0):
            if kind == _PASSWORD:
                raise PasswordError
            if kind == _SHEET:
                (start,) = struct.unpack_from("<I", data)
                scans[_sheet_name(data, is_unicode)] = _scan_sheet(stream, start)
    except struct.error as error:
        raise ValueError(error) from None
    return scans


def _sheet_name(record: bytes, is_unicode: bool) -> str:
    if not is_unicode:
        return record[7:].decode("latin-1")
    is_wide = record[7] & 1
    return record[8:].decode("utf-16-le" if is_wide else "latin-1", "replace")


def _scan_sheet(stream: bytes, start: int) -> SheetScan:
    scan = SheetScan()
    for kind, data in _records(stream, start):
        if kind == _DIMENSIONS and len(data) == 14:
            first_row, rows, first_column, columns = struct.unpack_from("<IIHH", data)
            if rows and columns and not (first_row < rows <= 65_537 and first_column < columns <= 257):
                raise ValueError("the sheet's size is impossible")
        if kind not in _CELLS:
            continue
        row, column = struct.unpack_from("<HH", data)
        scan.reach(row + 1, column + 1)
        if kind == _ERROR and data[7]:
            scan.texts[row, column] = _ERRORS.get(data[6], "#N/A")
        elif kind == _FORMULA and data[12:14] == b"\xff\xff":
            if data[6] == _ERROR_RESULT:
                scan.texts[row, column] = _ERRORS.get(data[8], "#N/A")
            elif data[6] == _EMPTY_RESULT:
                scan.uncalculated.append((row, column))
    return scan


def _records(stream: bytes, position: int) -> Iterator[tuple[int, bytes]]:
    """The records of the part that begins here. Those of any charts inside it are skipped."""
    depth = 0
    while position + 4 <= len(stream):
        kind, size = struct.unpack_from("<HH", stream, position)
        if kind == _BEGIN:
            depth += 1
        elif kind == _END:
            depth -= 1
        if depth <= 0:
            return
        if depth == 1:
            yield kind, stream[position + 4 : position + 4 + size]
        position += 4 + size


def _workbook_stream(content: bytes) -> bytes | None:
    with _CompoundFile(io.BytesIO(content)) as file:
        if file.exists("EncryptedPackage"):
            raise PasswordError
        for name in ("Workbook", "Book"):
            if file.exists(name):
                return file.checked_stream(name)
        if file.parsing_issues:
            raise ValueError("the directory is damaged")
    return None


class _CompoundFile(olefile.OleFileIO):  # type: ignore[type-arg]  # It is generic only in the stubs.
    """olefile and calamine believe the sizes and chains that a file states, so these are checked first.

    Otherwise a small damaged file could take minutes, or all the memory.
    """

    # olefile sets these as it reads, but its type stubs leave them out.
    sector_size: int
    nb_sect: int
    num_fat_sectors: int
    num_mini_fat_sectors: int
    num_difat_sectors: int
    first_mini_fat_sector: int
    fat: Sequence[int]
    minifat: Sequence[int]
    parsing_issues: list[object]
    root: Any

    def loadfat(self, header: bytes) -> None:
        if self.sector_size not in (512, 4096):
            raise ValueError("not a compound file")
        if max(self.num_fat_sectors, self.num_mini_fat_sectors) > self.nb_sect:
            raise ValueError("the file is cut short")
        # A sector of the DIFAT lists at least 127 sectors of the FAT, and each of those covers at least 128.
        if self.num_difat_sectors > self.nb_sect // (127 * 128) + 1:
            raise ValueError("the sector table is too long for the file")
        super().loadfat(header)

    def loaddirectory(self, sect: int) -> None:
        _check_chain(self.fat, sect)
        super().loaddirectory(sect)

    def checked_stream(self, name: str) -> bytes:
        entry = self.root.kids_dict[name.lower()]
        if entry.size > self.nb_sect * self.sector_size:
            raise ValueError("the file is cut short")
        if entry.is_minifat:  # A small stream is kept inside the root's stream.
            if self.root.size > self.nb_sect * self.sector_size:
                raise ValueError("the file is cut short")
            _check_chain(self.fat, self.root.isectStart)
            _check_chain(self.fat, self.first_mini_fat_sector)
            self.loadminifat()
        _check_chain(self.minifat if entry.is_minifat else self.fat, entry.isectStart)
        return self.openstream(name).read()

    def _check_duplicate_stream(self, first_sect: int, minifat: bool = False) -> None:
        """Skipped: it only makes a note, and takes time by the square of the number of streams."""


def _check_chain(table: Sequence[int], sector: int) -> None:
    """Each sector's entry in the table names the next sector. The chain must come to an end."""
    for _ in range(len(table) + 1):
        if sector >= olefile.MAXREGSECT:
            return
        if sector >= len(table):
            raise ValueError("the file is cut short")
        sector = table[sector]
    raise ValueError("the sectors form a loop")
