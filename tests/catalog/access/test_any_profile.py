"""On seeded random profiles: no change to a withheld value changes a public byte, but for timestamps."""

import json
import random

import pytest

from benchmarks.public_bytes import addresses, public_bytes
from reelgraph.catalog.catalog import Catalog
from reelgraph.catalog.model import profile_file
from reelgraph.catalog.model.profile import Group
from reelgraph.catalog.problem import Refused
from reelgraph.loaders import batch
from reelgraph.loaders.options import Options

pytestmark = pytest.mark.slow

LEVELS = ("public", "restricted", "staff")
PREDICATES = {
    "text": ["dcterms:description", "crm:P1_is_identified_by", "dcterms:rights match"],
    "url": ["dcterms:relation"],
    "date": ["dcterms:date", "crm:P4_has_time-span"],
    "duration": ["crm:P43_has_dimension"],
    "person": ["dcterms:contributor", "crm:P9_consists_of"],
    "agent": ["dcterms:creator"],
    "place": ["dcterms:spatial"],
    "keyword": ["dcterms:subject"],
    "code": ["dcterms:type"],
    "timecode": ["rg:start"],
}
NAMED = {
    "role": "code",
    "job": "text",
    "thumbnail": "url",
    "who": "person",
    "at": "timecode",
    "words": "text",
}
"""Names that the lift, or a timeline, gives a meaning."""


def invented_fields(chance, level, depth):
    """Fields of any type and visibility, which lean on one another in every way that a profile can say."""
    types = {f"f{depth}{n}": chance.choice(list(PREDICATES)) for n in range(3)} | {
        "wide": "place",
        "spot": "place",
    }
    types |= NAMED if depth else {"thumbnail": "url"}
    fields = {}
    for name, type_ in types.items():
        statement = f"{chance.choice(['record', 'this', 'work'])} {chance.choice(PREDICATES[type_])}"
        condition = (
            f" {chance.choice(['if', 'unless'])} {chance.choice(list(types))}"
            if chance.random() < 0.4
            else ""
        )
        fields[name] = {
            "type": type_,
            "visibility": chance.choice([level, *LEVELS[LEVELS.index(level) :]]),
            "graph": [statement + condition, "this own"],
            "search": chance.choice(["simple", "advanced"]),
            "brief": chance.choice(["true", "false"]),
            **({"codes": "role"} if type_ == "code" else {}),
        }
    fields["spot"]["within"] = "wide"
    if chance.random() < 0.5:
        fields[f"copy{depth}"] = {"visibility": level, "default": f"from {{{chance.choice(list(types))}}}"}
    if depth < 2:
        inner = chance.choice([level, level, *LEVELS[LEVELS.index(level) :]])
        group = {"visibility": inner, "fields": invented_fields(chance, inner, depth + 1)}
        if chance.random() < 0.5:
            group["timeline"] = {"start": "at", "text": "words", "speaker": "who"}
        if chance.random() < 0.3:
            group[chance.choice(["key", "each"])] = "job"
        fields[f"rows{depth}"] = group
    return fields


def invented_profile(chance, folder):
    """The first that is not refused. One that would copy a withheld value into public is."""
    (folder / "own.ttl").write_text("")
    while True:
        fields = invented_fields(chance, "public", 0)
        plain = [name for name, spec in fields.items() if "fields" not in spec]
        spec = {
            "label": {"en": "Own"},
            "key": "id",
            "title": "title",
            "fields": {"id": {}, "title": {}, **fields},
            "date": [name for name in plain if fields[name].get("type") == "date"],
            "browse": [{"en": "Level", "text": f"{{{chance.choice(plain)}}}"}],
            "dc": {
                "title": "{title}",
                "description": [f"{{{name}}}" for name in plain],
                "creator": {"each": "rows0.who"},
            },
        }
        (folder / "own.yaml").write_text(json.dumps(spec))
        try:
            return profile_file.from_file(folder / "own.yaml")
        except Refused as refusal:
            if "would give it away" not in str(refusal):
                raise


class Records:
    """Invents records. What the public may see comes from one seed, and what it may not from another."""

    def __init__(self, profile, public_seed, secret_seed):
        self.profile = profile
        self.public, self.secret = random.Random(public_seed), random.Random(secret_seed)

    def every(self):
        closures = [{}, {}, {"restricted": "yes"}, {"private": "yes"}, {"embargo_until": "2090-01-01"}]
        hidden = [("staff",), ("staff",), ("staff", "restricted"), LEVELS, LEVELS]
        return [
            self.part(self.profile.record, levels) | closure | {"id": f"k{number}"}
            for number, (closure, levels) in enumerate(zip(closures, hidden, strict=True))
        ]

    def part(self, group, hidden):
        part = {"unmatched": self.value(self.secret, "text")}
        for name, field in group.fields.items():
            chance = self.secret if field.visibility in hidden else self.public
            if field.path in (*self.profile.access, "id") or field.default or name.endswith("_on"):
                continue
            if isinstance(field, Group):
                part[name] = [
                    self.part(field, LEVELS if chance is self.secret else hidden)
                    for _ in range(chance.randint(1, 2))
                ]
                if self.secret.random() < 0.5 and not field.key:  # A row of which nothing is public.
                    withheld = (
                        one for one in field.leaves.values() if one.visibility in hidden and not one.default
                    )
                    row = {one.name: self.value(self.secret, one.type) for one in withheld}
                    part[name].insert(0, row)
            elif name in ("title", group.key) or chance.random() < 0.7:
                part[name] = self.value(chance, field.type) + (
                    f"{chance.random():.6f}" if name == group.key else ""
                )
        return part

    def value(self, chance, type_):
        number = chance.randint(1, 4)
        stem = chance.choice(["shared", "secret" if chance is self.secret else "open"])
        return {
            "url": f"https://example.org/{stem}{number}.jpg",
            "date": f"19{number}0",
            "duration": f"0:0{number}:00",
            "timecode": f"0:00:0{number}",
        }.get(type_, f"{stem} 虛構{number}")


@pytest.mark.parametrize("seed", range(12))
def test_withheld_values_change_no_public_byte(tmp_path, seed):
    profile = invented_profile(random.Random(seed), tmp_path)
    catalogs, files = [], []
    for secret_seed in ("one", "another"):
        files.append(json.dumps(Records(profile, seed, secret_seed).every()))
        (tmp_path / "records.json").write_text(files[-1])
        catalogs.append(Catalog(tmp_path / secret_seed))
        options = Options(profile=str(tmp_path / "own.yaml"), author=secret_seed)
        report = batch.load(catalogs[-1], "own", [tmp_path / "records.json"], options)
        assert report.added == 5, report.problems
    urls = {url for catalog in catalogs for url in addresses(catalog, ["secret", "shared", "虛構2"])}
    one, another = (public_bytes(catalog, sorted(urls)) for catalog in catalogs)
    assert (files[0] != files[1], one["/doc/record/own/k2.html"][0]) == (True, 200)
    assert [url for url, (status, _) in one.items() if status >= 500] == []
    for url in one:
        assert one[url] == another[url], url
