"""Kills commands at random moments, and checks what the next command finds."""

import random
import subprocess
import time
from collections import Counter
from pathlib import Path

import psutil

from benchmarks.processes import COMMAND
from reelgraph.catalog.catalog import Catalog
from reelgraph.catalog.safekeeping.check import find_problems

RECORDS = 120
TITLES = "SELECT ?title (COUNT(*) AS ?n) { ?r <http://purl.org/dc/terms/title> ?title } GROUP BY ?title"


def kill_rounds(folder: Path, rounds: int, seed: int = 1) -> Counter[str]:
    """Raises AssertionError at the first round that loses or tears a batch. Counts where the kills fell."""
    chance, catalog = random.Random(seed), Catalog(folder / "data")
    states: list[dict[str, int]] = [{}]  # The titles in the graph after each batch.

    def command(*arguments: object) -> list[str]:
        return [str(word) for word in (COMMAND, "--data", catalog.path, *arguments)]

    def batch(title: str, keys: str) -> list[str]:
        rows = "".join(f"{keys}{n},{title},某{title}{n % 9}\n" for n in range(RECORDS))
        (folder / "batch.csv").write_text(f"id,title,creator\n{rows}", "utf-8")
        return command("load", "dublin-core", folder / "batch.csv", "--update")

    subprocess.run(batch("first", "a"), check=True, capture_output=True)
    states.append({"first": RECORDS})
    outcomes: Counter[str] = Counter()
    window = 0.3
    for number in range(rounds):
        titles, title = states[-1], f"t{number}"
        kind = ("load", "update", "undo", "rebuild")[number % 4]
        if kind == "undo" and len(states) > 2:
            arguments, after = command("undo", len(states) - 1), states[-2]
        elif kind == "rebuild":
            arguments, after = command("rebuild"), titles
        else:
            keys, marks = ("b", "B") if kind == "load" else ("a", "A")
            kept = {old: count for old, count in titles.items() if old.startswith("B") != (marks == "B")}
            arguments, after = batch(marks + title, keys), kept | {marks + title: RECORDS}
        acknowledged = _kill_while_writing(catalog, arguments, chance.uniform(0, window))
        # Keep the kills spread over the whole of the work, however fast the machine is.
        window *= 0.7 if acknowledged else 1.1
        with catalog.ledger() as ledger:
            committed = ledger.last_batch() == len(states)
        with catalog.snapshot() as snapshot:
            behind = snapshot.is_behind()
        subprocess.run(command("batches"), check=True, capture_output=True)
        if committed:
            states.append(after)
        with catalog.snapshot() as snapshot:
            found = {row[0].value: int(row[1].value) for row in snapshot.store.query(TITLES)}
        assert committed or kind == "rebuild" or not acknowledged, (
            f"round {number}: an acknowledged batch is lost"
        )
        assert found == states[-1], f"round {number}, {kind}: {found} is not {states[-1]}"
        assert (wrong := list(find_problems(catalog))) == [], f"round {number}, {kind}: {wrong}"
        outcomes[
            "finished"
            if acknowledged
            else "between commit and publication"
            if behind
            else "after publication"
            if committed
            else "before commit"
        ] += 1
    catalog.close()
    return outcomes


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
