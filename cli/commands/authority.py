"""``reelgraph authority``."""

from __future__ import annotations

from typing import TYPE_CHECKING

import click

from reelgraph.cli.context import echo, pass_catalog, print_table

if TYPE_CHECKING:
    from reelgraph.catalog.catalog import Catalog

AGENTS = ("person", "organisation", "agent")
kind_option = click.option(
    "--kind",
    "kinds",
    type=click.Choice([*AGENTS, "place", "series", "keyword", "code"]),
    multiple=True,
    default=[*AGENTS, "place", "series", "keyword"],
    help="Only nodes of this kind.  [default: all but codes]",
)


@click.group()
def authority() -> None:
    """Tend the people, organisations, places and keywords that records share.

    A NAME is a label, an alias or an IRI.
    """


@authority.command("list")
@click.argument("text", default="")
@kind_option
@pass_catalog
def list_(catalog: Catalog, text: str, kinds: tuple[str, ...]) -> None:
    """List the names, or those that hold TEXT."""
    from reelgraph.catalog.published.node_search import containing

    with catalog.snapshot() as snapshot:
        uses = snapshot.uses()
        print_table(
            ("Name", "Kind", "Records", "IRI", "Aliases and links"),
            (
                (
                    node.label,
                    node.kind,
                    uses[node.path],
                    snapshot.base + node.path,
                    ", ".join(node.aliases + node.links),
                )
                for node in containing(snapshot, text, kinds)
            ),
        )


@authority.command()
@kind_option
@pass_catalog
def suggest(catalog: Catalog, kinds: tuple[str, ...]) -> None:
    """List names that may be duplicates."""
    from reelgraph.catalog.authority.duplicates import suggestions

    with catalog.snapshot() as snapshot:
        found = suggestions(snapshot, kinds)
    if not found:
        echo("No likely duplicates.")
        return
    print_table(
        ("Name", "May be", "Kind", "Why", "To merge them: reelgraph authority merge"),
        (
            (node.label, into.label, into.kind, reason, f"{node.path} {into.path}")
            for node, into, reason in found
        ),
    )


@authority.command()
@click.argument("name")
@click.argument("into")
@pass_catalog
def merge(catalog: Catalog, name: str, into: str) -> None:
    """Make NAME an alias of INTO, now and in later loads."""
    from reelgraph.catalog.author import system_user
    from reelgraph.catalog.authority import actions

    _done(catalog, actions.merge(catalog, name, into, system_user()))


@authority.command()
@click.argument("name")
@click.argument("records", nargs=-1, metavar="[COLLECTION/KEY]...")
@click.option("--label", default="", metavar="TEXT", help="The namesake's own label.")
@click.option(
    "--kind", type=click.Choice(AGENTS), help="The namesake's kind or, with no records, that of NAME."
)
@pass_catalog
def split(catalog: Catalog, name: str, records: tuple[str, ...], label: str, kind: str | None) -> None:
    """Part off the namesake in some records, or correct an agent's kind."""
    from reelgraph.catalog.author import system_user
    from reelgraph.catalog.authority import actions

    _done(catalog, actions.split(catalog, name, records, system_user(), label, kind or ""))


@authority.command()
@click.argument("name")
@click.argument("iri")
@pass_catalog
def link(catalog: Catalog, name: str, iri: str) -> None:
    """Record NAME's IRI in Wikidata, VIAF or GeoNames."""
    from reelgraph.catalog.author import system_user
    from reelgraph.catalog.authority import actions

    _done(catalog, actions.link(catalog, name, iri, system_user()))


def _done(catalog: Catalog, batch: int) -> None:
    with catalog.ledger() as ledger:
        echo(f"Batch {batch}: {ledger.batch(batch).source}. To take it back: reelgraph undo {batch}")
