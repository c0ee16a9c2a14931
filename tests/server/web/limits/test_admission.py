import io
import json

import pytest

from reelgraph.server.app import create_app

pytestmark = pytest.mark.slow

FORM = "application/x-www-form-urlencoded"


@pytest.mark.parametrize("header", ["Accept", "Accept-Language", "Accept-Profile", "Accept-Encoding"])
def test_a_long_list_in_a_header_is_a_431(client, header):
    refusal = client.get("/", headers={header: "a/b," * 600})
    assert (refusal.status_code, header in refusal.text) == (431, True)
    assert client.get("/", headers={header: "a/b," * 400, "Referer": "a" * 20_000}).status_code == 200


def test_an_address_of_thousands_of_parameters_is_a_414(client):
    refusal = client.get("/search/advanced?" + "text=&" * 7000, headers={"Accept": "text/html"})
    assert (refusal.status_code, "text=" in refusal.text) == (414, False)


@pytest.mark.parametrize("path", ["/oai", "/reconcile", "/sparql", "/staff/sign-in", "/staff/sign-out"])
def test_a_large_body_is_a_413_also_when_it_states_no_length(client, path):
    large = b"a=" + b"b" * 9_000_000
    assert client.post(path, data=large, content_type=FORM).status_code == 413
    assert client.post(path, data=b"&" * 60_000, content_type=FORM).status_code == 413
    unstated = {"CONTENT_LENGTH": "", "wsgi.input_terminated": True, "wsgi.input": io.BytesIO(large)}
    assert client.post(path, content_type=FORM, environ_overrides=unstated).status_code == 413


@pytest.mark.parametrize(
    "path", ["/search?q=小米+祭", "/reconcile?queries=" + json.dumps({"q": {"query": "林某某"}})]
)
def test_a_request_is_stopped_at_the_time_limit_and_leaves_nothing_half_done(catalog, load, path):
    load("tapes", [{"id": "a", "title": "小米祭", "creator": "林某某"}])
    client = create_app(catalog).test_client()
    catalog.set("request_seconds", "1e-9")
    refusal = client.get(path)
    assert (refusal.status_code, "time limit of 1e-09 s" in refusal.text) == (503, True)
    catalog.set("request_seconds", "10")
    assert "林某某" in client.get(path).text
