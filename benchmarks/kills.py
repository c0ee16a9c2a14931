"""Kills commands at random moments, and checks what the next command finds."""

import random
import shutil
import sqlite3
import subprocess
import time
from collections import Counter
from contextlib import closing
from pathlib import Path

import psutil
from click.testing import CliRunner

from benchmarks.processes import COMMAND
from reelgraph.catalog.catalog import Catalog
from reelgraph.catalog.safekeeping.check import find_problems
from reelgraph.cli.main import main

RECORDS = 120
MAINTENANCE = ("migration", "erase", "restore")
KINDS = ("load", "update", "undo", "rebuild", *MAINTENANCE)
FORMAT_1 = Path(__file__).parent.parent / "tests" / "fixtures" / "format-1" / "ledger.sqlite"
SECRET = "zebracorn"
TITLES = "SELECT ?title (COUNT(*) AS ?n) { ?r <http://purl.org/dc/terms/title> ?title } GROUP BY ?title"


def kill_rounds(folder: Path, rounds: int, seed: int = 1) -> Counter[tuple[str, str]]:
    """Raises AssertionError at the first round that loses or tears anything. Counts where each kind's kills fell."""
    killer = Killer(random.Random(seed))
    batches, maintenance = Batches(folder / "batches", killer), Maintenance(folder / "maintenance", killer)
    outcomes: Counter[tuple[str, str]] = Counter()
    for number in range(rounds):
        kind = KINDS[number % len(KINDS)]
        try:
            outcome = maintenance.round(kind) if kind in MAINTENANCE else batches.round(kind, f"t{number}")
        except AssertionError as error:
            raise AssertionError(f"round {number}, {kind}: {error}") from error
        outcomes[kind, outcome] += 1
    batches.catalog.close()
    return outcomes


def files_holding(folder: Path, text: str) -> list[Path]:
    """Another process looks, since opening a database's file here would drop this process's locks on it."""
    found = subprocess.run(["grep", "-rlaF", text, folder], capture_output=True, text=True)
    assert found.returncode in (0, 1), found.stderr
    return [Path(line) for line in found.stdout.splitlines()]


def _command(catalog: Catalog, *arguments: object) -> list[str]:
    return [str(word) for word in (COMMAND, "--data", catalog.path, *arguments)]


def _run(catalog: Catalog, *arguments: object) -> None:
    result = CliRunner().invoke(main, _command(catalog, *arguments)[1:], catch_exceptions=False)
    assert result.exit_code == 0, result.output


def _load(catalog: Catalog, title: str, keys: str) -> list[object]:
    """The arguments that load some invented records, all of one title."""
    rows = "".join(f"{keys}{n},{title},某{title}{n % 9}\n" for n in range(RECORDS))
    catalog.path.parent.mkdir(exist_ok=True)
    (file := catalog.path.with_name("batch.csv")).write_text(f"id,title,creator\n{rows}", "utf-8")
    return ["load", "dublin-core", file, "--update"]


def _titles(catalog: Catalog) -> dict[str, int]:
    """Those in the graph after the next command, which must leave nothing for ``check`` to find."""
    _run(catalog, "batches")
    assert (problems := list(find_problems(catalog))) == [], problems
    with catalog.snapshot() as snapshot:
        return {row[0].value: int(row[1].value) for row in snapshot.store.query(TITLES)}


class Killer:
    """Keeps the kills spread over the whole of each kind of work, however fast the machine is."""

    def __init__(self, chance: random.Random) -> None:
        self.chance, self.windows = chance, dict.fromkeys(KINDS, 0.3)

    def kill(self, kind: str, catalog: Catalog, *arguments: object) -> bool:
        delay = self.chance.uniform(0, self.windows[kind])
        acknowledged = _kill_while_writing(catalog, _command(catalog, *arguments), delay)
        self.windows[kind] *= 0.7 if acknowledged else 1.1
        return acknowledged


