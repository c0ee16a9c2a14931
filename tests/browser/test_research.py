from urllib.parse import urlencode

import pytest
from playwright.sync_api import expect

from tests.conftest import ROOT

pytestmark = pytest.mark.slow

SINICA = ROOT / "samples" / "sinica-events.csv"
MARKUP = '"></textarea><img src=x onerror=alert(1)><script>alert(2)</script>'


def test_from_a_search_through_a_person_to_another_collection_and_the_workbench(
    catalog, load, serve, page, axe, locale
):
    load("sinica-events", SINICA)
    load(
        "talks", "id,title,creator,date\nT1,化學與人生（虛構）,李遠哲,1999\nT2,能源政策（虛構）,某某人,2001\n"
    )
    page.goto(f"{serve(catalog, own_base=True)}/search")
    expect(page.locator("html")).to_have_attribute("lang", "en" if locale == "en-GB" else "zh-Hant")

    page.get_by_role("searchbox").fill("能源")
    page.keyboard.press("Enter")
    expect(page.locator(".summary h3 mark")).to_have_text(["能源", "能源"])
    axe(page)
    page.locator("[data-facet=year]").get_by_role("link", name="2006").click()
    expect(page.locator("#total")).to_have_text("1 record found" if locale == "en-GB" else "找到 1 筆紀錄")
    axe(page)
    for name in ("能源、環境與人類的未來", "李遠哲", "化學與人生（虛構）"):
        page.locator("main").get_by_role("link", name=name, exact=True).first.click()
        expect(page.get_by_role("heading", level=1)).to_contain_text(name)
        axe(page)

    page.locator("header").get_by_role("link", name="SPARQL").click()
    page.locator("a[href$='example=records-of-a-person']").click()
    expect(page.locator("td:first-child")).to_have_text(["能源、環境與人類的未來", "化學與人生（虛構）"])
    axe(page)
    page.locator("#query").fill("SELECT * { ?record dcterms:creator ?creator }")
    page.keyboard.press("Control+Enter")
    page.locator("tbody").get_by_role("link", name="某某人").click()
    expect(page.get_by_role("heading", level=1)).to_contain_text("某某人")


def test_the_advanced_search_leads_to_a_segment(site, page, axe):
    page.goto(f"{site}/search/advanced")
    page.locator("[name=field]").first.select_option("taiwan-film.transcripts.text")
    page.locator("[name=text]").first.fill("穀倉")
    page.keyboard.press("Enter")
    expect(page.locator("mark")).to_have_text("穀倉")
    axe(page)
    page.locator("a.segment").click()
    expect(page.locator(":target")).to_contain_text("穀倉應該放得滿")


def test_both_work_on_a_phone_without_javascript(site, open_page):
    page = open_page(expected=(400,), java_script_enabled=False, viewport={"width": 360, "height": 700})
    page.goto(f"{site}/search/advanced")
    page.locator("[name=text]").first.fill("崔")
    page.get_by_role("button", name="Add a condition").click()
    page.get_by_label("Condition 4: operator").select_option("or")
    page.get_by_label("Condition 4: words").fill("水鳥")
    page.keyboard.press("Enter")
    expect(page.locator("#total")).to_have_text("2 records found")
    assert page.evaluate("document.documentElement.scrollWidth") == 360

    page.goto(f"{site}/sparql")
    page.get_by_role("button", name="Run the query").click()
    with page.expect_download() as download:
        page.get_by_role("link", name="CSV").click()
    assert download.value.path().read_text().startswith("record,date\n")
    assert page.evaluate("document.documentElement.scrollWidth") == 360
    page.locator("#query").fill("SELECT *\n{ ?s nowhere:p ?o }")
    page.get_by_role("button", name="Run the query").click()
    expect(page.get_by_role("alert")).to_contain_text("Line 2, column 6")


def test_markup_and_script_links_stay_text(catalog, load, serve, open_page):
    fields = dict.fromkeys(("title", "creator", "subject", "spatial", "type", "description"), MARKUP)
    load("notes", [{"id": "1", **fields, "source": "javascript:alert(3)"}])
    site, page = serve(catalog), open_page(expected=(400,))
    everything = "SELECT * { { <id/record/notes/1> ?p ?o } UNION { BIND (<javascript:alert(4)> AS ?o) } }"
    for route, query in [
        ("search", {"q": MARKUP}),
        ("search", {"person": MARKUP}),
        ("search", {"sort": MARKUP}),
        ("search/advanced", {"text": MARKUP}),
        ("search/advanced", {"field": "date", "text": MARKUP}),
        ("sparql", {"query": everything}),
        ("sparql", {"query": MARKUP}),
    ]:
        response = page.goto(f"{site}/{route}?{urlencode(query)}")
        assert "script-src 'self';" in response.headers["content-security-policy"]
        expect(page.locator("main")).to_contain_text(MARKUP)
        expect(page.locator("main img, main script, a[href^=javascript]")).to_have_count(0)
