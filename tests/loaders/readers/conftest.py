import csv
import re
import unicodedata
from pathlib import Path

import pytest

from reelgraph.catalog.problem import Refused
from reelgraph.loaders.readers import Reading, read
from tests.conftest import ROOT

SAMPLES = ROOT / "samples"


def table_of(name):
    with (SAMPLES / f"{name}.csv").open(encoding="utf-8", newline="") as text:
        return list(csv.reader(text))


def folded(header):
    name = unicodedata.normalize("NFKC", header).split(" / ")[-1].split("@")[0]
    return re.sub(r"\s|\d+$", "", name).casefold()


FIELDS = {
    folded(header) for name in ("sinica-events", "shanhai", "ntu-physics") for header in table_of(name)[0]
}
FIELDS |= {"id", "title", "creator", "date", "description", "subject", "language", "identifier", "name"}
FIELDS |= {"類別", "角色", "姓名"}


class Desk:
    """Writes files and reads them back, keeping what the readers report."""

    def __init__(self, folder):
        self.folder = folder
        self.warnings = []
        self.shares = []

    def write(self, name, content):
        path = self.folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    def stream(self, *paths, **options):
        self.warnings.clear()
        return read(
            paths,
            Reading(
                lambda text: folded(text) in FIELDS,
                self.warnings.append,
                progress=self.shares.append,
                **options,
            ),
        )

    def rows(self, content, name="batch.csv", **options):
        path = content if isinstance(content, Path) else self.write(name, content)
        return list(self.stream(path, **options))

    def pairs(self, content, name="batch.csv", **options):
        return [list(zip(row.columns, row.cells, strict=True)) for row in self.rows(content, name, **options)]

    def records(self, content, name="batch.csv", **options):
        return [dict(pairs) for pairs in self.pairs(content, name, **options)]

    def refusal(self, content, name="batch.csv", **options):
        with pytest.raises(Refused) as refused:
            self.rows(content, name, **options)
        return refused.value.problem

    @property
    def warning(self):
        (only,) = self.warnings
        assert only.severity == "warning"
        return only


@pytest.fixture
def desk(tmp_path):
    return Desk(tmp_path)


@pytest.fixture(params=["sinica-events", "shanhai", "ntu-physics"])
def sample(request):
    """The cells of a sample batch, its header first."""
    return table_of(request.param)
