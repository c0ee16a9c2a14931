"""``reelgraph check``, ``rebuild``, ``backup`` and ``restore``."""

from __future__ import annotations

from itertools import islice
from pathlib import Path
from typing import TYPE_CHECKING

import click

from reelgraph.catalog.problem import Refused
from reelgraph.cli.context import (
    echo,
    pass_catalog,
    pass_catalog_as_it_is,
    remark,
)

if TYPE_CHECKING:
    from reelgraph.catalog.catalog import Catalog

MOST_PROBLEMS = 100


def _summary(catalog: Catalog) -> str:
    with catalog.snapshot() as snapshot:
        records = sum(snapshot.counts.values())
        return f"{records:,} public records and {snapshot.triples:,} triples, up to batch {snapshot.batch}"


@click.command()
@pass_catalog
def check(catalog: Catalog) -> None:
    """Compare the ledger, graph and index, and validate the whole graph."""
    from reelgraph.catalog.admin.check import find_problems

    found = list(islice(find_problems(catalog), MOST_PROBLEMS))
    for problem in found:
        remark(problem)
    if found:
        stopped = ", and stopped at the hundredth problem" if len(found) == MOST_PROBLEMS else ""
        raise Refused(f"The check failed{stopped}.")
    echo(f"All is well: {_summary(catalog)}.")


@click.command()
@pass_catalog
def rebuild(catalog: Catalog) -> None:
    """Remake the graph and the index from the ledger."""
    with catalog.ledger(), catalog.writing(rebuild=True):
        pass
    echo(f"Rebuilt {_summary(catalog)}.")


@click.command()
@click.argument("file", type=click.Path(dir_okay=False, path_type=Path))
@pass_catalog_as_it_is
def backup(catalog: Catalog, file: Path) -> None:
    """Copy the ledger to a file. The server may keep running."""
    from reelgraph.catalog.admin.backup import backup

    echo(f"Wrote {file}, up to batch {backup(catalog, file)}. It holds staff-only data and password hashes.")


@click.command()
@click.argument("file", type=click.Path(dir_okay=False, path_type=Path))
@click.option("--replace", is_flag=True, help="Set aside the ledger that the data directory has.")
@pass_catalog_as_it_is
def restore(catalog: Catalog, file: Path, replace: bool) -> None:
    """Make a data directory from a backup."""
    from reelgraph.catalog.admin.backup import restore

    if kept := restore(catalog, file, replace=replace):
        remark(f"The ledger that was there is kept as {kept}")
    echo(f"Restored {_summary(catalog)}.")
