import csv
import io
import random

import lxml.html
import pytest

from reelgraph.server.app import create_app

pytestmark = pytest.mark.slow

BROWSER = {"Accept": "text/html", "Accept-Language": "en"}
JSON = {"Accept": "application/json"}
BASE = "http://localhost:8000/"


def page_at(client, address, status=200):
    response = client.get(address, headers=BROWSER)
    assert response.status_code == status
    return lxml.html.fromstring(response.text)


def titles(page):
    return [link.text_content() for link in page.xpath("//li[@class='summary']/h3/a")]


def link(page, text):
    return page.xpath("//main//a[contains(normalize-space(), $text)]/@href", text=text)[0]


def test_json_by_accept_or_by_format(client):
    response = client.get("/search?q=李远哲", headers=JSON)
    assert response.json == client.get("/search?q=李远哲&format=json", headers=BROWSER).json
    assert "Accept" in response.vary
    assert response.json["total"] == 1
    assert response.json["results"] == [
        {
            "uri": f"{BASE}id/record/sinica-events/2006-04-001",
            "title": "能源、環境與人類的未來",
            "collection": "sinica-events",
            "key": "2006-04-001",
            "date": "2006-07-03",
            "matches": [{"field": "people.name", "text": "李遠哲", "segment": None}],
        }
    ]
    assert response.json["facets"]["type"] == [
        {"value": "id/code/type/moving-image", "label": "動態影像", "label_en": "Moving Image", "count": 1}
    ]


def test_pages_divide_the_results(client):
    def uris(query):
        return [result["uri"] for result in client.get(f"/search?{query}", headers=JSON).json["results"]]

    assert [uri for number in range(1, 7) for uri in uris(f"size=5&page={number}")] == uris("size=99")
    assert (len(uris("")), len(uris("size=99"))) == (20, 22)
    assert link(page_at(client, "/search?q=崔&page=9"), "Go to the first") == "/search?q=%E5%B4%94"


def test_a_facet_narrows_and_its_chip_widens_again(client):
    page = page_at(client, "/search?q=原住民&sort=oldest")
    narrowed = page_at(client, link(page, "孫大川 2"))
    assert [title[:4] for title in titles(narrowed)] == ["2000", "2000"]
    assert titles(page_at(client, link(narrowed, "Remove the filter"))) == titles(page)
    assert client.get("/search?year=1968&year=2009&collection=taiwan-film", headers=JSON).json["total"] == 1


def test_a_hit_in_a_transcript_is_offered_and_leads_to_its_segment(client):
    page = page_at(client, "/search?q=谷仓")
    assert titles(page) == []
    page = page_at(client, link(page, "finds 1 more record"))
    assert page.xpath("//mark/text()") == ["穀倉"]
    assert (
        link(page, "山村的小米")
        == link(page, "00:00:55")
        == "/doc/record/taiwan-film/F001.html#transcripts-T3"
    )


def test_the_form_names_fields_as_their_profile_does_and_grows_by_a_line(client):
    page = page_at(client, "/search/advanced?op=not&field=sinica-events.title&text=能源&add=1")
    assert page.xpath("//input[@name='text']/@value") == ["能源", ""]
    assert page.xpath("//option[@selected]/text()") == ["All except", "Title", "AND", "Any field"]
    offered = page.xpath("//select[@name='field']//option/@value")
    assert "taiwan-film.transcripts.text" in offered
    assert "ntu-physics.referee" not in offered


@pytest.mark.parametrize(
    ("field", "text", "total"),
    [
        ("date", "2006", 3),
        ("date", "民國95年7月", 1),
        ("date", "2006-07..2007-04-01", 3),
        ("date", "1994-1996", 2),
        ("date", "..1990", 1),
        ("date", "2013/..", 1),
        ("shanhai.original_acquired", "1999-12-31", 2),
    ],
)
def test_dates_and_ranges(client, field, text, total):
    assert (
        client.get("/search", query_string={"field": field, "text": text}, headers=JSON).json["total"]
        == total
    )


