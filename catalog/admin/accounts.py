"""Who may sign in. Accounts are in the ledger, so a backup holds them."""

import secrets
import threading
import unicodedata
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from datetime import date
from functools import cache
from typing import NamedTuple

from argon2 import PasswordHasher
from argon2.exceptions import InvalidHashError, VerificationError

from reelgraph.catalog import dates
from reelgraph.catalog.author import system_user
from reelgraph.catalog.catalog import Catalog
from reelgraph.catalog.model import profile_file
from reelgraph.catalog.problem import Message, Refused
from reelgraph.catalog.storage import audit, checksums
from reelgraph.catalog.storage.database import placeholders
from reelgraph.catalog.storage.ledger import Ledger

SHORTEST_PASSWORD = 8
LONGEST_NAME = 64

_hasher = PasswordHasher()
_hashing = threading.Semaphore(2)
"""A hash takes 64 MB, and anyone can ask for one."""


@dataclass(frozen=True)
class Account:
    name: str
    password_hash: str
    role: str
    collections: tuple[str, ...]
    """Empty for a member of staff who may catalogue in all."""
    disabled: bool
    token: str
    """What its sessions are tied to."""
    until: date | None = None
    """A reader's last day, in Taiwan."""

    @property
    def is_reader(self) -> bool:
        return self.role == "reader"

    @property
    def has_expired(self) -> bool:
        return self.until is not None and self.until < dates.today()

    @property
    def is_active(self) -> bool:
        return not (self.disabled or self.has_expired)

    @property
    def is_admin(self) -> bool:
        return self.role == "admin"

    def may_catalogue(self, collection: str) -> bool:
        return not self.is_reader and (not self.collections or collection in self.collections)

    def may_see(self, collection: str, access: str) -> bool:
        """Whether it may play the recordings of a collection's records that are restricted, or private."""
        if self.is_reader:
            return access == "restricted" and collection in self.collections
        return self.may_catalogue(collection)


class Rights(NamedTuple):
    role: str
    collections: Sequence[str] = ()
    until: date | None = None

    def __str__(self) -> str:
        rights = f"{self.role} of {', '.join(self.collections) or 'all collections'}"
        return f"{rights}, until {self.until}" if self.until else rights


def every(ledger: Ledger) -> list[Account]:
    found = [
        Account(
            name=name,
            password_hash=hashed,
            role=role,
            collections=tuple((collections or "").split()),
            disabled=bool(disabled),
            token=token,
            until=date.fromisoformat(until) if until else None,
        )
        for name, hashed, role, collections, disabled, token, until in checksums.sealed_rows(
            ledger._db, "account"
        )
    ]
    return sorted(found, key=lambda account: account.name.lower())


def named(ledger: Ledger, name: str) -> Account | None:
    stored = ledger._one("SELECT name FROM account WHERE name = ?", plain_name(name))
    return next((account for account in every(ledger) if account.name == stored), None)


def with_token(ledger: Ledger, token: str) -> Account | None:
    return next((account for account in every(ledger) if account.token == token and account.is_active), None)


def keep(ledger: Ledger, account: Account) -> None:
    row = (
        account.name,
        account.password_hash,
        account.role,
        " ".join(account.collections) or None,
        account.disabled,
        account.token,
        account.until.isoformat() if account.until else None,
    )
    ledger._db.execute(f"REPLACE INTO account VALUES ({placeholders(row)})", row)
    checksums.seal(ledger._db, "account", account.name)


def plain_name(name: str) -> str:
    """An input method may give full-width letters and spaces."""
    return " ".join(unicodedata.normalize("NFKC", name).split())


def opens(account: Account | None, password: str) -> bool:
    """It takes as long for an account that does not exist, so that the time tells nobody which do."""
    try:
        hashed = account.password_hash if account else _decoy()
        with _hashing:
            _hasher.verify(hashed, unicodedata.normalize("NFKC", password))
    except (VerificationError, InvalidHashError):
        return False
    return bool(account and account.is_active)


