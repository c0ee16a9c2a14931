"""Sitemaps: the page of every public record and shared node, in files that each cover a range of ids."""

from collections.abc import Iterable, Iterator

from lxml import etree
from lxml.builder import ElementMaker

from reelgraph.catalog.published import inventory
from reelgraph.catalog.published.inventory import Things
from reelgraph.catalog.published.snapshot import Snapshot

IDS_IN_A_FILE = 10_000
SITEMAP = "http://www.sitemaps.org/schemas/sitemap/0.9"
_THINGS: tuple[Things, ...] = ("records", "nodes")
_SITE = (("", None), ("doc/dataset.html", None))

E = ElementMaker(namespace=SITEMAP, nsmap={None: SITEMAP})
Page = tuple[str, str | None]
"""A path under the base, and when it last changed."""


def index(snapshot: Snapshot) -> bytes:
    files = ((f"sitemap-{name}.xml", None) for name in ("site", *_ranges(snapshot)))
    return _document(snapshot, "sitemapindex", "sitemap", files)


def sitemap(snapshot: Snapshot, name: str) -> bytes | None:
    """The file that the index lists under this name."""
    if name == "site":
        return _document(snapshot, "urlset", "url", _SITE)
    found = _ranges(snapshot).get(name)
    return _document(snapshot, "urlset", "url", _pages(snapshot, *found)) if found else None


def _ranges(snapshot: Snapshot) -> dict[str, tuple[Things, int]]:
    """Each range of ids that has anything public, by the name of its file."""
    ranges = {}
    for things in _THINGS:
        for number in range(1, inventory.last_id(snapshot, things) // IDS_IN_A_FILE + 2):
            if next(_pages(snapshot, things, number), None):
                ranges[f"{things}-{number}"] = (things, number)
    return ranges


def _pages(snapshot: Snapshot, things: Things, number: int) -> Iterator[Page]:
    last = number * IDS_IN_A_FILE
    for path, changed in inventory.with_ids(snapshot, things, last - IDS_IN_A_FILE + 1, last):
        yield f"doc/{path.removeprefix('id/')}.html", changed


def _document(snapshot: Snapshot, root: str, tag: str, pages: Iterable[Page]) -> bytes:
    elements = []
    for path, changed in pages:
        element = E(tag, E.loc(snapshot.base + path))
        if changed:
            element.append(E.lastmod(changed))
        elements.append(element)
    return etree.tostring(E(root, *elements), encoding="UTF-8", xml_declaration=True)
