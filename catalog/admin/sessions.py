"""Who is signed in, and who has lately failed to.

This is kept in a file of its own, because a long load locks the ledger. Deleting it signs everyone out, and
empties the log of sign-ins.
"""

import hashlib
import hmac
import math
import secrets
import sqlite3
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager

from reelgraph.catalog.admin import accounts
from reelgraph.catalog.admin.accounts import Account
from reelgraph.catalog.catalog import Catalog
from reelgraph.catalog.dates import utc_now
from reelgraph.catalog.problem import Message, Refused
from reelgraph.catalog.storage.audit import Action, Event
from reelgraph.catalog.storage.database import connect, transaction
from reelgraph.catalog.storage.directory import LEDGER, SESSIONS

IDLE_SECONDS = 24 * 3600
LOGGED_FAILURES = 10_000
"""Anyone can fail to sign in, so only the latest failures are kept."""
UNKNOWN = "(no such account)"
"""What was typed is not logged: it may be a password."""
MOST_FAILURES, FAILURE_SECONDS = 5, 15 * 60

_SCHEMA = """
    CREATE TABLE IF NOT EXISTS secret (value TEXT NOT NULL);
    CREATE TABLE IF NOT EXISTS session (id TEXT PRIMARY KEY, token TEXT, ledger TEXT, used REAL);
    CREATE TABLE IF NOT EXISTS failure (who TEXT, at REAL);
    CREATE TABLE IF NOT EXISTS sign_in (at TEXT, who TEXT, action TEXT, address TEXT);
    CREATE INDEX IF NOT EXISTS sign_in_by_action ON sign_in (action);"""


class Throttled(Refused):
    """Too many wrong passwords have been given for one name."""


class Sessions:
    def __init__(self, catalog: Catalog) -> None:
        self.catalog = catalog

    @contextmanager
    def _db(self) -> Iterator[sqlite3.Connection]:
        path = self.catalog.path / SESSIONS
        try:
            if not path.exists():
                with self.catalog.ledger():  # Where there is no ledger, nothing is made.
                    path.touch(mode=0o600)
            with closing(connect(path)) as db:
                db.executescript(_SCHEMA)
                yield db
        except (OSError, sqlite3.DatabaseError) as error:
            raise Refused(f"{path} cannot be used: {error}. Check its folder, or delete it.") from None

    def secret(self) -> str:
        """The key that signs cookies, the same in every process."""
        with self._db() as db:
            if not db.execute("SELECT 1 FROM secret").fetchall():
                db.execute("INSERT INTO secret VALUES (?)", (secrets.token_hex(),))
            return str(db.execute("SELECT value FROM secret ORDER BY rowid LIMIT 1").fetchone()[0])

    def mark(self, account: Account, nonce: str = "") -> str:
        """Proof, for a browser to keep, that it has signed in to an account with its present password."""
        nonce = nonce or secrets.token_hex(16)
        signature = hmac.digest(self.secret().encode(), f"{nonce} {account.token}".encode(), "sha256")
        return f"{nonce}.{signature.hex()}"

    def authenticate(self, name: str, password: str, mark: str = "", address: str = "") -> Account | None:
        """An attempt counts as a failure until it succeeds, so that many at once gain nothing.

        A browser with the account's mark has a count of its own, so a stranger cannot lock its owner out.
        """
        with self.catalog.ledger() as ledger:
            account = accounts.named(ledger, name)
        who, now = _digest(account.token if account else accounts.plain_name(name).lower()), time.time()
        if account and hmac.compare_digest(
            mark.encode(), self.mark(account, mark.partition(".")[0]).encode()
        ):
            who = _digest(mark)
        with self._db() as db, transaction(db):
            db.execute("DELETE FROM failure WHERE at <= ?", (now - FAILURE_SECONDS,))
            count, first = db.execute(
                "SELECT count(*), min(at) FROM failure WHERE who = ?", (who,)
            ).fetchone()
            if count >= MOST_FAILURES:
                minutes = math.ceil((first + FAILURE_SECONDS - now) / 60)
                raise Throttled(
                    Message("Too many wrong passwords. Try again in {minutes} min.", minutes=minutes)
                )
            db.execute("INSERT INTO failure VALUES (?, ?)", (who, now))
        if not accounts.opens(account, password):
            self._log(account.name if account else UNKNOWN, "failed-sign-in", address)
            return None
        with self._db() as db:
            db.execute("DELETE FROM failure WHERE who = ?", (who,))
        self._log(account.name if account else UNKNOWN, "sign-in", address)
        return account

    def _log(self, who: str, action: Action, address: str) -> None:
        with self._db() as db, transaction(db):
            row = db.execute("INSERT INTO sign_in VALUES (?, ?, ?, ?)", (utc_now(), who, action, address))
            sql = "DELETE FROM sign_in WHERE action = 'failed-sign-in' AND rowid <= ?"
            db.execute(sql, ((row.lastrowid or 0) - LOGGED_FAILURES,))

    def events(self) -> list[Event]:
        """The sign-ins and the failures, oldest first."""
        if not (self.catalog.path / SESSIONS).exists():
            return []
        with self._db() as db:
            rows = db.execute("SELECT at, who, action, address FROM sign_in ORDER BY rowid")
            return [Event(at, who, action, detail=address) for at, who, action, address in rows]

    def begin(self, account: Account) -> str:
        """A new session's id. Only its hash is kept."""
        session, now = secrets.token_urlsafe(), time.time()
        with self._db() as db, transaction(db):
            db.execute("DELETE FROM session WHERE used < ?", (now - IDLE_SECONDS,))
            row = (_digest(session), account.token, self._ledger_file(), now)
            db.execute("INSERT INTO session VALUES (?, ?, ?, ?)", row)
        return session

    def account_of(self, session: str) -> Account | None:
        now = time.time()
        with self._db() as db:
            sql = "SELECT token, used FROM session WHERE id = ? AND ledger = ? AND used >= ?"
            found = db.execute(sql, (_digest(session), self._ledger_file(), now - IDLE_SECONDS)).fetchone()
            if not found:
                return None
            token, used = found
            if now - used > 60:
                db.execute("UPDATE session SET used = ? WHERE id = ?", (now, _digest(session)))
        with self.catalog.ledger() as ledger:
            return accounts.with_token(ledger, token)

    def end(self, session: str) -> None:
        with self._db() as db:
            db.execute("DELETE FROM session WHERE id = ?", (_digest(session),))

    def _ledger_file(self) -> str:
        """A restored ledger is another file, and may bring back tokens that were replaced since."""
        return str((self.catalog.path / LEDGER).stat().st_ino)


def _digest(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()