@cache
def _decoy() -> str:
    return _hashed(secrets.token_hex())


def _hashed(password: str) -> str:
    if len(password) < SHORTEST_PASSWORD:
        raise Refused(
            Message(
                "A password needs at least {count} characters. Choose a longer one.", count=SHORTEST_PASSWORD
            )
        )
    with _hashing:
        return _hasher.hash(unicodedata.normalize("NFKC", password))


def add(
    catalog: Catalog,
    name: str,
    password: str,
    role: str,
    collections: Sequence[str] = (),
    until: date | None = None,
) -> None:
    name, rights = plain_name(name), Rights(role, collections, until)
    if not (0 < len(name) <= LONGEST_NAME and name.isprintable()):
        raise Refused(f"A name has from 1 to {LONGEST_NAME} printable characters. Choose another.")
    hashed = _hashed(password)
    with catalog.writing() as writer, writer.changing() as ledger:
        if named(ledger, name):
            raise Refused(f'There is an account "{name}" already. For a new password: reelgraph user reset')
        keep(ledger, Account(name, hashed, role, _limit(ledger, rights), False, secrets.token_hex(), until))
        audit.log(ledger, system_user(), "account", name, str(rights))


def grant(catalog: Catalog, name: str, rights: Rights) -> None:
    """Replaces what an account may do. It holds from its next request."""
    with _changing(catalog, name) as (ledger, account):
        keep(
            ledger, replace(account, role=rights.role, collections=_limit(ledger, rights), until=rights.until)
        )
        audit.log(ledger, system_user(), "grant", account.name, str(rights))


def reset(catalog: Catalog, name: str, password: str, author: str, wait: float | None = None) -> None:
    """Gives an account a new password, which ends its sessions, and enables it."""
    hashed = _hashed(password)
    with _changing(catalog, name, wait) as (ledger, account):
        keep(ledger, replace(account, password_hash=hashed, disabled=False, token=secrets.token_hex()))
        audit.log(ledger, author, "password", account.name, "enabled again" if account.disabled else "")


def disable(catalog: Catalog, name: str) -> None:
    with _changing(catalog, name) as (ledger, account):
        keep(ledger, replace(account, disabled=True, token=secrets.token_hex()))
        audit.log(ledger, system_user(), "disable", account.name)


def existing(catalog: Catalog, name: str) -> Account:
    with catalog.ledger() as ledger:
        if account := named(ledger, name):
            return account
    raise Refused(f'There is no account "{name}". See reelgraph user list.')


@contextmanager
def _changing(catalog: Catalog, name: str, wait: float | None = None) -> Iterator[tuple[Ledger, Account]]:
    catalog.require()
    with catalog.writing(wait) as writer, writer.changing() as ledger:
        yield ledger, existing(catalog, name)


def _limit(ledger: Ledger, rights: Rights) -> tuple[str, ...]:
    """The collections of some rights, once those are found to make sense."""
    if rights.collections and rights.role == "admin":
        raise Refused("An admin works in every collection. Leave out --collection.")
    if rights.role == "reader" and not (rights.collections and rights.until):
        raise Refused(
            "A reader needs collections and a last day. Give --collection NAME and --until YYYY-MM-DD."
        )
    if rights.until and rights.role != "reader":
        raise Refused("Only a reader has a last day. Leave out --until, or give --role reader.")
    if rights.until and rights.until < dates.today():
        raise Refused(
            f"{rights.until} has passed. Give a later day. To end an account now: reelgraph user disable"
        )
    known = dict.fromkeys([*ledger.collections(), *profile_file.built_in_names()])
    for name in rights.collections:
        if name not in known:
            raise Refused(f'There is no collection "{name}". Give one of: {", ".join(known)}.')
    return tuple(dict.fromkeys(rights.collections))
