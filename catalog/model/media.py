"""Where a record's recording and pictures are: at a web address, or under the media folder."""

import hashlib
import re
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path, PurePosixPath
from typing import NamedTuple
from urllib.parse import quote, urlsplit

from reelgraph.catalog.model.profile import ABSTRACT, MEDIA, THUMBNAIL, Field, Group, Profile
from reelgraph.catalog.model.record import Part
from reelgraph.catalog.terms.naming import slug
from reelgraph.catalog.terms.ntriples import web_address


class MediaFormat(NamedTuple):
    media_type: str
    inline: bool = False
    """Browsers play or show it, and it can hold no script."""

    @property
    def kind(self) -> str:
        """``video``, ``audio``, ``image`` or ``application``."""
        return self.media_type.partition("/")[0]


_INLINE = {
    "video/mp4": "mp4 m4v",
    "video/ogg": "ogv",
    "video/quicktime": "mov",
    "video/webm": "webm",
    "audio/aac": "aac",
    "audio/flac": "flac",
    "audio/mp4": "m4a",
    "audio/mpeg": "mp3",
    "audio/ogg": "ogg oga opus",
    "audio/wav": "wav",
    "audio/webm": "weba",
    "image/avif": "avif",
    "image/gif": "gif",
    "image/jpeg": "jpg jpeg",
    "image/png": "png",
    "image/webp": "webp",
}
_DOWNLOADS = {
    "video/dv": "dv",
    "video/matroska": "mkv",
    "video/mp2t": "ts mts m2ts",
    "video/mpeg": "mpg mpeg m2v vob",
    "video/x-flv": "flv",
    "video/x-ms-asf": "asf",
    "video/x-ms-wmv": "wmv",
    "video/x-msvideo": "avi",
    "audio/aiff": "aif aiff",
    "audio/x-ms-wma": "wma",
    "image/tiff": "tif tiff",
    "application/mxf": "mxf",
    "application/pdf": "pdf",
    "application/vnd.rn-realmedia": "rm rmvb",
}
FORMATS = {
    f".{suffix}": MediaFormat(media_type, media_type in _INLINE)
    for media_type, suffixes in (_INLINE | _DOWNLOADS).items()
    for suffix in suffixes.split()
}
UNKNOWN = MediaFormat("application/octet-stream")
_HOST = re.compile(r"[a-z0-9._-]+")
_ELSEWHERE = re.compile(r"/|[A-Za-z][A-Za-z0-9+.-]*:/|[A-Za-z]:")
"""How an absolute path begins, or an address that is not the web's."""


@dataclass(frozen=True)
class MediaSource:
    """A file as a field names it: by a web address, or by a name within the media folder."""

    name: PurePosixPath
    address: str = ""
    """As an IRI."""
    origin: str = ""
    uri: str = ""
    """The address in ASCII, for headers and players."""

    @staticmethod
    def of(text: str) -> "MediaSource | None":
        """None for a text that could name nothing on the web or inside the folder."""
        if address := web_address(text):
            return _on_the_web(address.partition("#")[0])
        text = text.replace("\\", "/")
        name = PurePosixPath(text)
        if _ELSEWHERE.match(text) or ".." in name.parts or not name.parts:
            return None
        return MediaSource(name)

    @property
    def format(self) -> MediaFormat:
        return FORMATS.get(self.name.suffix.lower(), UNKNOWN)

    @property
    def token(self) -> str:
        """What it is called among the pictures of a record."""
        digest = hashlib.sha256((self.address or str(self.name)).encode()).hexdigest()[:16]
        return digest + ("" if self.format is UNKNOWN else self.name.suffix.lower())

    def under(self, folder: Path) -> Path | None:
        """The file, if it is there and no link on the way leads out of the folder."""
        try:
            path = (folder / self.name).resolve(strict=True)
            return path if path.is_relative_to(folder.resolve()) and path.is_file() else None
        except (OSError, RuntimeError, ValueError):  # A loop of links, or a name that no file can have.
            return None


def _on_the_web(address: str) -> MediaSource | None:
    try:
        parts = urlsplit(address)
        host = (parts.hostname or "").encode("idna").decode()
        port = f":{parts.port}" if parts.port else ""
    except ValueError:
        return None
    origin = f"{parts.scheme}://{host}{port}"
    query = f"?{parts.query}" if parts.query else ""
    rest = quote(parts.path + query, safe="%/?:@!$&'()*+,;=")
    if not _HOST.fullmatch(host):
        return None
    return MediaSource(name=PurePosixPath(parts.path), address=address, origin=origin, uri=origin + rest)


def media_path(collection: str, key: str) -> str:
    """Where a record's recording is served, relative to the base."""
    return f"media/{collection}/{slug(key)}"


def picture_fields(group: Group) -> list[Field]:
    """The fields that name pictures of a record or a segment. The thumbnail or key frame comes first."""
    names = (group.timeline.get("picture", ""), ABSTRACT) if group.timeline else (THUMBNAIL,)
    fields = (group.leaves.get(name) for name in names)
    return [field for field in fields if field and field.type == "url"]


def pictures_in(field: Field, part: Part) -> Iterator[MediaSource]:
    """The pictures that a field names.

    A web address with no known suffix is taken for a picture, except in an abstract, where it could be a film.
    """
    for value in part.values.get(field.name, ()):
        if source := MediaSource.of(value.value):
            assumed_picture = source.format is UNKNOWN and source.address and field.name != ABSTRACT
            if assumed_picture or (source.format.inline and source.format.kind == "image"):
                yield source


def file_identity(name: PurePosixPath) -> str:
    """The same for all the names that some file system takes for one file."""
    return unicodedata.normalize("NFC", str(name).casefold())


def served_files(profile: Profile, content: Part) -> set[str]:
    """The names of a record's recording and pictures, but for those on the web."""
    texts = [content.first(MEDIA)]
    for field in _every_picture_field(profile):
        texts += [value.value for value in content.every(field.path)]
    return _local_names(texts)


def named_files(profile: Profile, content: Part) -> set[str]:
    """Those, and whatever else in the record looks like a media file's name, such as that of a master."""

    def texts(part: Part) -> Iterator[str]:
        yield from (value.value for values in part.values.values() for value in values)
        yield from (cell for cells in part.extra.values() for cell in cells)
        yield from (text for rows in part.parts.values() for row in rows for text in texts(row))

    likely = [text for text in texts(content) if text[text.rfind(".") :].lower() in FORMATS]
    likely += [value.value for value in content.values.get(MEDIA, ())]
    return served_files(profile, content) | _local_names(likely)


@lru_cache(maxsize=64)
def _every_picture_field(profile: Profile) -> list[Field]:
    return [field for group in profile.groups for field in picture_fields(group)]


def _local_names(texts: list[str]) -> set[str]:
    sources = (MediaSource.of(text) for text in texts if text)
    return {str(source.name) for source in sources if source and not source.address}
