"""Key frames and contact sheets: JPEG files in the data directory, each named by its content."""

import hashlib
import re
from pathlib import Path

from reelgraph.catalog.atomic import atomic_write
from reelgraph.catalog.catalog import Catalog
from reelgraph.catalog.problem import Refused
from reelgraph.catalog.storage.directory import picture_path

NAME = re.compile(r"[0-9a-f]{32}\.jpg")


def name_of(data: bytes) -> str:
    return f"{hashlib.sha256(data).hexdigest()[:32]}.jpg"


def store(catalog: Catalog, data: bytes) -> str:
    """Keeps a picture, which appears whole or not at all. Returns its name."""
    path = picture_path(catalog.path, name_of(data))
    try:
        if not (path.is_file() and path.read_bytes() == data):
            path.parent.mkdir(parents=True, exist_ok=True)
            with atomic_write(path) as temporary:
                temporary.write_bytes(data)
    except OSError as error:
        raise Refused(
            f"A picture cannot be written to {path.parent}: {error.strerror}. "
            "Check that the disk has room and that you may write there."
        ) from None
    return path.name


def path_of(catalog: Catalog, name: str) -> Path | None:
    """None for a picture that is not kept, and for any text that is not a picture's name."""
    if not NAME.fullmatch(name):
        return None
    path = picture_path(catalog.path, name)
    return path if path.is_file() else None


def is_sound(path: Path) -> bool:
    """Whether a picture still has the content that it is named by."""
    return name_of(path.read_bytes()) == path.name