class Batches:
    """Loads, updates, undoes and rebuilds, one after another in one data directory."""

    def __init__(self, folder: Path, killer: Killer) -> None:
        self.catalog, self.killer = Catalog(folder / "data"), killer
        _run(self.catalog, *_load(self.catalog, "first", "a"))
        self.states: list[dict[str, int]] = [{}, {"first": RECORDS}]
        """The titles in the graph after each batch."""

    def round(self, kind: str, title: str) -> str:
        catalog, states = self.catalog, self.states
        if kind == "undo" and len(states) > 2:
            arguments, after = ["undo", len(states) - 1], states[-2]
        elif kind == "rebuild":
            arguments, after = ["rebuild"], states[-1]
        else:
            keys = "b" if kind == "load" else "a"
            kept = {old: count for old, count in states[-1].items() if old.startswith("b") != (keys == "b")}
            arguments, after = _load(catalog, keys + title, keys), kept | {keys + title: RECORDS}
        acknowledged = self.killer.kill(kind, catalog, *arguments)
        with catalog.ledger() as ledger:
            committed = ledger.last_batch() == len(states)
        with catalog.snapshot() as snapshot:
            behind = snapshot.is_behind()
        if committed:
            states.append(after)
        assert committed or kind == "rebuild" or not acknowledged, "an acknowledged batch is lost"
        assert _titles(catalog) == states[-1]
        if acknowledged:
            return "finished"
        if behind:
            return "between commit and publication"
        return "after publication" if committed else "before commit"


class Maintenance:
    """Migrations, erasures and restores, each on a new copy of a data directory."""

    def __init__(self, folder: Path, killer: Killer) -> None:
        self.folder, self.killer = folder, killer
        catalog = Catalog(folder / "prepared")
        _run(catalog, *_load(catalog, "old", "a"))
        _run(catalog, "backup", folder / "backup.sqlite")
        _run(catalog, *_load(catalog, "new", "a"))
        (folder / "close.csv").write_text(f"id,title,private\na0,closed,yes\nsecret,{SECRET},\n")
        _run(catalog, "load", "dublin-core", folder / "close.csv", "--update")
        (folder / "format-1").mkdir()
        shutil.copy(FORMAT_1, folder / "format-1")
        self.migrated = _titles(Catalog(shutil.copytree(folder / "format-1", folder / "migrated")))

    def round(self, kind: str) -> str:
        source = self.folder / ("format-1" if kind == "migration" else "prepared")
        with closing(Catalog(shutil.copytree(source, self.folder / "data"))) as catalog:
            acknowledged, is_done = getattr(self, kind)(catalog)
        shutil.rmtree(catalog.path)
        assert is_done or not acknowledged, "what was acknowledged is lost"
        if acknowledged:
            return "finished"
        return "after commit" if is_done else "before commit"

    def migration(self, catalog: Catalog) -> tuple[bool, bool]:
        acknowledged = self.killer.kill("migration", catalog, "batches")
        with closing(sqlite3.connect(catalog.path / "ledger.sqlite")) as ledger:
            [found] = ledger.execute("PRAGMA user_version").fetchone()
        assert _titles(catalog) == self.migrated
        return acknowledged, found > 1

    def erase(self, catalog: Catalog) -> tuple[bool, bool]:
        acknowledged = self.killer.kill("erase", catalog, "erase", "dublin-core", "secret", "--yes")
        titles = _titles(catalog)
        assert titles["new"] == RECORDS - 1
        assert SECRET in titles or files_holding(catalog.path, SECRET) == []
        return acknowledged, SECRET not in titles

    def restore(self, catalog: Catalog) -> tuple[bool, bool]:
        acknowledged = self.killer.kill(
            "restore", catalog, "restore", self.folder / "backup.sqlite", "--replace"
        )
        titles = _titles(catalog)
        assert titles in ({"old": RECORDS - 1}, {"new": RECORDS - 1, SECRET: 1}), titles
        return acknowledged, "old" in titles


def _kill_while_writing(catalog: Catalog, arguments: list[str], delay: float) -> bool:
    """Kills the command some time after it has taken the lock. Returns whether it had said that it was done."""
    with subprocess.Popen(arguments, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        while process.poll() is None and not _holds_lock(process.pid, catalog):
            time.sleep(0.002)
        time.sleep(delay)
        process.kill()
        output, errors = process.communicate()
    assert process.returncode in (0, -9), errors.decode()
    return bool(output)


def _holds_lock(pid: int, catalog: Catalog) -> bool:
    try:
        return any(file.path == str(catalog.path / "lock") for file in psutil.Process(pid).open_files())
    except psutil.Error:
        return True
