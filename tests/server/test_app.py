"""What holds for every route: the prefix, the language, errors and headers."""

import pytest
from lxml import html

from reelgraph.catalog.problem import Label, Message
from reelgraph.server.app import create_app
from reelgraph.server.web import language

pytestmark = pytest.mark.slow

BROWSER = {"Accept": "text/html", "Accept-Language": "en"}


@pytest.mark.parametrize("strips", [True, False])
@pytest.mark.parametrize(
    ("base", "forwarded", "prefix"),
    [
        ("https://example.org/av/archive", "", "/av/archive"),
        ("https://example.org/doc", "", "/doc"),
        ("https://example.org", "/av/", "/av"),
        ("https://example.org/av", "/other", "/other"),
        ("https://example.org", "//example.net", ""),
        ("https://example.org", '/a"b', ""),
        pytest.param("https://example.org", "/a" * 200, "", id="long"),
    ],
)
def test_links_and_redirects_keep_a_prefix(catalog, load, base, forwarded, prefix, strips):
    catalog.set("base_uri", base)
    load("tapes", [{"id": "a", "title": "A", "creator": "林某某"}])
    client = create_app(catalog).test_client()
    headers = {"X-Forwarded-Prefix": forwarded, "Host": "inner:9000", "X-Forwarded-Host": "example.net"}

    def get(url):
        assert url.startswith(f"{prefix}/")
        with client.get(url.removeprefix(prefix) if strips else url, headers=headers) as response:
            response.get_data()
            return response

    location = get(f"{prefix}/id/record/tapes/a").location
    assert location == f"{prefix}/doc/record/tapes/a.html"
    page = html.fromstring(get(location).text)
    links = {link for link in page.xpath("//@href | //@src | //@action") if not link.startswith("#")}
    assert {link: get(link).status_code for link in links if get(link).status_code >= 400} == {}
    assert f"<{base}/id/record/tapes/a>" in get(f"{prefix}/doc/record/tapes/a.nt").text


@pytest.mark.parametrize(
    ("accepted", "spoken"),
    [
        ("", "zh-Hant"),
        ("*", "zh-Hant"),
        ("zh-TW,zh;q=0.9,en;q=0.8", "zh-Hant"),
        ("zh-CN", "zh-Hant"),
        ("en-US,en;q=0.9,zh-TW;q=0.8", "en"),
        ("en;q=0.3,zh-Hant;q=0.7", "zh-Hant"),
        ("ja,zh;q=0.5", "zh-Hant"),
        ("fr", "en"),
    ],
)
def test_the_language_follows_accept_language(client, accepted, spoken):
    response = client.get("/browse/people", headers={"Accept-Language": accepted})
    page = html.fromstring(response.text)
    assert (page.get("lang"), page.findtext(".//h1")) == (spoken, "People" if spoken == "en" else "人物")
    assert "Accept-Language" in response.vary


def test_the_switch_keeps_the_page_and_is_remembered(client):
    [switch] = html.fromstring(client.get("/browse/people?sort=name").text).xpath(
        "//a[@class='switch']/@href"
    )
    assert switch == "/browse/people?sort=name&lang=en"
    client.get(switch)
    assert client.get("/", headers={"Accept-Language": "zh-TW"}).headers["Content-Language"] == "en"


def test_a_message_is_said_with_its_arguments_and_a_user_s_text_is_left_alone(samples, monkeypatch):
    message = Message(
        "{label}: {cause} {value}", label=Label("Title", "題名"), cause=Message("People"), value="Home"
    )
    monkeypatch.setitem(language._chinese()._catalog, message.template, "{label}：{cause}{value}")
    with create_app(samples).test_request_context("/?lang=zh"):
        assert language.translate(message) == "題名：人物Home"
    assert language.translate(message) == "Title: People Home"


def test_an_error_is_a_page_for_a_browser_and_a_line_for_a_program(client):
    assert html.fromstring(client.get("/nope", headers=BROWSER).text).findtext(".//h1") == "Not found"
    assert client.get("/nope").text.startswith("There is nothing at this address.")
    assert "GET" in client.post("/").headers["Allow"]


def test_an_unexpected_error_is_logged_and_not_shown(samples, caplog):
    app = create_app(samples)
    app.add_url_rule("/broken", "broken", lambda: {}["secret"])
    response = app.test_client().get("/broken", headers=BROWSER)
    assert response.status_code == 500
    assert "Something went wrong" in response.text
    assert "secret" not in response.text
    assert "secret" in caplog.text


@pytest.mark.parametrize("path", ["/", "/health", "/id/agent/x"])
def test_a_missing_data_directory_is_a_503_that_names_no_path(catalog, caplog, path):
    response = create_app(catalog).test_client().get(path, headers=BROWSER)
    assert (response.status_code, response.headers["Retry-After"]) == (503, "5")
    assert str(catalog.path) not in response.text
    assert str(catalog.path) in caplog.text


@pytest.mark.parametrize("path", ["/", "/nope", "/doc/record/sinica-events/2006-01-001.html", "/shapes"])
def test_the_policy_allows_nothing_inline_and_no_other_host(client, path):
    rules = client.get(path, headers=BROWSER).headers["Content-Security-Policy"].split("; ")
    assert "default-src 'none'" in rules
    assert {source for rule in rules for source in rule.split()[1:]} == {"'none'", "'self'", "data:"}
