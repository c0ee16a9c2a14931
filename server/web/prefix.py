"""Serving under a path, such as ``/av``, whether or not the proxy in front strips it."""

import re
from collections.abc import Iterable
from urllib.parse import unquote, urlsplit
from wsgiref.types import StartResponse, WSGIEnvironment

from flask import Flask

from reelgraph.catalog.problem import Refused

PLAIN_PATH = re.compile(r"(/[A-Za-z0-9_~-][A-Za-z0-9._~-]*)*/?")
LONGEST_PREFIX = 256
"""Every link of a page repeats it."""


def init_app(app: Flask) -> None:
    inner = app.wsgi_app
    app.url_map.merge_slashes = False  # Werkzeug would redirect to the request's own host, not the proxy's.

    def mounted(environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        if prefix := _prefix(app, environ):
            environ["SCRIPT_NAME"] = prefix
            environ["PATH_INFO"] = _below(app, prefix, environ.get("PATH_INFO", ""))
        return inner(environ, start_response)

    app.wsgi_app = mounted  # type: ignore[method-assign]


def _prefix(app: Flask, environ: WSGIEnvironment) -> str:
    """The prefix that the proxy sends, if that is a plain path; otherwise the path of the base URI."""
    forwarded: str = environ.get("HTTP_X_FORWARDED_PREFIX", "")
    if 0 < len(forwarded) <= LONGEST_PREFIX and PLAIN_PATH.fullmatch(forwarded):
        return forwarded.rstrip("/")
    try:
        base: str = app.extensions["catalog"].settings.base
    except Refused:
        return ""  # The view will be refused too, and say why.
    return unquote(urlsplit(base).path, "latin-1").rstrip("/")


def _below(app: Flask, prefix: str, path: str) -> str:
    """The path without the prefix. Where the prefix is also how a route begins, the routes decide."""
    if not f"{path}/".startswith(f"{prefix}/"):
        return path
    rest, routes = path.removeprefix(prefix) or "/", app.url_map.bind("")
    return path if routes.test(path) and not routes.test(rest) else rest
