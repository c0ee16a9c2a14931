"""Flips a bit in, or cuts short, one file of a data directory or its backup, and sees what comes of that."""

import os
import random
import re
import shutil
import sqlite3
from collections import Counter
from contextlib import closing
from pathlib import Path

from click.testing import CliRunner, Result

from benchmarks.public_bytes import addresses, public_bytes
from reelgraph.catalog.admin import accounts
from reelgraph.catalog.catalog import Catalog
from reelgraph.cli.main import main

TARGETS = ("ledger", "index", "graph", "backup")
RECORDS = 12
WORD = re.compile(r"[^\W\d_]+")
Answers = dict[str, tuple[int, str]]


def damage_rounds(folder: Path, rounds: int, seed: int = 1) -> Counter[tuple[str, str]]:
    """Counts the outcomes by target. Those in capitals are failures."""
    chance, sound = random.Random(seed), _prepared(folder / "sound")
    urls = addresses(sound, ["虛構", "lantern", "某甲3"])
    truth = public_bytes(sound, urls)
    sound.close()
    outcomes: Counter[tuple[str, str]] = Counter()
    for number in range(rounds):
        place, target = shutil.copytree(folder / "sound", folder / "round"), TARGETS[number % len(TARGETS)]
        what = _damage(_file(place, target, chance), chance)
        outcome = _restoring(place, truth) if target == "backup" else _serving(place, truth)
        outcomes[target, f"{outcome} (round {number}: {what})" if outcome.isupper() else outcome] += 1
        shutil.rmtree(place)
    return outcomes


def _run(data: Path, *arguments: object) -> Result:
    """A traceback is raised."""
    return CliRunner().invoke(main, ["--data", str(data), *map(str, arguments)], catch_exceptions=False)


def _prepared(place: Path) -> Catalog:
    """Invented records, with an update, a private one, a withdrawal, a merge, a setting and an account."""
    place.mkdir()
    data, file = place / "data", place / "rows.csv"
    for edition in ("first", "lantern"):
        rows = [
            f"k{n},虛構 {edition} {n},某甲{n % 5},{'虛構的描述，' * 40},{1950 + n},"
            for n in range(1, RECORDS)
        ]
        rows.append(f"k0,Sealed {edition},某乙,{'Sealed words ' * 30},1950,yes")
        file.write_text("\n".join(["id,title,creator,description,date,private", *rows]), "utf-8")
        _run(data, "load", "things", file, "--profile", "dublin-core", "--title", "Valley tapes", "--update")
    _run(data, "withdraw", "things", "k1")
    _run(data, "authority", "merge", "某甲2", "某甲3")
    _run(data, "settings", "site_name", "Invented archive")
    catalog = Catalog(data)
    accounts.add(catalog, "keeper", "an invented password", "admin")
    _run(data, "backup", place / "backup.sqlite")
    return catalog


def _file(place: Path, target: str, chance: random.Random) -> Path:
    if target != "graph":
        return place / "backup.sqlite" if target == "backup" else place / "data" / f"{target}.sqlite"
    with closing(Catalog(place / "data")) as catalog, catalog.snapshot() as snapshot:
        files = sorted(path for path in snapshot.graph_path.iterdir() if not path.name.startswith("LOG"))
    return chance.choices(files, [path.stat().st_size for path in files])[0]


def _damage(file: Path, chance: random.Random) -> str:
    """One round in five cuts the file. The rest flip a bit, in a byte that is not zero so that it is likely in use."""
    content = bytearray(file.read_bytes())
    if chance.random() < 0.2:
        os.truncate(file, size := chance.randrange(len(content)))
        return f"{file.name} cut at {size}"
    place, bit = chance.choice([n for n, byte in enumerate(content) if byte]), chance.randrange(8)
    content[place] ^= 1 << bit
    file.write_bytes(content)
    return f"bit {bit} of byte {place} of {file.name}"


def _answers(data: Path, truth: Answers) -> Answers:
    with closing(Catalog(data)) as catalog:
        return public_bytes(catalog, truth)


def _rows(ledger: Path) -> list[str] | None:
    try:
        with closing(sqlite3.connect(ledger)) as database:
            return list(database.iterdump())
    except (sqlite3.DatabaseError, UnicodeDecodeError):
        return None


def _has_wrong_text(answers: Answers, truth: Answers) -> bool:
    """A page may lack something, or be an error. It may not have a word that the sound site never showed."""
    words = {word for _, text in truth.values() for word in WORD.findall(text)}
    return any(set(WORD.findall(text)) - words for status, text in answers.values() if status == 200)


def _serving(place: Path, truth: Answers) -> str:
    """The site is read, then the nightly backup runs, and only then ``check``, whose advice is followed."""
    data, backup = place / "data", place / "backup.sqlite"
    good = _rows(backup)
    if _has_wrong_text(_answers(data, truth), truth):
        return "WRONG TEXT PUBLISHED"
    _run(data, "backup", backup)
    if _rows(backup) != good:
        return "GOOD BACKUP REPLACED"
    checked = _run(data, "check")
    if checked.exit_code == 0:
        is_whole = _answers(data, truth) == truth and _rows(data / "ledger.sqlite") == good
        return "harmless" if is_whole else "NOT REPORTED"
    if "reelgraph mend" in checked.stderr:
        remedy = ["mend", backup]
    elif "Run reelgraph rebuild." in checked.stderr:
        remedy = ["rebuild"]
    else:
        remedy = ["restore", backup, "--replace"]
    _run(data, *remedy)
    is_whole = _run(data, "check").exit_code == 0 and _answers(data, truth) == truth
    return f"reported, and put right by {remedy[0]}" if is_whole else "NOT PUT RIGHT"


def _restoring(place: Path, truth: Answers) -> str:
    before = _rows(place / "data" / "ledger.sqlite")
    if _run(place / "data", "restore", place / "backup.sqlite", "--replace").exit_code:
        return "refused" if _rows(place / "data" / "ledger.sqlite") == before else "TOUCHED ALTHOUGH REFUSED"
    is_whole = _run(place / "data", "check").exit_code == 0 and _answers(place / "data", truth) == truth
    return "harmless" if is_whole else "WRONG TEXT PUBLISHED"
