"""``/ns`` and ``/shapes``: documentation in a browser, and RDF for any other client."""

from collections.abc import Callable, Iterable
from itertools import chain

from flask import Blueprint, Response, abort, render_template
from pyoxigraph import Triple

from reelgraph.catalog.model.profile import Profile
from reelgraph.catalog.model.profile_file import built_in, built_in_names
from reelgraph.catalog.rdf.shape_docs import Outline, read_shapes
from reelgraph.catalog.rdf.shapes import core_shapes
from reelgraph.catalog.rdf.vocabulary import terms
from reelgraph.catalog.terms.namespaces import short_names
from reelgraph.server.web.context import snapshot
from reelgraph.server.web.links import local_url
from reelgraph.server.web.responses import documents
from reelgraph.server.web.responses.documents import FORMATS

blueprint = Blueprint("model", __name__)
blueprint.after_request(documents.open_to_all)


@blueprint.get("/ns")
@blueprint.get("/ns.<suffix>")
def namespace(suffix: str = "") -> Response:
    base, profiles = snapshot().base, _profiles()
    triples = list(terms(base, profiles))

    def outline() -> dict[str, object]:
        found = Outline(base, triples).terms()
        owners = [(None, ""), *((profile, profile.name) for profile in profiles)]
        return {
            "prefixes": short_names(base),
            "parts": [
                (profile, [term for term in found if term.name.rpartition(".")[0].partition(".")[0] == name])
                for profile, name in owners
            ],
        }

    return _answer("ns", suffix, triples, outline)


@blueprint.get("/shapes")
@blueprint.get("/shapes.<suffix>")
def shapes(suffix: str = "") -> Response:
    base, profiles = snapshot().base, _profiles()
    files = read_shapes(base, [core_shapes(), *(profile.shapes for profile in profiles)])

    def outline() -> dict[str, object]:
        parts = zip([None, *profiles], files, strict=True)
        return {"parts": [(profile, Outline(base, triples).shapes()) for profile, triples in parts]}

    return _answer("shapes", suffix, chain(*files), outline)


def _profiles() -> list[Profile]:
    """Those of this catalogue's collections, then the other built-in ones."""
    in_use = {collection.profile.name: collection.profile for collection in snapshot().collections.values()}
    return [*in_use.values(), *(built_in(name) for name in built_in_names() if name not in in_use)]


def _answer(
    name: str, suffix: str, triples: Iterable[Triple], outline: Callable[[], dict[str, object]]
) -> Response:
    urls = {form: local_url(f"{name}.{form.suffix}") for form in FORMATS}
    form = next((f for f in FORMATS if f.suffix == suffix), None) if suffix else documents.negotiated(FORMATS)
    if not form:
        abort(404)
    body: str | bytes
    if form.rdf:
        body = documents.write(triples, form.rdf)
    else:
        base = snapshot().base
        body = render_template(
            f"pages/{name}.html",
            formats=urls,
            iri=base + name,
            node_at=snapshot().node,
            base=base,
            **outline(),
        )
    response = documents.send(body, form, urls)
    if not suffix:
        response.vary.add("Accept")
        response.content_location = urls[form]
    return response
