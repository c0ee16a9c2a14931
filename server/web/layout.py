"""What every page has: the names that templates may use, static files, and a Content-Security-Policy."""

import hashlib
from functools import cache
from importlib.resources import files
from typing import Any

from flask import Flask, Response, g, request

from reelgraph.catalog.problem import Refused
from reelgraph.catalog.settings import Settings
from reelgraph.exchange.iiif import terms
from reelgraph.server.web import display, links
from reelgraph.server.web.context import settings
from reelgraph.server.web.language import YEAR

POLICY = (
    "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self' data:; media-src 'self'; "
    "connect-src 'self'; form-action 'self'; base-uri 'none'; frame-ancestors 'none'"
)


def init_app(app: Flask) -> None:
    app.jinja_env.trim_blocks = app.jinja_env.lstrip_blocks = True
    for function in (
        *(links.local_url, links.page_url, links.this_url, links.iri_url),
        *(terms.manifest_path, terms.collection_path),
        *(display.brief, display.trail, display.node_name, site_name),
    ):
        app.add_template_global(function)
    app.add_template_filter(lambda number: f"{number:,}", "number")
    app.url_defaults(_add_version)
    app.after_request(_protect)


def site_name() -> str:
    try:
        return settings().site_name
    except Refused:
        return Settings.site_name  # The page that says so needs a name too.


def allow(directive: str, origin: str) -> None:
    """Lets this page alone load one kind of thing from another host. No origin is this site."""
    if origin:
        g.setdefault("origins", {}).setdefault(directive, set()).add(origin)


def _policy() -> str:
    policy = POLICY
    for directive, origins in g.get("origins", {}).items():
        policy = policy.replace(f"{directive} 'self'", " ".join([directive, "'self'", *sorted(origins)]))
    return policy


def _add_version(endpoint: str, values: dict[str, Any]) -> None:
    if endpoint == "static":
        values["v"] = _version(values["filename"])


@cache
def _version(filename: str) -> str:
    return hashlib.sha256((files("reelgraph.server") / "static" / filename).read_bytes()).hexdigest()[:8]


def _protect(response: Response) -> Response:
    """A view that needs another policy sets its own."""
    response.headers.setdefault("X-Content-Type-Options", "nosniff")
    response.headers.setdefault("Content-Security-Policy", _policy())
    if request.endpoint == "static" and "v" in request.args and response.status_code == 200:
        response.headers["Cache-Control"] = f"public, max-age={YEAR}, immutable"
    return response
