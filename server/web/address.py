"""The absolute address of our services, for the protocols that must state one."""

from urllib.parse import urlsplit

from flask import request

from reelgraph.server.web.context import settings

LOOPBACK = ("localhost", "127.0.0.1", "::1")


def service_base() -> str:
    """The base URI. While that is still on loopback, a client on loopback gets the port that it came by."""
    base = settings().base
    is_local = urlsplit(base).hostname in LOOPBACK and urlsplit(request.host_url).hostname in LOOPBACK
    return request.url_root if is_local else base
