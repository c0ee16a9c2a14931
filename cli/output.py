"""Files that commands write. Each appears whole, or not at all."""

from __future__ import annotations

import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, nullcontext
from pathlib import Path
from typing import TYPE_CHECKING, BinaryIO

from reelgraph.catalog.atomic import atomic_write
from reelgraph.catalog.problem import Refused
from reelgraph.cli.context import remark

if TYPE_CHECKING:
    from reelgraph.exchange.spreadsheets.workbook import ExportTable


def refuse_own_file(path: Path) -> None:
    """No output may take the place of a file of a data directory, or of a backup."""
    from reelgraph.catalog.safekeeping.backup import is_ledger
    from reelgraph.catalog.storage.directory import belongs_to_data_directory

    if belongs_to_data_directory(path):
        raise Refused(f"{path} belongs to a data directory, so nothing was written. Choose another name.")
    if path.is_file() and is_ledger(path):
        raise Refused(f"{path} is a backup, so nothing was written. Choose another name.")


@contextmanager
def writing_to(path: Path) -> Iterator[None]:
    try:
        refuse_own_file(path)
        yield
    except BrokenPipeError:
        raise
    except OSError as error:
        raise Refused(f"{path} cannot be written: {error.strerror or error}. Choose another place.") from None


@contextmanager
def output_file(path: Path | None, *, binary: bool = False) -> Iterator[BinaryIO]:
    """The file, or standard output where there is no path."""
    if not path:
        if binary and sys.stdout.isatty():
            raise Refused("This format is not text. Name a file with --output.")
        yield sys.stdout.buffer
        return
    is_device = path.exists() and not path.is_file()  # A device or a pipe is written to, never replaced.
    with (
        writing_to(path),
        nullcontext(path) if is_device else atomic_write(path) as target,
        target.open("wb") as file,
    ):
        yield file


def write_tables(tables: Sequence[ExportTable], path: Path | None, format_: str) -> None:
    """As a workbook or as CSV. Several tables in CSV are a zip or a folder."""
    from reelgraph.exchange.spreadsheets import workbook

    if format_ == "xlsx":
        with output_file(path, binary=True) as file:
            workbook.write_xlsx(tables, file)
    elif (path and path.suffix == ".zip") or (len(tables) > 1 and not path):
        with output_file(path, binary=True) as file:
            workbook.write_csv_zip(tables, file)
    elif path and (len(tables) > 1 or path.is_dir()):
        with writing_to(path):
            for table in tables:
                refuse_own_file(path / f"{table.name}.csv")
            workbook.write_csv_folder(tables, path)
        remark(f"{path} is a folder, with a CSV file for each sheet. Load it as a whole.")
    else:
        with output_file(path) as file:
            workbook.write_csv(tables[0], file)