@pytest.mark.parametrize(
    ("query", "said"),
    [
        ("sort=best", 'sort: "best" is not known. Give one of: relevance, newest'),
        ("format=pdf", "Give one of: html, json, csv"),
        ("page=0", 'page: "0" is out of range'),
        ("size=²", 'size: "²" is out of range'),
        ("year=MMVI", 'year: "MMVI"'),
        ("collection=none", 'collection: "none" is not known'),
        ("field=ntu-physics.referee&text=a", 'field: "ntu-physics.referee" is not known'),
        ("op=xor&text=a", "Give one of: and, or, not"),
        ("field=date&text=soon", '"soon" is not a date'),
        ("field=date&text=2007..2006", "ends before it begins"),
        ("q=" + "a+" * 201, "too long"),
        ("q=" + "文" * 201, "A word of the search is too long"),
        ("text=" + "文-" * 201, "A word of the search is too long"),
        ("text=&" * 201, "too many conditions"),
        ("&".join(f"year={year}" for year in range(1800, 2000)), "too many filters"),
    ],
    ids=lambda text: text[:20],
)
def test_a_bad_parameter_is_named(client, query, said):
    response = client.get(f"/search?{query}", headers=JSON)
    assert response.status_code == 400
    assert said in response.text
    assert said in page_at(client, f"/search?{query}", 400).text_content()


def test_a_mistake_keeps_what_was_typed(client):
    page = page_at(client, "/search/advanced?field=title&text=能源&field=date&text=soon", 400)
    assert page.xpath("//input[@name='text']/@value") == ["能源", "soon"]


def test_csv_has_every_result_and_is_safe_in_a_spreadsheet(catalog, load):
    rows = [
        {"id": f"{n:03}", "title": f'=小米,"{n:03}"', "creator": "@某人", "date": "1999/6"}
        for n in range(450)
    ]
    load("notes", [*rows, {"id": "secret", "title": "小米", "private": "yes"}])
    response = create_app(catalog).test_client().get("/search?q=小米&format=csv")
    assert response.is_streamed
    assert response.data.startswith(b"\xef\xbb\xbf")
    table = list(csv.DictReader(io.StringIO(response.data.decode("utf-8-sig"))))
    assert [row["key"] for row in table] == [row["id"] for row in rows]
    assert list(table[0].values()) == [
        *(f"{BASE}id/record/notes/000", "notes", "000", '\'=小米,"000"', "1999-06", "'@某人", "", "")
    ]


def test_any_text_and_any_parameters_get_results_or_a_400(client):
    chance = random.Random(7)
    pieces = [
        *"\"'*%_^:(){}[]+-.,\\/§¦<>&\0\n\u0301\u3000，台1ﷺ😀",
        "AND",
        "NEAR",
        "..",
        "2006",
        "文學",
        "title",
        "9" * 20,
    ]
    known = {
        "op": ["and", "or", "not"],
        "field": ["any", "date", "key", "person", "shanhai.date", "shanhai.title"],
        "sort": ["title", "oldest"],
        "format": ["json", "csv"],
        "year": ["1999"],
        "collection": ["shanhai"],
        "page": ["1", "2"],
    }
    names = [*known, "type", "person", "size", "add", "route", *["q", "text", "field", "op"] * 3]

    def text():
        return "".join(chance.choices(pieces, k=chance.randrange(6)))

    def value(name):
        return chance.choice(known[name]) if name in known and chance.random() < 0.9 else text()

    statuses = set()
    for _ in range(300):
        query = [(name, value(name)) for name in chance.choices(names, k=chance.randrange(7))]
        statuses.add(
            client.get(chance.choice(("/search", "/search/advanced")), query_string=query).status_code
        )
        assert statuses <= {200, 400}, query
        plain = {"q": text(), "text": text()}
        assert client.get("/search", query_string=plain, headers=JSON).status_code == 200, plain
    assert statuses == {200, 400}


def test_links_repeat_only_the_parameters_of_the_search(client):
    page = lxml.html.fromstring(client.get("/search?q=文學&size=5&unknown=1").text)
    links = page.xpath("//main//a[contains(@href, 'year=')]/@href")
    assert links
    assert all("size=5" in link and "unknown" not in link for link in links)
