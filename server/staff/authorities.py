"""Tending the names that records share: likely duplicates, merging, splitting and linking."""

from collections import Counter

from flask import Blueprint, abort, render_template, request, url_for
from flask.typing import ResponseReturnValue

from reelgraph.catalog.authority import actions
from reelgraph.catalog.authority.duplicates import Suggestion, suggestions
from reelgraph.catalog.model.profile import AGENT_TYPES
from reelgraph.catalog.problem import Message
from reelgraph.catalog.published import node_search
from reelgraph.catalog.rdf.nodes import KIND_LABELS, SharedNode
from reelgraph.catalog.search.cache import remembered
from reelgraph.server.staff.access import (
    WAIT_SECONDS,
    account,
    flash_message,
    flashing_refusal,
    require_admin,
    see_other,
)
from reelgraph.server.staff.forms.suggestions import described
from reelgraph.server.web.context import catalog, release_snapshot, snapshot
from reelgraph.server.web.paging import PAGE_SIZE, Page, page_of

blueprint = Blueprint("authorities", __name__, url_prefix="/names")

MOST_FOUND, MOST_CANDIDATES, RECORDS_A_PAGE = 1000, 10, 200
_suggestions = remembered(1)(suggestions)


@blueprint.before_request
def _require_every_collection() -> None:
    if account().collections:
        abort(403, Message("Names are shared by all collections, and your account is limited to some."))


@blueprint.get("")
def index() -> str:
    """The names that hold ``?q=`` or, without it, the likely duplicates: all, or those of one ``?kind=``."""
    text, kind = request.args.get("q", "").strip(), request.args.get("kind", "")
    found = node_search.containing(snapshot(), text, actions.KINDS, MOST_FOUND) if text else _suggested(kind)
    page = page_of(len(found))
    listed = found[page.offset : page.offset + page.size]
    counts = Counter(() if text else map(_kind_of, _suggested()))
    return render_template(
        "staff/names.html",
        text=text,
        found=listed,
        page=page,
        kind=kind,
        kinds=[(each, label, counts[each]) for each, label in KIND_LABELS.items() if counts[each]],
        described=described,
    )


@blueprint.get("/id/<path:path>")
def show(path: str) -> ResponseReturnValue:
    if target := snapshot().merged_into(f"id/{path}"):
        return see_other(_url(target))
    node, text = _node(f"id/{path}"), request.args.get("q", "").strip()
    ids = snapshot().ids_naming(node.path)
    page = page_of(len(ids), RECORDS_A_PAGE)
    return render_template(
        "staff/name.html",
        node=node,
        page=page,
        records=snapshot().records(ids[page.offset : page.offset + page.size]),
        text=text,
        candidates=_candidates(node, text),
        kinds={kind: label for kind, label in KIND_LABELS.items() if {kind, node.kind} <= AGENT_TYPES},
        described=described,
    )


@blueprint.post("/merge")
def merge() -> ResponseReturnValue:
    require_admin()
    node, into = request.form.get("node", ""), request.form.get("into", "")
    with flashing_refusal():
        _done(actions.merge(catalog(), node, into, account().name, WAIT_SECONDS))
    if page := request.form.get("page", type=int):
        release_snapshot()
        kind = request.form.get("kind", "")
        left = len(_suggested(kind))
        page = max(min(page, Page(1, PAGE_SIZE, left).last), 1)
        return see_other(url_for(".index", kind=kind if kind and left else None, page=page))
    return see_other(_url(node))


@blueprint.post("/split")
def split() -> ResponseReturnValue:
    form, node = request.form, _node(request.form.get("node", ""))
    records, label, kind = form.getlist("record"), form.get("label", ""), form.get("kind", "")
    with flashing_refusal():
        _done(actions.split(catalog(), node.path, records, account().name, label, kind, WAIT_SECONDS))
    return see_other(_url(node.path))


@blueprint.post("/link")
def link() -> ResponseReturnValue:
    node = _node(request.form.get("node", ""))
    with flashing_refusal():
        _done(actions.link(catalog(), node.path, request.form.get("iri", ""), account().name, WAIT_SECONDS))
    return see_other(_url(node.path))


def _suggested(kind: str = "") -> list[Suggestion]:
    return [each for each in _suggestions(snapshot()) if kind in ("", _kind_of(each))]


def _kind_of(suggestion: Suggestion) -> str:
    return "agent" if suggestion.into.kind in AGENT_TYPES else suggestion.into.kind


def _node(path: str) -> SharedNode:
    node = snapshot().node(path)
    return node if node and node.kind in actions.KINDS else abort(404)


def _url(path: str) -> str:
    return url_for(".show", path=path.removeprefix("id/")) if path.startswith("id/") else url_for(".index")


def _candidates(node: SharedNode, text: str) -> list[SharedNode]:
    """What a node might be merged into: those that hold some text, or its own label."""
    found = node_search.containing(snapshot(), text or node.label, actions.KINDS, MOST_FOUND)
    folder = actions.folder_of(node)
    others = [other for other in found if other != node and actions.folder_of(other) == folder]
    return others[:MOST_CANDIDATES]


def _done(batch: int) -> None:
    flash_message(
        Message("Done, as batch {batch}. An admin can undo it from the list of batches.", batch=batch)
    )
