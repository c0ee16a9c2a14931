"""Seeded, invented batches for every collection: Chinese text and a long tail of people.

The samples are the patterns. Their titles, prose, names, keywords, places, dates and keys are replaced.
"""

import csv
import itertools
import random
from collections.abc import Callable, Iterator
from pathlib import Path

from reelgraph.catalog.model.profile import AGENT_TYPES, Field, Profile
from reelgraph.catalog.model.profile_file import built_in
from reelgraph.catalog.rdf.shapes import menu
from reelgraph.loaders.mapping.headings import Headings
from reelgraph.loaders.row import Row
from reelgraph.loaders.samples import sample_batches

SHARES = {
    "sinica-events": 300,
    "dublin-core": 250,
    "shanhai": 200,
    "ntu-physics": 100,
    "vod": 40,
    "school-works": 40,
    "artworks": 30,
    "av-holdings": 30,
    "taiwan-film": 10,
}
"""Records in a thousand. A film brings its shots, annotations and transcripts."""
EVERYWHERE = "計算中心多媒體組"
"""The organisation that every record names."""
DUBLIN_CORE = [
    [
        "id",
        "title",
        "creator",
        "subject",
        "description",
        "publisher",
        "date",
        "type",
        "language",
        "spatial",
        "duration",
    ],
    ["", "", "甲|乙", "一|二|三", "述" * 120, "館", "2000", "MovingImage", "中", "地", "58:54"],
]
SURNAMES = (
    "陳林黃張李王吳劉蔡楊許鄭謝洪郭邱曾廖賴徐周葉蘇莊呂江何蕭羅高潘簡朱鍾游彭詹胡施沈余趙盧梁顏柯孫魏翁戴崔"
)


class Language:
    """Invented words, people and places, each used as often as its rank says (Zipf's law)."""

    def __init__(self, records: int, seed: int = 1) -> None:
        self.random = random.Random(seed)
        big5 = (bytes((lead, trail)) for lead in range(0xA4, 0xC6) for trail in range(0xA1, 0xFF))
        letters = [code.decode("big5") for code in big5]
        self.random.shuffle(letters)
        letter = self._zipf(letters, 20)
        self.words = list(
            dict.fromkeys("".join(letter(self.random.choice((2, 2, 2, 3)))) for _ in range(30_000))
        )
        people = (self.random.choice(SURNAMES) + "".join(letter(2)) for _ in range(max(records // 3, 50)))
        self.people = list(dict.fromkeys(people))
        self.word = self._zipf(self.words, 10)
        self.person = self._zipf(self.people, 20)
        self.place = self._zipf([f"{word}禮堂" for word in self.words[:2000]], 5)

    def _zipf(self, items: list[str], offset: int) -> Callable[[int], list[str]]:
        weights = list(itertools.accumulate(1 / (rank + offset) for rank in range(len(items))))
        return lambda count: self.random.choices(items, cum_weights=weights, k=count)

    def prose(self, length: int) -> str:
        words = self.word(max(length // 2, 2))
        return "，".join("".join(words[start : start + 5]) for start in range(0, len(words), 5)) + "。"


def write_batches(folder: Path, records: int) -> dict[str, Path]:
    """A folder of CSV files for each collection."""
    language = Language(records)
    for name, share in SHARES.items():
        (folder / name).mkdir(parents=True)
        for file, table in _patterns(name).items():
            with (folder / name / file).open("w", encoding="utf-8", newline="") as output:
                csv.writer(output).writerows(_rows(name, file, table, records * share // 1000, language))
    return {name: folder / name for name in SHARES}


def _patterns(name: str) -> dict[str, list[list[str]]]:
    if name not in sample_batches():
        return {f"{name}.csv": DUBLIN_CORE}
    sample = sample_batches()[name]
    files = sorted(sample.glob("*.csv")) if sample.is_dir() else [sample]
    return {file.name: list(csv.reader(file.read_text("utf-8-sig").splitlines(True))) for file in files}


def _keys(name: str) -> list[str]:
    """The keys of a sample's records, in the order of its main table."""
    for file, (headings, *rows) in _patterns(name).items():
        layout = Headings(built_in(name), {}, None).of_table(Row(file, 1, tuple(headings), ()))
        if not layout.group.path:
            return [row[layout.links[""]] if "" in layout.links else str(n) for n, row in enumerate(rows)]
    raise ValueError(name)


def _rows(
    name: str, file: str, table: list[list[str]], count: int, language: Language
) -> Iterator[list[str]]:
    profile, (headings, *rows) = built_in(name), table
    layout = Headings(profile, {}, None).of_table(Row(file, 1, tuple(headings), ()))
    link = layout.links.get("")
    patterns = [
        [row for n, row in enumerate(rows) if key == (str(n) if link is None else row[link])]
        for key in _keys(name)
    ]
    columns = [*layout.own, *(column for columns in layout.parallel.values() for column in columns)]
    agents = [c for c in layout.own if c.field.type in ("organisation", "agent") and not layout.group.path]
    holder = agents[-1].index if agents else None
    categories = menu(profile, "category") if profile.key.generate else ()
    yield headings
    for number in range(count):
        for pattern in patterns[number % len(patterns)]:
            row = list(pattern)
            for column in columns:
                row[column.index] = _cell(profile, column.field, row[column.index], language)
            if holder is not None:
                row[holder] = EVERYWHERE
            if link is not None:
                row[link] = f"{name[0].upper()}{number:07}"
            if categories:  # The key is made of these three.
                session, slot = divmod(number, 60 * len(categories))
                cells = {
                    "category": categories[slot // 60].zh,
                    "session": session + 1,
                    "date": f"{1960 + slot % 60}-06-15",
                }
                for column in (column for column in layout.own if column.field.name in cells):
                    row[column.index] = str(cells[column.field.name])
            yield row


def _cell(profile: Profile, field: Field, pattern: str, language: Language) -> str:
    def each(invent: Callable[[int], list[str]]) -> str:
        return "|".join(
            "、".join(invent(part.count("、") + 1)) if part else "" for part in pattern.split("|")
        )

    if field.path == profile.title:
        return "".join(language.word(language.random.randint(3, 8)))
    if field.type in AGENT_TYPES and field.type != "organisation":
        return each(language.person)
    if field.type == "keyword":
        return each(language.word)
    if field.type == "place" and not field.menu and not field.within and "." not in field.path:
        return each(language.place)
    if field.path in profile.dates and pattern:
        chance = language.random
        return f"{chance.randint(1960, 2020)}-{chance.randint(1, 12):02}-{chance.randint(1, 28):02}"
    if field.type == "text" and field.split == "none" and len(pattern) > 30:
        return language.prose(len(pattern))
    return pattern
