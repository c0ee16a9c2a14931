"""Who may catalogue. Accounts are in the ledger, so a backup holds them."""

import secrets
import threading
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache

from argon2 import PasswordHasher
from argon2.exceptions import InvalidHashError, VerificationError

from reelgraph.catalog.catalog import Catalog
from reelgraph.catalog.model import profile_file
from reelgraph.catalog.problem import Message, Refused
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
    """Empty for an account that may catalogue in all."""
    disabled: bool
    token: str
    """What its sessions are tied to."""

    @property
    def is_admin(self) -> bool:
        return self.role == "admin"

    def may_catalogue(self, collection: str) -> bool:
        return not self.collections or collection in self.collections


def _accounts(ledger: Ledger, where: str, *parameters: str) -> list[Account]:
    sql = f"SELECT name, password_hash, role, collections, disabled, token FROM account WHERE {where}"
    return [
        Account(name, hashed, role, tuple((collections or "").split()), bool(disabled), token)
        for name, hashed, role, collections, disabled, token in ledger._db.execute(sql, parameters)
    ]


def every(ledger: Ledger) -> list[Account]:
    return _accounts(ledger, "true ORDER BY name")


def named(ledger: Ledger, name: str) -> Account | None:
    return next(iter(_accounts(ledger, "name = ?", plain_name(name))), None)


def with_token(ledger: Ledger, token: str) -> Account | None:
    return next(iter(_accounts(ledger, "token = ? AND NOT disabled", token)), None)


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
    return bool(account and not account.disabled)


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


def add(catalog: Catalog, name: str, password: str, role: str, collections: Sequence[str] = ()) -> None:
    name = plain_name(name)
    if not (0 < len(name) <= LONGEST_NAME and name.isprintable()):
        raise Refused(f"A name has from 1 to {LONGEST_NAME} printable characters. Choose another.")
    hashed = _hashed(password)
    with catalog.writing() as writer, writer.changing() as ledger:
        if named(ledger, name):
            raise Refused(f'There is an account "{name}" already. For a new password: reelgraph user reset')
        ledger._db.execute(
            "INSERT INTO account (name, password_hash, role, collections, token) VALUES (?, ?, ?, ?, ?)",
            (name, hashed, role, _limit(ledger, role, collections), secrets.token_hex()),
        )


def grant(catalog: Catalog, name: str, role: str, collections: Sequence[str]) -> None:
    """Replaces what an account may do. It holds from its next request."""
    with catalog.ledger() as ledger:
        limit = _limit(ledger, role, collections)
    _update(catalog, name, None, role=role, collections=limit)


def reset(catalog: Catalog, name: str, password: str, wait: float | None = None) -> None:
    """Gives an account a new password, which ends its sessions, and enables it."""
    _update(catalog, name, wait, password_hash=_hashed(password), disabled=False, token=secrets.token_hex())


def disable(catalog: Catalog, name: str) -> None:
    _update(catalog, name, None, disabled=True, token=secrets.token_hex())


def existing(catalog: Catalog, name: str) -> Account:
    with catalog.ledger() as ledger:
        if account := named(ledger, name):
            return account
    raise Refused(f'There is no account "{name}". See reelgraph user list.')


def _update(catalog: Catalog, name: str, wait: float | None, **columns: object) -> None:
    account, changes = existing(catalog, name), ", ".join(f"{column} = ?" for column in columns)
    with catalog.writing(wait) as writer, writer.changing() as ledger:
        ledger._db.execute(f"UPDATE account SET {changes} WHERE name = ?", (*columns.values(), account.name))


def _limit(ledger: Ledger, role: str, collections: Sequence[str]) -> str | None:
    if collections and role == "admin":
        raise Refused("An admin works in every collection. Leave out --collection.")
    known = dict.fromkeys([*ledger.collections(), *profile_file.built_in_names()])
    for name in collections:
        if name not in known:
            raise Refused(f'There is no collection "{name}". Give one of: {", ".join(known)}.')
    return " ".join(dict.fromkeys(collections)) or None
