"""``reelgraph audit``."""

from __future__ import annotations

import json
from typing import TYPE_CHECKING

import click

from reelgraph.catalog.problem import Refused
from reelgraph.cli.context import pass_catalog_as_it_is, print_table

if TYPE_CHECKING:
    from reelgraph.catalog.catalog import Catalog


@click.command()
@click.option("--action", metavar="A", help="Only events of this kind, such as opening or failed-sign-in.")
@click.option("--json", "as_json", is_flag=True, help="Print the events as a JSON list.")
@pass_catalog_as_it_is
def audit(catalog: Catalog, action: str | None, as_json: bool) -> None:
    """List who signed in, and who changed accounts, settings or what is public. The newest come first."""
    from reelgraph.catalog.admin.audit_log import ACTIONS, events

    if action and action not in ACTIONS:
        raise Refused(f'There is no action "{action}". The actions are: {", ".join(ACTIONS)}.')
    found = events(catalog, action)
    if as_json:
        click.echo(json.dumps([event._asdict() for event in found], ensure_ascii=False, indent=2))
    else:
        rows = ((*event[:-1], event.batch or "") for event in found)
        print_table(("When (UTC)", "Who", "Action", "Subject", "Detail", "Batch"), rows)
