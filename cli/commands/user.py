"""``reelgraph user``."""

from __future__ import annotations

import sys
from datetime import datetime
from typing import TYPE_CHECKING

import click

from reelgraph.catalog.author import system_user
from reelgraph.cli.context import echo, pass_catalog, print_table, remark

if TYPE_CHECKING:
    from reelgraph.catalog.catalog import Catalog

role_option = click.option(
    "--role",
    type=click.Choice(["cataloguer", "admin", "reader"]),
    default="cataloguer",
    show_default=True,
    help="An admin also undoes batches, merges names and starts collections. A reader only plays recordings.",
)
collection_option = click.option(
    "--collection",
    "collections",
    multiple=True,
    metavar="NAME",
    help="Limit the account to this collection. It may be repeated.  [default: all]",
)
until_option = click.option(
    "--until", type=click.DateTime(["%Y-%m-%d"]), metavar="YYYY-MM-DD", help="A reader's last day, in Taiwan."
)
password_option = click.option(
    "--password-stdin", is_flag=True, help="Read the password from standard input."
)


@click.group()
def user() -> None:
    """Manage the accounts that sign in at /staff/."""


@user.command()
@click.argument("name")
@role_option
@collection_option
@until_option
@password_option
@pass_catalog
def add(
    catalog: Catalog,
    name: str,
    role: str,
    collections: tuple[str, ...],
    until: datetime | None,
    password_stdin: bool,
) -> None:
    """Make an account. Records are stamped with its NAME."""
    from reelgraph.catalog.admin import accounts

    password = _password(password_stdin)
    _mention_wait(catalog)
    accounts.add(catalog, name, password, role, collections, until.date() if until else None)
    echo(f"Added the {role} {name}, who signs in at {catalog.settings.base}staff/")


@user.command("list")
@pass_catalog
def list_(catalog: Catalog) -> None:
    """List the accounts."""
    from reelgraph.catalog.admin import accounts

    with catalog.ledger() as ledger:
        print_table(
            ("Name", "Role", "Collections", "State", "Until"),
            (
                (
                    one.name,
                    one.role,
                    ", ".join(one.collections) or "all",
                    "active" if one.is_active else "disabled" if one.disabled else "expired",
                    one.until or "",
                )
                for one in accounts.every(ledger)
            ),
        )


@user.command()
@click.argument("name")
@role_option
@collection_option
@until_option
@pass_catalog
def grant(
    catalog: Catalog, name: str, role: str, collections: tuple[str, ...], until: datetime | None
) -> None:
    """Replace an account's role, collections and last day."""
    from reelgraph.catalog.admin import accounts

    _mention_wait(catalog)
    rights = accounts.Rights(role, collections, until.date() if until else None)
    accounts.grant(catalog, name, rights)
    echo(f"{name} is now {rights}.")


@user.command()
@click.argument("name")
@pass_catalog
def disable(catalog: Catalog, name: str) -> None:
    """End an account's sessions, and keep it from signing in."""
    from reelgraph.catalog.admin import accounts

    _mention_wait(catalog)
    accounts.disable(catalog, name)
    echo(f"Disabled {name}. To enable the account again: reelgraph user reset")


@user.command()
@click.argument("name")
@password_option
@pass_catalog
def reset(catalog: Catalog, name: str, password_stdin: bool) -> None:
    """Give an account a new password, end its sessions, and enable it."""
    from reelgraph.catalog.admin import accounts

    accounts.existing(catalog, name)
    password = _password(password_stdin)
    _mention_wait(catalog)
    accounts.reset(catalog, name, password, system_user())
    echo(f"{name} has a new password.")


def _password(from_stdin: bool) -> str:
    if from_stdin:
        return sys.stdin.readline().rstrip("\r\n")
    return str(click.prompt("Password", hide_input=True, confirmation_prompt=True, err=True))


def _mention_wait(catalog: Catalog) -> None:
    from reelgraph.catalog.catalog import WriterBusy

    try:
        if catalog.exists:
            with catalog.lock(wait=1):
                return
    except WriterBusy:
        remark("Waiting for a batch that is being loaded.")
