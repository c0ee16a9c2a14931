"""All that the public can read of a small catalogue, less its timestamps. Two catalogues can be compared by it."""

import gzip
import re
from collections.abc import Iterable
from urllib.parse import quote

from reelgraph.catalog.catalog import Catalog
from reelgraph.catalog.terms.naming import slug
from reelgraph.server.app import create_app

TIMESTAMP = re.compile(r"\d{4}-\d\d-\d\dT\d\d:\d\d:\d\dZ")
EVERY_TRIPLE = f"/sparql?format=csv&query={quote('SELECT * { ?s ?p ?o } ORDER BY ?s ?p ?o')}"
WHOLE_SITE = (
    "/",
    "/ns",
    "/doc/dataset.ttl",
    "/dumps/all.nt.gz",
    "/iiif/collection",
    "/oai?verb=ListSets",
    "/oai?verb=ListRecords&metadataPrefix=oai_dc",
    "/oai?verb=ListRecords&metadataPrefix=rdf",
    "/search?format=csv",
    "/search?format=json",
    "/sitemap-records-1.xml",
    *(f"/{kind}" for kind in ("people", "organisations", "places", "keywords")),
    EVERY_TRIPLE,
)


def addresses(catalog: Catalog, words: Iterable[str] = ()) -> list[str]:
    """Of the site, of each public record and each node that one names, and of searches for some words."""
    found = list(WHOLE_SITE)
    with catalog.snapshot() as snapshot:
        for name in snapshot.counts:
            found.append(f"/doc/collection/{name}.html")
            for record in snapshot.records_of(name):
                path = f"{name}/{slug(record.key)}"
                found += [f"/doc/record/{path}.{suffix}" for suffix in ("html", "ttl", "xml")]
                found += [f"/iiif/manifest/{path}", f"/media/{path}", f"/media/{path}/captions.vtt"]
        named = sorted(path for path, records in snapshot.uses().items() if records)
        found += [f"/doc/{path.removeprefix('id/')}.html" for path in named]
    for word in map(quote, words):
        found += [
            f"/search?q={word}",
            f"/search?text={word}&format=json",
            f"/reconcile/suggest/entity?prefix={word}",
        ]
    return found


def public_bytes(catalog: Catalog, urls: Iterable[str]) -> dict[str, tuple[int, str]]:
    """The status and the text of each answer."""
    app = create_app(catalog)
    app.logger.disabled = True
    client, answers = app.test_client(), {}
    for url in urls:
        try:
            with client.get(url) as response:
                status, body = response.status_code, response.data
        except Exception:  # A stream that breaks off, which its client sees as an error.
            status, body = 500, b""
        if url.endswith(".gz") and status == 200:
            body = b"\n".join(sorted(gzip.decompress(body).splitlines()))
        answers[url] = status, TIMESTAMP.sub("", body.decode(errors="replace"))
    app.logger.disabled = False
    return answers
