"""Seeded random sequences of all that staff do. Nothing closed becomes public but by a step that says so."""

import json
import random
import re
import threading
from contextlib import closing

import pytest
from werkzeug.serving import make_server

from reelgraph.catalog.admin import accounts
from reelgraph.catalog.catalog import Catalog
from reelgraph.catalog.storage.ledger import NEVER_LOADED
from reelgraph.catalog.terms.naming import slug
from reelgraph.server.app import create_app
from tests.server.staff.conftest import PASSWORD, Visitor

pytestmark = pytest.mark.slow

KEYS = ("a", "b", "c")
STEPS = 45
CLOSED, RESTRICTED, OPEN = range(3)
CLOSINGS = ("private,是", "restricted,是", "embargo_until,2090-01-01", "gate,shut")
OPENINGS = ("private,否", "restricted,否", "embargo_until,2000-01-01", "gate,")


class Archive:
    """A collection on a user's profile, and one that is harvested. Each step returns what staff were told."""

    def __init__(self, catalog, run, folder, chance, feed):
        self.catalog, self.run, self.folder, self.chance, self.feed = catalog, run, folder, chance, feed
        self.exports, self.backups, self.number = [], [], 0
        self.revise("staff", "closed: gate=shut")
        self.load()
        self.harvest()
        accounts.add(catalog, "admin", PASSWORD, "admin")
        self.visitor = Visitor(create_app(catalog))
        self.export()
        self.backup()

    def file(self, suffix, text=None):
        self.number += 1
        path = self.folder / f"{self.number}{suffix}"
        if text is not None:
            path.write_text(text, "utf-8")
        return path

    def perhaps_open(self):
        return ["--open"] if self.chance.random() < 0.25 else []

    def any_record(self):
        name = self.chance.choice(["own", "own", "mirror"])
        with self.catalog.ledger() as ledger:
            keys = [
                version.key
                for version in ledger.of_records(ledger.changed_since(0))
                if version.collection == name
            ]
        return name, self.chance.choice(keys or KEYS)

    def load(self):
        rows = "".join(f"{key},題名{self.number},SECRET,,\n" for key in KEYS)
        return self.run(
            "load",
            "own",
            self.file(".csv", f"id,title,note,private,gate\n{rows}"),
            "--update",
            *self.perhaps_open(),
        ).output

    def close_or_open(self):
        column, value = self.chance.choice(CLOSINGS * 3 + OPENINGS).split(",")
        name, key = self.any_record()
        return self.run("load", name, self.file(".csv", f"id,{column}\n{key},{value}\n"), "--update").output

    def withdraw(self):
        return self.run("withdraw", *self.any_record()).output

    def export(self):
        name, format_ = self.chance.choice(["own", "mirror"]), self.chance.choice(["csv", "json"])
        self.exports.append((name, self.file(f".{format_}")))
        return self.run("export", name, "-o", self.exports[-1][1]).output

    def load_old_export(self):
        return self.run("load", *self.chance.choice(self.exports), "--update", *self.perhaps_open()).output

    def go_back(self):
        name, key = self.any_record()
        url = f"/staff/collections/{name}/records/{slug(key)}/history"
        if "sign-in" in self.visitor.open(url).url:
            self.visitor.press("Sign in", {"name": "admin", "password": PASSWORD})
        buttons = self.visitor.page.xpath("//button[@name = 'wanted']/text()")
        if not buttons:
            return ""
        self.visitor.press(self.chance.choice(buttons), {"open": "on"} if self.perhaps_open() else {})
        return "\n".join(self.visitor.page.xpath("//p[@role = 'status']/text()")).replace(
            "Now public: ", "  "
        )

    def undo(self):
        with self.catalog.ledger() as ledger:
            last = ledger.last_batch()
        return self.run("undo", max(3, last - self.chance.randint(0, 2))).output

    def harvest(self):
        source, address = self.feed
        key = self.chance.choice(KEYS)
        if self.number > 3 and self.chance.random() < 0.3:
            self.run("withdraw", "dublin-core", key, on=source)
        else:
            self.run(
                "load",
                "dublin-core",
                self.file(".csv", f"id,title\n{key},來源{self.number}\n"),
                "--update",
                "--open",
                on=source,
            )
        return self.run("load", "mirror", address, "--profile", "dublin-core", "--full").output

    def revise(self, visibility=None, closed=None):
        visibility = visibility or self.chance.choice(["staff", "staff", "public"])
        closed = closed or self.chance.choice(["closed: gate=shut", "closed: gate=shut", ""])
        fields = json.dumps({"id": {}, "title": {}, "gate": {}, "note": {"visibility": visibility}})
        (self.folder / "own.yaml").write_text(
            f"label: {{en: Own}}\nkey: id\ntitle: title\nfields: {fields}\n{closed}"
        )
        (self.folder / "own.ttl").write_text("")
        rows = self.file(".csv", "id,title,note\nz,不變,SECRET\n")
        return self.run("load", "own", rows, "--profile", self.folder / "own.yaml").output

    def backup(self):
        self.backups.append(self.file(".sqlite"))
        return self.run("backup", self.backups[-1]).output

    def restore(self):
        return self.run("restore", self.chance.choice(self.backups), "--replace", *self.perhaps_open()).output

    def public_state(self):
        """How public each record is that the catalogue has, and whether the field `note` is."""
        with (
            closing(Catalog(self.catalog.path)) as catalog,
            catalog.ledger() as ledger,
            catalog.snapshot() as snapshot,
        ):
            state = {"note": OPEN if any("SECRET" in str(quad) for quad in snapshot.store) else CLOSED}
            if ledger.collections()["own"].profile.fields["note"].visibility == "public":
                state["note"] = OPEN
            for version in ledger.of_records(ledger.changed_since(0)):
                record = snapshot.record(version.collection, version.key)
                if record:
                    state[f'"{version.key}"'] = RESTRICTED if record.restricted else OPEN
                elif version.origin != NEVER_LOADED:
                    state[f'"{version.key}"'] = CLOSED
        return state


@pytest.fixture
def feed(tmp_path):
    source = Catalog(tmp_path / "source")
    source.create()
    server = make_server("127.0.0.1", 0, create_app(source))
    threading.Thread(target=server.serve_forever, daemon=True).start()
    yield source, f"http://127.0.0.1:{server.port}/oai"
    server.shutdown()


@pytest.mark.parametrize("seed", range(5))
def test_each_opening_is_reported(catalog, run, tmp_path, feed, seed):
    chance = random.Random(seed)
    archive = Archive(catalog, run, tmp_path, chance, feed)
    steps = [
        "load",
        "withdraw",
        "export",
        "load_old_export",
        "go_back",
        "undo",
        "harvest",
        "revise",
        "backup",
        "restore",
    ]
    before, done, opened = archive.public_state(), [], 0
    for step in chance.choices([*steps, *["close_or_open"] * 4], k=STEPS):
        told = getattr(archive, step)()
        done.append((step, told))
        after = archive.public_state()
        reported = "\n".join(re.findall(r"(?m)^  The .*", told))
        for name in (name for name in before if after.get(name, CLOSED) > before[name]):
            assert name in reported, done
            opened += 1
        before = after
    assert (opened > 0, run("check").exit_code) == (True, 0)
