"""``/dumps/``: the graph, and each collection, as gzipped N-Triples."""

import hashlib
import threading
from collections.abc import Iterator
from contextlib import ExitStack

from flask import Blueprint, Response, abort, redirect, request
from werkzeug.exceptions import ServiceUnavailable
from werkzeug.wrappers import Response as BaseResponse

from reelgraph.catalog.problem import Message
from reelgraph.catalog.published.snapshot import Snapshot
from reelgraph.exchange.dataset.triples import gzipped, triples
from reelgraph.exchange.oai.items import last_published
from reelgraph.server.web.context import catalog
from reelgraph.server.web.documents import open_to_all
from reelgraph.server.web.links import page_url

blueprint = Blueprint("dumps", __name__)
blueprint.after_request(open_to_all)

AT_ONCE = 4
"""Each dump holds one of a process's threads for as long as it lasts. The rest are kept for pages."""
RETRY_SECONDS = 30
BLOCK_BYTES = 65_536

_places = threading.BoundedSemaphore(AT_ONCE)
_turn = threading.Lock()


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
            if not _places.acquire(blocking=False):
                message = Message("Too many dumps are being downloaded. Try again in a moment.")
                raise ServiceUnavailable(message, retry_after=RETRY_SECONDS)
            stack.callback(_places.release)
            held = stack.pop_all()
            response.response = _blocks(gzipped(triples(snapshot, collection)), held)
            response.call_on_close(held.close)  # For a response that is closed before it has begun.
        return response


def _version(snapshot: Snapshot) -> str:
    return hashlib.sha256(f"{snapshot.published} {last_published(snapshot)}".encode()).hexdigest()[:20]


def _blocks(steps: Iterator[bytes], held: ExitStack) -> Iterator[bytes]:
    with held:
        while block := _next_block(steps):
            yield block


def _next_block(steps: Iterator[bytes]) -> bytes:
    """Dumps take turns, so that together they use no more of the processor than one does."""
    block = bytearray()
    with _turn:
        while len(block) < BLOCK_BYTES and (step := next(steps, None)) is not None:
            block += step
    return bytes(block)
