"""What IIIF documents share: their addresses, and text as the Presentation API 3 wants it."""

from collections.abc import Iterable
from html import escape
from typing import Any

from reelgraph.catalog.problem import Label

CONTEXT = "http://iiif.io/api/presentation/3/context.json"
MEDIA_TYPE = f'application/ld+json;profile="{CONTEXT}"'
TOP = "iiif/collection"

Json = dict[str, Any]


def collection_path(name: str) -> str:
    return f"{TOP}/{name}"


def manifest_path(record_path: str) -> str:
    return record_path.replace("id/record/", "iiif/manifest/", 1)


def canvas_path(record_path: str) -> str:
    return record_path.replace("id/record/", "iiif/canvas/", 1)


def label(text: str) -> Json:
    """A label holds no HTML. A closing space tells clients that text in angle brackets is not HTML."""
    return {
        tag: [f"{wording} " if wording.startswith("<") and wording.endswith(">") else wording]
        for tag, wording in _by_language(text).items()
    }


def prose(texts: Iterable[str]) -> Json:
    """A summary or a value. Clients may read these as HTML, so text with ``<`` goes as escaped HTML."""
    found: Json = {}
    for text in texts:
        for tag, wording in _by_language(text).items():
            found.setdefault(tag, []).append(f"<span>{escape(wording)}</span>" if "<" in wording else wording)
    return found


def entry(name: str, texts: Iterable[str]) -> Json:
    return {"label": label(name), "value": prose(texts)}


def resource(iri: str, type_: str, name: str = "", **more: object) -> Json:
    """Properties that are empty are left out, except ``items``."""
    given = {key: value for key, value in more.items() if value or key == "items"}
    return {"id": iri, "type": type_} | ({"label": label(name)} if name else {}) | given


def _by_language(text: str) -> dict[str, str]:
    """Users' text has no language: a client hides the values that are not in the one that it picks."""
    if isinstance(text, Label) and text.zh != text:
        return {"zh-Hant": text.zh, "en": str(text)}
    return {"none": str(text)}
