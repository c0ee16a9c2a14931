"""A collection, at any level of its hierarchy."""

from flask import abort, render_template, request

from reelgraph.catalog.published import browsing, description
from reelgraph.catalog.published.browsing import Shelf
from reelgraph.catalog.rdf.nodes import SharedNode
from reelgraph.catalog.storage.ledger import Collection
from reelgraph.server.pages import charts, schema_org
from reelgraph.server.web.context import snapshot
from reelgraph.server.web.display import level_code, level_name, shelf_trail, shelf_url
from reelgraph.server.web.documents import Description
from reelgraph.server.web.paging import page_of

SHELVES = 60


def describe(node: SharedNode) -> Description:
    published = snapshot()
    collection = published.collections[node.path.rpartition("/")[2]]
    shelf = tuple(request.args.getlist("at"))
    page = page_of(browsing.shelf_size(published, collection.name, shelf) or abort(404))
    listed = browsing.shelved(published, collection.name, shelf, page.size, page.offset)

    def html(**context: object) -> str:
        *steps, (name, _) = shelf_trail(collection.name, shelf)
        if shelf and not shelf[-1]:
            steps, name = (
                shelf_trail(collection.name, shelf),
                level_name(collection.profile, len(shelf) - 1, ""),
            )
        return render_template(
            "pages/collection.html",
            collection=collection,
            shelf=shelf,
            name=name,
            steps=steps,
            page=page,
            records=published.records(record.id for record in listed),
            chart=None if shelf else charts.by_year(browsing.years(published, collection.name)),
            schema=schema_org.of_node(node),
            **_below(collection, shelf),
            **context,
        )

    paths = [record.path for record in listed]
    return Description(html, lambda: description.of_node(published, node, members=paths), page)


def _below(collection: Collection, shelf: Shelf) -> dict[str, object]:
    """The next level down, and the name from which its list goes on if it is too long."""
    profile, depth = collection.profile, len(shelf)
    found = browsing.shelves(snapshot(), collection.name, shelf, request.args.get("from", ""), SHELVES + 1)
    if not any(found):
        return {}

    def order(name: str) -> tuple[bool, str]:
        code = level_code(profile, depth, name)
        return not name, code.notation if code else ""

    return {
        "level": profile.browse[depth][0],
        "shelves": [
            (level_name(profile, depth, name), shelf_url(collection.name, (*shelf, name)), found[name])
            for name in sorted(list(found)[:SHELVES], key=order)
        ],
        "more_from": next(iter(list(found)[SHELVES:]), None),
    }
