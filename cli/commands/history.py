"""``reelgraph batches``, ``undo`` and ``withdraw``."""

from __future__ import annotations

from typing import TYPE_CHECKING

import click

from reelgraph.cli.context import echo, pass_catalog, print_table

if TYPE_CHECKING:
    from reelgraph.catalog.catalog import Catalog


@click.command()
@pass_catalog
def batches(catalog: Catalog) -> None:
    """List the batches, newest first."""
    with catalog.ledger() as ledger:
        undone = ledger.undone()
        print_table(
            (
                "Batch",
                "When (UTC)",
                "Who",
                "Kind",
                "Collection",
                "Added",
                "Updated",
                "Withdrawn",
                "Source",
                "Undone by",
            ),
            (
                (
                    b.id,
                    b.at,
                    b.author,
                    b.kind,
                    b.collection,
                    b.added,
                    b.updated,
                    b.withdrawn,
                    b.source,
                    undone.get(b.id, ""),
                )
                for b in ledger.batches()
            ),
        )


@click.command()
@click.argument("batch", type=click.IntRange(min=1))
@pass_catalog
def undo(catalog: Catalog, batch: int) -> None:
    """Put back what a batch changed."""
    from reelgraph.catalog.admin import history
    from reelgraph.loaders.options import system_user

    done = history.undo(catalog, batch, system_user())
    counts = {"brought back": done.added, "restored": done.updated, "withdrawn": done.withdrawn}
    detail = ", ".join(f"{count:,} {name}" for name, count in counts.items() if count)
    echo(f"Batch {done.id} undid batch {batch}{': ' if detail else ''}{detail}.")


@click.command()
@click.argument("collection")
@click.argument("key")
@pass_catalog
def withdraw(catalog: Catalog, collection: str, key: str) -> None:
    """Take a record out of the catalogue. Its IRI then answers 410."""
    from reelgraph.catalog.admin import history
    from reelgraph.loaders.options import system_user

    done = history.withdraw(catalog, collection, key, system_user())
    echo(f"Batch {done.id} withdrew {key}. To bring it back: reelgraph undo {done.id}")
