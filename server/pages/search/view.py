"""``/search`` and ``/search/advanced``: a page, JSON or CSV for every search."""

from itertools import islice
from typing import Any, NamedTuple

import orjson
from flask import Blueprint, Response, render_template, request
from werkzeug.exceptions import BadRequest

from reelgraph.catalog.clock import clock
from reelgraph.catalog.published.snapshot import PublicRecord
from reelgraph.catalog.search.facets import FACETS, label_of
from reelgraph.catalog.search.fields import COMMON, labels_of, own_fields, profiles_in
from reelgraph.catalog.search.highlight import Excerpt, Highlighter, Piece
from reelgraph.catalog.search.request import Search
from reelgraph.catalog.search.results import SORTS, Results, find
from reelgraph.server.pages.search import csv_table, parameters
from reelgraph.server.pages.search.parameters import LARGEST_PAGE, PAGE_SIZE, ConditionLine
from reelgraph.server.web.context import snapshot
from reelgraph.server.web.language import translate
from reelgraph.server.web.limits.places import SEARCHES
from reelgraph.server.web.links import local_url
from reelgraph.server.web.paging import Page
from reelgraph.server.web.responses.negotiation import choose

blueprint = Blueprint("search", __name__)

FORMATS = {"html": "text/html", "json": "application/json", "csv": "text/csv"}
EXCERPTS = 3
LINKED = {"q", *ConditionLine._fields, *FACETS, "sort", "size", "format"}
"""The parameters that the links of a page repeat."""
FIRST_LINES = (ConditionLine(), ConditionLine(field="person"), ConditionLine(field="date"))


class Hit(NamedTuple):
    record: PublicRecord
    title: list[Piece]
    excerpts: list[Excerpt]
    fragment: str
    """The segment to lead to, where the record was found by its segments alone."""


@blueprint.get("/search")
def simple() -> Response:
    return _respond(advanced=False)


@blueprint.get("/search/advanced")
def advanced() -> Response:
    return _respond(advanced=True)


def _respond(*, advanced: bool) -> Response:
    named = request.args.get("format")
    media_type = (
        FORMATS[parameters.one_of("format", named, FORMATS)] if named else choose([*FORMATS.values()])
    )
    SEARCHES.take()
    if media_type == "text/html":
        response = _page(advanced=advanced or bool(parameters.lines()))
    else:
        response = (
            _json() if media_type == "application/json" else csv_table.respond(parameters.asked_search())
        )
        response.headers["Access-Control-Allow-Origin"] = "*"
    response.vary.add("Accept")
    return response


def _hits(results: Results) -> tuple[Page, list[Hit]]:
    """A page past the last is empty: the results may have become fewer since its link was made."""
    size = parameters.number("size", PAGE_SIZE, LARGEST_PAGE)
    page = Page(parameters.number("page", 1, 999_999_999), size, results.total)
    records = snapshot().records(results.ids[page.offset : page.offset + size])
    highlighters = {
        profile: Highlighter(profile, results.sought) for profile in {each.profile for each in records}
    }
    return page, [_hit(record, highlighters[record.profile]) for record in records]


def _hit(record: PublicRecord, highlighter: Highlighter) -> Hit:
    """A hit in a segment is always among the excerpts. A brief field is not repeated under a marked title."""
    title = highlighter.marked(record.profile.title, record.title)
    in_title = any(piece.marked for piece in title)
    excerpts = (
        each
        for each in highlighter.excerpts(record.content)
        if each.pieces != title and not (in_title and each.field.brief)
    )
    first = list(islice(excerpts, EXCERPTS))
    segments = [each.segment for each in first if each.segment]
    if first and not segments:
        first[-1] = next((each for each in excerpts if each.segment), first[-1])
    by_segments_alone = segments and len(segments) == len(first) and not in_title
    return Hit(record, title, first, segments[0].anchor if by_segments_alone else "")


# Pages


def _page(*, advanced: bool) -> Response:
    """The advanced form is shown again beside a mistake in it, so that nothing typed is lost."""
    form: dict[str, Any] = {"advanced": advanced, "url": _url, "facets": FACETS}
    if advanced:
        lines = list(parameters.lines() or FIRST_LINES)
        if "add" in request.args and len(lines) < parameters.MOST_CONDITIONS:
            lines.append(ConditionLine())
        form |= {"lines": lines, "fields": _field_choices()}
    try:
        search = parameters.asked_search()
    except BadRequest as error:
        if not advanced:
            raise
        return Response(render_template("search/page.html", mistake=error.description, **form), 400)
    if advanced and ("add" in request.args or not request.args.keys() - {"lang"}):
        return Response(render_template("search/page.html", search=search, **form))
    results = find(snapshot(), search)
    page, hits = _hits(results)
    chosen = [(facet, value, label_of(snapshot(), facet, value)) for facet, value in search.filters]
    found = {"results": results, "page": page, "hits": hits, "chosen": chosen, "wider": _wider(search)}
    tools = {"sorts": SORTS, "labels_of": labels_of, "clock": clock}
    return Response(render_template("search/page.html", search=search, **form, **found, **tools))


def _field_choices() -> list[tuple[str, dict[str, str]]]:
    """The groups of the field menu: what all collections have, and then each profile's own."""
    choices: list[tuple[str, dict[str, str]]] = [
        ("", {name: translate(label) for name, label in COMMON.items()})
    ]
    for profile in profiles_in(snapshot()):
        fields = own_fields(profile).items()
        labels = {name: " › ".join(map(translate, labels_of(profile, field))) for name, field in fields}
        choices.append((translate(profile.label), labels))
    return choices


def _url(route: str = "", /, **changes: object) -> str:
    """The first page of this search with some parameters changed. None removes one."""
    kept = {name: values for name, values in request.args.lists() if name in LINKED}
    return local_url(route or request.path[1:], **kept | changes)


def _wider(search: Search) -> str:
    """The same search, with its text sought in every field."""
    lines = [*(line for line in parameters.lines() if line.text), ConditionLine(text=search.text)]
    return _url(
        "search/advanced", q=None, **dict(zip(ConditionLine._fields, zip(*lines, strict=True), strict=True))
    )


# Data


def _json() -> Response:
    results, base = find(snapshot(), parameters.asked_search()), snapshot().base
    page, hits = _hits(results)
    body = {
        "total": results.total,
        "page": page.number,
        "pages": page.last,
        "elsewhere": results.elsewhere,
        "results": [_described(hit, base + hit.record.path) for hit in hits],
        "facets": {
            facet: [
                {"value": value, "label": label.zh, "label_en": str(label), "count": records}
                for value, label, records in choices
            ]
            for facet, choices in results.facets.items()
        },
    }
    return Response(orjson.dumps(body), mimetype="application/json")


def _described(hit: Hit, uri: str) -> dict[str, object]:
    record = hit.record
    return {
        "uri": uri,
        "title": record.title,
        "collection": record.collection.name,
        "key": record.key,
        "date": record.profile.date_of(record.content) or None,
        "matches": [
            {
                "field": field.path,
                "text": "".join(piece.text for piece in pieces),
                "segment": f"{uri}#{segment.anchor}" if segment else None,
            }
            for field, pieces, segment in hit.excerpts
        ],
    }
