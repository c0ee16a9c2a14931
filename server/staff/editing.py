"""The pages on which a record, or one of its parts, is made and changed."""

from typing import Any

from flask import Blueprint, Response, abort, jsonify, render_template, request
from flask.typing import ResponseReturnValue

from reelgraph.catalog.problem import Message, Problem
from reelgraph.catalog.storage.ledger import Collection, Version
from reelgraph.loaders.mapping.defaults import USUAL_RATE
from reelgraph.server.staff.access import go
from reelgraph.server.staff.forms import numbering, parts
from reelgraph.server.staff.forms.form import Form
from reelgraph.server.staff.forms.form_data import blank, rebased
from reelgraph.server.staff.forms.parts import Spot
from reelgraph.server.staff.forms.saving import Fault, Submission, save
from reelgraph.server.staff.history import revision
from reelgraph.server.staff.records import RECORD, listing, opened, record_url, stored, version_of
from reelgraph.server.web.context import catalog

blueprint = Blueprint("editing", __name__)


@blueprint.route("/collections/<collection>/new", methods=["GET", "POST"])
def new(collection: Collection) -> ResponseReturnValue:
    """``?copy=`` names a record to start from."""
    profile = collection.profile
    form = Form(profile, Spot(profile.record, None), blank(profile.record))
    if request.method != "POST":
        if source := request.args.get("copy"):
            form.typed = numbering.next_tape(
                collection, opened(collection, stored(collection, source)).row or abort(404)
            )
        return _page(collection, form)
    form.read(request.form)
    if _is_rearranging():
        return _page(collection, form)
    numbering.offer_serial(collection, form.typed)
    submission = Submission(profile, None, form.typed)
    with catalog().ledger() as ledger:
        existing = ledger.current(collection.name, submission.key)
    if existing and existing.record:
        taken = Message(
            'There is a record "{key}" already. Open it, or give this one another key.', key=existing.key
        )
        at_fault = form.serial or profile.key
        form.blame([submission.fault(Problem(taken, row=1, field=at_fault.path))], form.spot)
        return _page(collection, form, duplicate=existing), 409
    if faults := save(collection, submission, existing.id if existing else 0):
        form.blame(faults, form.spot)
        return _page(collection, form), 422
    return go(record_url(collection.name, submission.key))


@blueprint.get("/collections/<collection>/numbers")
def numbers(collection: Collection) -> Response:
    """What the fields typed so far generate, and the next free serial if none is typed."""
    profile = collection.profile
    form = Form(profile, Spot(profile.record, None), blank(profile.record))
    form.read(request.args)
    numbering.offer_serial(collection, form.typed)
    serial = form.typed.first(form.serial.name) if form.serial else ""
    return jsonify(generated=numbering.generated(profile, form.typed), serial=serial)


@blueprint.route(f"{RECORD}/edit", methods=["GET", "POST"])
@blueprint.route(f"{RECORD}/edit/<path:address>", methods=["GET", "POST"])
def edit(collection: Collection, slug: str, address: str = "") -> ResponseReturnValue:
    current = stored(collection, slug)
    version = version_of(current, request.form.get("_version", "")) if request.method == "POST" else current
    if not version.body:
        return go(record_url(collection.name, version.key))
    record = opened(collection, version)
    spot = record.at(address) or abort(404)
    form = Form(collection.profile, spot, spot.row or parts.next_part(spot, request.args.get("after", "")))
    if request.method != "POST":
        return _page(collection, form, version)
    form.read(request.form)
    if _is_rearranging():
        return _page(collection, form, version)
    if version.id != current.id:
        return _conflict(collection, form, version, current), 409
    return _save(collection, form, version, record)


def _is_rearranging() -> bool:
    return "_add" in request.form or "_remove" in request.form


def _save(collection: Collection, form: Form, version: Version, record: Spot) -> ResponseReturnValue:
    profile, before = collection.profile, record.row or abort(404)
    after = before.copy() if form.spot.holder else form.typed
    spot = Spot(profile.record, after).at(form.spot.address)
    if spot and spot.holder and "_delete" in request.form:
        parts.remove(spot)
        spot = None
    elif spot and spot.holder:
        spot = parts.put(spot, form.typed, _rate(collection, version))
    if faults := save(collection, Submission(profile, before, after), version.id, update=True):
        form.blame(faults, spot)
        return _page(collection, form, version), 422
    if spot and "_again" in request.form and spot.holder:
        following = spot.holder.end_of(spot.group)
        return go(record_url(collection.name, version.key, following.address, after=spot.name))
    return go(_list_url(version, spot or form.spot))


def _rate(collection: Collection, version: Version) -> str:
    record = version.record
    rates = (rate for path in collection.profile.rates if record for rate in record.content.every(path))
    return next((rate.value for rate in rates), USUAL_RATE)


def _list_url(version: Version, spot: Spot) -> str:
    """The record's page or, for a part, the page of the list that it is in."""
    if not spot.holder:
        return record_url(version.collection, version.key)
    query = {"parts": spot.group.name, "at": spot.place, "_anchor": "parts"}
    return record_url(version.collection, version.key, spot.holder.address or None, **query)


def _conflict(collection: Collection, form: Form, version: Version, current: Version) -> str:
    """Shows what someone else has saved, and a form that holds both their changes and these."""
    theirs = revision(collection, version, current)
    spot = form.spot.in_version(opened(collection, current)) if current.body else None
    if not spot:
        gone = Message(
            "What this form edits has been removed. Bring it back from the record's history first."
        )
        form.blame([Fault(Problem(gone))], None)
        return _page(collection, form, version, theirs=theirs)
    typed = (
        rebased(spot.group, form.spot.row, form.typed, spot.row) if spot.row and form.spot.row else form.typed
    )
    return _page(collection, Form(collection.profile, spot, typed), current, theirs=theirs)


def _page(collection: Collection, form: Form, version: Version | None = None, **more: Any) -> str:
    profile = collection.profile
    if version and (record := version.record):
        more |= {
            "title": profile.title_of(record.content) or record.key,
            "back": _list_url(version, form.spot),
        }
    if form.spot.holder:
        more["listing"] = listing(form.spot)
    made = {} if version else numbering.generated(profile, form.typed)
    return render_template(
        "staff/form.html", collection=collection, form=form, version=version, made=made, **more
    )
