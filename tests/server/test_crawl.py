"""Every IRI that is minted, and every link on every page."""

import json
from collections import defaultdict
from urllib.parse import urldefrag, urljoin

import pytest
from lxml import html
from pyoxigraph import NamedNode

from reelgraph.catalog.model.collection import Collection
from reelgraph.catalog.model.profile import Group
from reelgraph.catalog.model.profile_file import built_in, built_in_names
from reelgraph.catalog.model.record import Part, Record, Value
from reelgraph.catalog.terms.ontology import ontology
from reelgraph.server.app import create_app

pytestmark = pytest.mark.slow

BASE = "http://localhost:8000/"
MARKUP = (
    """"'></textarea></title></script><script>alert(1)</script><img src=x onerror=alert(2)>{{7*7}}%(x)s{0}"""
)
SCRIPT_LINK = "javascript:alert(3)"
FREE_TYPES = {"text", "url", "person", "organisation", "agent", "place", "series", "keyword", "code"}


def crawl(client, *starts, skip=()):
    """Each page that links lead to, by its address. Searches and downloads are fetched but not followed."""
    pages, waiting, seen = {}, list(starts), {*starts, *skip}
    while waiting:
        url = waiting.pop()
        with client.get(url, headers={"Accept": "text/html,*/*;q=0.8"}, follow_redirects=True) as got:
            assert got.status_code == 200, url
            if got.mimetype != "text/html" or url.startswith(("/search", "/sparql")):
                continue
            page = pages[url] = html.fromstring(got.text)
        for link in page.xpath("//*[not(@class='switch')]/@href | //@src | //@action"):
            target = urldefrag(urljoin(url, link)).url
            if target.startswith("/") and target not in seen:
                seen.add(target)
                waiting.append(target)
    return pages


@pytest.fixture(scope="module")
def pages(samples):
    return crawl(create_app(samples).test_client(), "/")


def test_every_link_leads_to_its_anchor_and_no_anchor_repeats(pages):
    anchors = {url: page.xpath("//@id") for url, page in pages.items()}
    assert [url for url, ids in anchors.items() if len(ids) != len(set(ids))] == []
    links = {urldefrag(urljoin(url, link)) for url, page in pages.items() for link in page.xpath("//@href")}
    inner = [link for link in links if link.fragment and link.url in pages]
    assert len(inner) > 100
    assert [link for link in inner if link.fragment not in anchors[link.url]] == []


def test_every_minted_iri_answers_and_can_be_reached_from_the_home_page(samples, client, pages):
    fragments = defaultdict(set)
    with samples.snapshot() as snapshot:
        for quad in snapshot.store:
            for term in quad.triple:
                if isinstance(term, NamedNode) and term.value.startswith(BASE):
                    fragments[urldefrag(term.value).url].add(urldefrag(term.value).fragment)
    assert len(fragments) > 200
    for iri, names in fragments.items():
        path = iri.removeprefix(BASE[:-1])
        described = client.get(path, headers={"Accept": "application/n-triples"}, follow_redirects=True).text
        assert [name for name in names if f"\n<{iri}{'#' * bool(name)}{name}> " not in f"\n{described}"] == []
        page = pages[client.get(path).location or path]
        assert names - {""} <= set(page.xpath("//@id")), iri


def hostile(group, part, keys):
    """The part with markup and a script link in every field that takes free text."""
    for name, field in group.fields.items():
        if isinstance(field, Group):
            for row in part.parts.setdefault(name, [Part()]):
                hostile(field, row, keys)
        elif field.type in FREE_TYPES and name != "private":
            text = f"{MARKUP}{next(keys)}" if name == group.key else MARKUP
            others = [] if name == group.key else [SCRIPT_LINK, f"http://example.org/{MARKUP}"]
            part.values[name] = [Value(each, each) for each in (text, *others)]
    return part


def test_markup_in_every_field_of_every_profile_stays_text(catalog):
    """The records go straight into the ledger, so that no field's rule can keep the markup from the page."""
    catalog.set("site_name", MARKUP)
    keys, paths = iter(range(10**6)), []
    with catalog.writing() as writer, writer.changing() as ledger:
        batch = ledger.begin_batch("load", "tester", "", "")
        for name in built_in_names():
            profile = built_in(name)
            ledger.keep(Collection(f"x-{name}", profile, MARKUP))
            content = hostile(profile.record, Part(), keys)
            record = Record(f"x-{name}", content.first(profile.record.key), content)
            ledger.add_version(batch, record.collection, record.key, content.to_json(), public=True)
            paths.append(f"/doc/collection/{record.collection}.html")
    client = create_app(catalog).test_client()
    client.set_cookie("lang", "en")
    pages = crawl(client, *paths, skip=[f"/doc{path.removeprefix('id')}.html" for path in ontology().nodes])
    assert sum(url.startswith("/doc/record/x-") for url in pages) == len(built_in_names())
    for url, page in pages.items():
        assert page.xpath("//@*[starts-with(name(), 'on')] | //@style | //style | //img[@src='x']") == [], url
        assert all(link.startswith(("/", "#", "http")) for link in page.xpath("//@href | //@src")), url
        for script in page.xpath("//script[not(@src)]"):
            assert script.get("type") == "application/ld+json"
            assert json.loads(script.text)["@context"]
        if url.startswith("/doc/record/x-"):
            assert page.findtext(".//h1") == MARKUP
            assert SCRIPT_LINK in page.text_content()
