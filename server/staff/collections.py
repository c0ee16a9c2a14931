"""The staff's home page, and their lists of records, which take in private ones."""

from collections.abc import Sequence

from flask import Blueprint, abort, render_template, request, url_for
from flask.typing import ResponseReturnValue

from reelgraph.catalog.admin.staff_index import staff_index
from reelgraph.catalog.model import profile_file
from reelgraph.catalog.model.collection import Collection
from reelgraph.catalog.problem import Message, Refused
from reelgraph.catalog.search.request import Search, SearchCondition
from reelgraph.loaders.pipeline.collection import collection_named
from reelgraph.server.staff.access import WAIT_SECONDS, own_collections, require_admin, see_other
from reelgraph.server.web.context import catalog
from reelgraph.server.web.paging import page_of

blueprint = Blueprint("collections", __name__)

STATES = {"public": Message("Public"), "private": Message("Private"), "withdrawn": Message("Withdrawn")}
LONGEST_QUERY = 200


@blueprint.get("/", strict_slashes=False)
def home() -> str:
    collections = own_collections()
    with staff_index(catalog(), collections) as index:
        counts = {name: index.counts(name) for name in collections}
    return render_template("staff/home.html", collections=collections, counts=counts)


@blueprint.get("/search")
def search() -> str:
    return _records(own_collections(), None)


@blueprint.get("/collections/<collection>/", strict_slashes=False)
def show(collection: Collection) -> str:
    return _records({collection.name: collection}, collection)


@blueprint.route("/new-collection", methods=["GET", "POST"])
def start() -> ResponseReturnValue:
    require_admin()
    profiles = {name: profile_file.built_in(name) for name in profile_file.built_in_names()}
    if request.method != "POST":
        return render_template("staff/new_collection.html", profiles=profiles)
    profile = profiles.get(request.form.get("profile", "")) or abort(400)
    name = request.form.get("name", "").strip() or profile.name
    try:
        with catalog().writing(WAIT_SECONDS) as writer, writer.changing() as ledger:
            if name in ledger.collections():
                raise Refused(
                    Message('There is a collection "{name}" already. Choose another name.', name=name)
                )
            ledger.keep(collection_named(ledger, name, profile.name, request.form.get("title")))
    except Refused as refusal:
        return render_template(
            "staff/new_collection.html", profiles=profiles, mistake=refusal.problem.message
        ), 422
    return see_other(url_for(".show", collection=name))


def _records(collections: dict[str, Collection], only: Collection | None) -> str:
    """Those that have the words in any field or, with no words, the last changed."""
    text, state = request.args.get("q", "").strip()[:LONGEST_QUERY], request.args.get("state", "")
    with staff_index(catalog(), collections) as index:
        ids: Sequence[int]
        if text and collections:
            filters = tuple(("collection", name) for name in collections)
            ids = index.find(Search(conditions=(SearchCondition("any", text),), filters=filters))
        else:
            ids = index.last_changed([state] if state in STATES else ["public", "private", "damaged"])
        page = page_of(len(ids))
        rows = index.rows(ids[page.offset : page.offset + page.size])
        counts = index.counts(only.name) if only else {}
    return render_template(
        "staff/records.html",
        collection=only,
        collections=collections,
        counts=counts,
        text=text,
        state=state,
        states=STATES,
        page=page,
        rows=rows,
    )
