"""Sitemaps: the page of every public record and shared node, in files that each cover a range of ids."""

from collections.abc import Iterable, Iterator

from lxml import etree
from lxml.builder import ElementMaker

from reelgraph.catalog.published.snapshot import Snapshot

IDS_IN_A_FILE = 10_000
SITEMAP = "http://www.sitemaps.org/schemas/sitemap/0.9"
_PAGES = {
    "records": """SELECT 'doc/record/' || collection || '/' || slug || '.html', at
                  FROM record CROSS JOIN publication ON publication.id = publication
                  WHERE state = 'public' AND record.id BETWEEN ? AND ?""",
    "nodes": "SELECT 'doc/' || substr(path, 4) || '.html', NULL FROM node WHERE +kind NOT NULL AND id BETWEEN ? AND ?",
}
_LAST_ID = {"records": "SELECT max(id) FROM record", "nodes": "SELECT max(id) FROM node"}
_SITE = (("", None), ("doc/dataset.html", None))

E = ElementMaker(namespace=SITEMAP, nsmap={None: SITEMAP})
Page = tuple[str, str | None]
"""A path under the base, and when it last changed."""


def index(snapshot: Snapshot) -> bytes:
    return _document(
        snapshot, "sitemapindex", "sitemap", ((f"sitemap-{name}.xml", None) for name in _names(snapshot))
    )


def sitemap(snapshot: Snapshot, name: str) -> bytes | None:
    """The file that the index lists under this name."""
    if name not in _names(snapshot):
        return None
    kind, _, number = name.partition("-")
    return _document(snapshot, "urlset", "url", _pages(snapshot, kind, int(number)) if number else _SITE)


def _names(snapshot: Snapshot) -> Iterator[str]:
    yield "site"
    for kind, sql in _LAST_ID.items():
        [last] = snapshot.index.execute(sql).fetchone()
        numbers = range(1, (last or 0) // IDS_IN_A_FILE + 2)
        yield from (f"{kind}-{number}" for number in numbers if next(_pages(snapshot, kind, number), None))


def _pages(snapshot: Snapshot, kind: str, number: int) -> Iterator[Page]:
    return snapshot.index.execute(_PAGES[kind], ((number - 1) * IDS_IN_A_FILE + 1, number * IDS_IN_A_FILE))


def _document(snapshot: Snapshot, root: str, tag: str, pages: Iterable[Page]) -> bytes:
    entries = (E(tag, E.loc(snapshot.base + path), *([E.lastmod(at)] if at else [])) for path, at in pages)
    return etree.tostring(E(root, *entries), encoding="UTF-8", xml_declaration=True)
