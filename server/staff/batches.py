"""The list of batches, and undoing one."""

import re
from datetime import datetime
from itertools import islice

from flask import Blueprint, abort, render_template, url_for
from flask.typing import ResponseReturnValue

from reelgraph.catalog.admin import history
from reelgraph.catalog.problem import Message, Refused
from reelgraph.catalog.rdf.nodes import KIND_LABELS
from reelgraph.catalog.storage.ledger import Batch
from reelgraph.loaders.mapping.defaults import TAIPEI
from reelgraph.server.staff.access import (
    WAIT_SECONDS,
    account,
    flash_message,
    flashing_refusal,
    own_collections,
    require_admin,
    require_collection,
    see_other,
)
from reelgraph.server.web.context import catalog
from reelgraph.server.web.paging import page_of

blueprint = Blueprint("batches", __name__, url_prefix="/batches")


def taiwan_time(utc: str) -> str:
    return f"{datetime.fromisoformat(utc).astimezone(TAIPEI):%Y-%m-%d %H:%M}"


def summary(batch: Batch) -> str:
    """What a batch came from. The ledger words a decision on a name in English, so it is worded afresh."""
    if batch.undoes:
        return ""
    if batch.kind == "authority":
        if said := re.fullmatch("merge (.+) → (.+)", batch.source):
            return Message('Merged "{name}" into "{other}"', name=said[1], other=said[2])
        if said := re.fullmatch("split (.+) from (.+)", batch.source):
            return Message('Split "{name}" from "{other}"', name=said[1], other=said[2])
        if said := re.fullmatch("link (.+) = (.+)", batch.source):
            return Message('Linked "{name}" to {iri}', name=said[1], iri=said[2])
        if said := re.fullmatch(f"kind of (.+): ({'|'.join(KIND_LABELS)})", batch.source):
            return Message('Kind of "{name}": {kind}', name=said[1], kind=KIND_LABELS[said[2]])
    return batch.source


@blueprint.get("")
def index() -> str:
    with catalog().ledger() as ledger:
        batches = [batch for batch in ledger.batches() if account().may_catalogue(batch.collection)]
        undone = ledger.undone()
    page = page_of(len(batches))
    listed = batches[page.offset : page.offset + page.size]
    return render_template(
        "staff/batches.html", batches=listed, page=page, undone=undone, collections=own_collections()
    )


@blueprint.get("/<int:number>")
def show(number: int) -> str:
    batch = _batch(number)
    page = page_of(batch.added + batch.updated + batch.withdrawn)
    with catalog().ledger() as ledger:
        versions = list(islice(ledger.of_batch(number), page.offset, page.offset + page.size))
        undone = ledger.undone()
    return render_template(
        "staff/batch.html",
        batch=batch,
        page=page,
        versions=versions,
        undone=undone,
        collections=own_collections(),
    )


@blueprint.post("/<int:number>/undo")
def undo(number: int) -> ResponseReturnValue:
    require_admin()
    with flashing_refusal():
        done = history.undo(catalog(), _batch(number).id, account().name, WAIT_SECONDS)
        flash_message(Message("Batch {undo} undid batch {batch}.", undo=done.id, batch=number))
    return see_other(url_for(".index"))


def _batch(number: int) -> Batch:
    with catalog().ledger() as ledger:
        try:
            batch = ledger.batch(number)
        except Refused:
            abort(404)
    require_collection(batch.collection)
    return batch
