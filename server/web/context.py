"""What a request may reach: the catalog, its settings, and one snapshot for the whole request."""

from contextlib import ExitStack

from flask import Flask, current_app, g

from reelgraph.catalog.catalog import Catalog
from reelgraph.catalog.published.snapshot import Snapshot
from reelgraph.catalog.settings import Settings


def init_app(app: Flask, catalog: Catalog) -> None:
    app.extensions["catalog"] = catalog
    app.teardown_appcontext(lambda error: _release())


def catalog() -> Catalog:
    found: Catalog = current_app.extensions["catalog"]
    return found


def settings() -> Settings:
    return catalog().settings


def snapshot() -> Snapshot:
    if "snapshot" not in g:
        stack = ExitStack()
        g.snapshot, g.snapshot_stack = stack.enter_context(catalog().snapshot()), stack
    found: Snapshot = g.snapshot
    return found


def release_snapshot() -> None:
    """Lets go of this request's snapshot. The next call of ``snapshot`` sees what is published then."""
    if g.pop("snapshot", None):
        g.pop("snapshot_stack").close()


def until_answered() -> ExitStack:
    """What is entered on this is left when the request ends."""
    stack: ExitStack = g.setdefault("until_answered", ExitStack())
    return stack


def _release() -> None:
    stack = g.pop("until_answered", None)
    try:
        release_snapshot()
    finally:
        if stack:
            stack.close()
