"""``/dumps/``: the graph, and each collection, as gzipped N-Triples."""

import hashlib
from contextlib import ExitStack

from flask import Blueprint, Response, abort, redirect, request
from werkzeug.wrappers import Response as BaseResponse

from reelgraph.catalog.published.snapshot import Snapshot
from reelgraph.exchange.dataset.triples import gzipped, triples
from reelgraph.server.web.context import catalog
from reelgraph.server.web.links import page_url
from reelgraph.server.web.responses.documents import open_to_all
from reelgraph.server.web.responses.streaming import in_turn, stream

blueprint = Blueprint("dumps", __name__)
blueprint.after_request(open_to_all)


@blueprint.get("/dumps")
@blueprint.get("/dumps/")
def index() -> BaseResponse:
    return redirect(page_url("id/dataset"))


@blueprint.get("/dumps/all.nt.gz")
@blueprint.get("/dumps/collection/<collection>.nt.gz")
def dump(collection: str | None = None) -> Response:
    """The response outlives the request, so it has a snapshot of its own, until it ends or is hung up on."""
    with ExitStack() as stack:
        snapshot = stack.enter_context(catalog().snapshot())
        if collection and collection not in snapshot.counts:
            abort(404)
        response = Response(iter(()), mimetype="application/gzip")
        response.headers.set("Content-Disposition", "attachment", filename=f"{collection or 'all'}.nt.gz")
        response.set_etag(_version(snapshot))
        response.cache_control.no_cache = True
        if request.if_none_match.contains_weak(_version(snapshot)):
            response.status_code = 304
        elif request.method == "GET":
            stream(response, in_turn(gzipped(triples(snapshot, collection))), stack)
        return response


def _version(snapshot: Snapshot) -> str:
    publication = f"{snapshot.checkpoint_name} {snapshot.batch} {snapshot.published_at}"
    return hashlib.sha256(publication.encode()).hexdigest()[:20]
