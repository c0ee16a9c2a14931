"""``/reconcile``: the Reconciliation Service API 0.2, with its suggest and preview services."""

import orjson
from flask import Blueprint, Response, abort, render_template, request

from reelgraph.catalog.problem import Refused
from reelgraph.exchange.reconcile import matching
from reelgraph.exchange.reconcile.messages import Json, Reconciler, TooMany, manifest, queries_in
from reelgraph.server.web.address import service_base
from reelgraph.server.web.context import settings, snapshot
from reelgraph.server.web.language import translate
from reelgraph.server.web.limits import bodies
from reelgraph.server.web.limits.places import SEARCHES
from reelgraph.server.web.responses.documents import open_to_all

blueprint = Blueprint("reconcile", __name__)
blueprint.after_request(open_to_all)

BODY_BYTES = 500_000
PREVIEWED_RECORDS = 3
FRAMED_POLICY = "default-src 'none'; style-src 'self'; base-uri 'none'; form-action 'none'"
"""Any site may show a preview in a frame."""


@blueprint.route("/reconcile", methods=["GET", "POST"])
def endpoint() -> Response:
    bodies.receive(BODY_BYTES)
    SEARCHES.take()
    text = request.values.get("queries")
    if text is None and request.method != "POST":
        return _json(manifest(settings().site_name, settings().base, service_base()))
    try:
        queries = queries_in(text or "")
    except Refused as refusal:
        status = 413 if isinstance(refusal, TooMany) else 400
        return _json({"status": "error", "message": refusal.problem.message}, status)
    reconciler = Reconciler(snapshot(), translate)
    return _json({key: reconciler.results(query) for key, query in queries.items()})


@blueprint.get("/reconcile/suggest/<any(entity, type, property):what>")
def suggest(what: str) -> Response:
    cursor = request.args.get("cursor") or "0"
    if not (cursor.isdecimal() and len(cursor) < 10):
        return _json({"status": "error", "message": "cursor must be the number of suggestions to skip."}, 400)
    SEARCHES.take()
    typed, types = request.args.get("prefix", ""), list(filter(None, request.args.getlist("type")))
    return _json(Reconciler(snapshot(), translate).suggest(what, typed, types, int(cursor)))


@blueprint.get("/reconcile/preview")
def preview() -> Response:
    published = snapshot()
    found = matching.entity(published, request.args.get("id", "")) or abort(404)
    roles = list(published.roles(found.node.path))[:PREVIEWED_RECORDS]
    seen = (one for role in roles for one in published.appearances(found.node.path, role, PREVIEWED_RECORDS))
    page = render_template(
        "exchange/preview.html",
        node=found.node,
        description=Reconciler(published, translate).description(found),
        appearances=list({one.record.id: one for one in seen}.values())[:PREVIEWED_RECORDS],
    )
    return Response(page, headers={"Content-Security-Policy": FRAMED_POLICY})


def _json(message: Json, status: int = 200) -> Response:
    return Response(orjson.dumps(message), status, {"Vary": "Accept-Language, Cookie"}, "application/json")
