"""What crawlers are told: ``robots.txt`` and the sitemaps."""

from flask import Blueprint, Response, abort

from reelgraph.exchange.dataset import sitemap
from reelgraph.server.web.context import settings, snapshot
from reelgraph.server.web.limits.places import LISTS
from reelgraph.server.web.links import local_url

blueprint = Blueprint("sitemaps", __name__)

NOT_FOR_CRAWLERS = ("staff", "search", "sparql?", "reconcile")


@blueprint.get("/robots.txt")
def robots() -> Response:
    rules = "".join(f"Disallow: {local_url()}{path}\n" for path in NOT_FOR_CRAWLERS)
    return Response(f"User-agent: *\n{rules}\nSitemap: {settings().base}sitemap.xml\n", mimetype="text/plain")


@blueprint.get("/sitemap.xml")
def index() -> Response:
    return Response(sitemap.index(snapshot()), mimetype="application/xml")


@blueprint.get("/sitemap-<name>.xml")
def part(name: str) -> Response:
    LISTS.take()
    return Response(sitemap.sitemap(snapshot(), name) or abort(404), mimetype="application/xml")
