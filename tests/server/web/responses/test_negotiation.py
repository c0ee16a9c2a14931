import pytest
from flask import Flask

from reelgraph.server.web.responses.negotiation import choose

OFFERS = ("text/html", "text/turtle", "application/ld+json", "application/rdf+xml")


def get(accept):
    app = Flask(__name__)
    app.add_url_rule("/", "choice", lambda: choose(OFFERS))
    return app.test_client().get("/", headers={} if accept is None else {"Accept": accept})


@pytest.mark.parametrize(
    ("accept", "choice"),
    [
        (None, "text/html"),
        ("", "text/html"),
        ("*/*", "text/html"),
        ("text/turtle", "text/turtle"),
        ("TEXT/Turtle", "text/turtle"),
        ("application/*", "application/ld+json"),
        ("text/turtle, */*", "text/turtle"),
        ("application/rdf+xml, text/turtle", "text/turtle"),
        ("text/turtle;q=0.5, application/rdf+xml;q=0.6", "application/rdf+xml"),
        ("text/turtle; charset=utf-8", "text/turtle"),
        ('application/ld+json;profile="http://example.org/a,b;q=0", */*;q=0.1', "application/ld+json"),
        ("text/html;q=0, */*", "text/turtle"),
        ("text/*;q=0.2, text/html;q=0.1", "text/turtle"),
        ("image/gif, *; q=.2", "text/html"),
        ("text/turtle;q=high", "text/turtle"),
        ("text/html,application/xhtml+xml,application/xml;q=0.9,*/*;q=0.8", "text/html"),
    ],
)
def test_the_preferred_offer_is_chosen(accept, choice):
    assert get(accept).text == choice


@pytest.mark.parametrize("accept", ["image/png", "*/*;q=0", "text/turtle;q=0", "turtle"])
def test_a_406_lists_the_choices(accept):
    response = get(accept)
    assert response.status_code == 406
    assert ", ".join(OFFERS) in response.text
