"""The audit log as admins read it: the ledger's events, and the sign-ins, which are kept with the sessions."""

from reelgraph.catalog.admin.sessions import Sessions
from reelgraph.catalog.catalog import Catalog
from reelgraph.catalog.problem import Label
from reelgraph.catalog.storage import audit
from reelgraph.catalog.storage.audit import Action, Event

ACTIONS: dict[Action, Label] = {
    "sign-in": Label("Sign-in", "登入"),
    "failed-sign-in": Label("Failed sign-in", "登入失敗"),
    "account": Label("New account", "新增帳號"),
    "grant": Label("Grant", "變更權限"),
    "password": Label("New password", "變更密碼"),
    "disable": Label("Account disabled", "停用帳號"),
    "setting": Label("Setting", "變更設定"),
    "opening": Label("Opening", "開放"),
    "erasure": Label("Erasure", "永久抹除"),
    "restore": Label("Restore", "還原備份"),
    "mend": Label("Mend", "修復"),
}


def events(catalog: Catalog, action: str | None = None) -> list[Event]:
    """Newest first."""
    with catalog.ledger() as ledger:
        found = [*Sessions(catalog).events(), *audit.events(ledger)]
    return sorted((event for event in found if action in (None, event.action)), key=lambda event: event.at)[
        ::-1
    ]
