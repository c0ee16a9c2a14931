"""Analyses a record's file, and loads the drafts as a batch."""

import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import asdict, dataclass, field
from functools import partial
from pathlib import Path
from typing import Any

from reelgraph.analysis.authorship import NOTE, Authorship
from reelgraph.analysis.disagreements import disagreements
from reelgraph.analysis.drafts import Drafts
from reelgraph.analysis.illustration import illustrate
from reelgraph.analysis.media import Facts, opened
from reelgraph.analysis.timeline import Timeline
from reelgraph.analysis.vision.footage import watch
from reelgraph.catalog.catalog import Catalog
from reelgraph.catalog.files import pictures
from reelgraph.catalog.model.profile import Group, Profile
from reelgraph.catalog.model.record import Part
from reelgraph.catalog.problem import Problem, Refused
from reelgraph.catalog.storage.ledger import Ledger, Version
from reelgraph.exchange.spreadsheets.record_json import by_language, unmatched
from reelgraph.loaders.batch import Progress, load_rows
from reelgraph.loaders.mapping.cells import clean_key
from reelgraph.loaders.options import Options
from reelgraph.loaders.readers.nested.records import RowBuilder
from reelgraph.loaders.report import Report
from reelgraph.loaders.row import Row


@dataclass
class Analysis:
    facts: Facts
    report: Report
    drafts: dict[str, int] = field(default_factory=dict)
    """How many drafted shots, annotations of each kind, and pictures the record now has."""

    def as_json(self) -> dict[str, Any]:
        return {"media": asdict(self.facts), "drafts": self.drafts, **self.report.as_json()}


def analyse(
    catalog: Catalog, collection: str, key: str, path: Path, progress: Progress, *, dry_run: bool = False
) -> Analysis:
    """Raises ``Refused`` for an unknown record, and for a file that is not a whole recording."""
    with catalog.ledger() as ledger:
        profile, version, content = _record(ledger, collection, key)
        timeline = Timeline.of(profile)
        authorship = Authorship(ledger, version, content, timeline) if timeline else None
    with opened(path) as media, _scratch() as scratch:
        frames = media.frames(partial(progress, "analysing"))
        if not (authorship and media.has_pictures):
            for _ in frames:  # The facts are known only once the whole file has been read.
                pass
            facts = media.facts()
            problems = [*media.warnings, *disagreements(profile, content, facts)]
            return Analysis(facts, Report(collection, unchanged=1, problems=problems))
        footage = watch(frames, authorship.timeline.marks(authorship.groundwork().values()), scratch)
        facts = media.facts()
        drafts = Drafts(profile, authorship, footage, facts)
        drafted = drafts.lay()
        files = illustrate(drafts, catalog, scratch)
        if not dry_run:
            for file in files:
                pictures.store(catalog, file.read_bytes())
    row = _as_row(profile, profile.record, drafted, path.name)
    options = Options(mirror=True, expect_version=version.id, dry_run=dry_run, note=NOTE)
    report = load_rows(catalog, collection, lambda _: [row], f"analysis of {path.name}", options, progress)
    # The loader's warnings are about the record as it was loaded, and were given then.
    errors = [problem for problem in report.problems if problem.severity == "error"]
    report.problems = [*media.warnings, *disagreements(profile, drafted, facts), *errors]
    return Analysis(facts, report, _counts(authorship.timeline, drafted) | {"pictures": len(files)})


@contextmanager
def _scratch() -> Iterator[Path]:
    try:
        with tempfile.TemporaryDirectory() as folder:
            yield Path(folder)
    except OSError as error:
        raise Refused(
            f"Key frames cannot be written to the temporary folder: {error.strerror}. "
            "Make room there, or name another in TMPDIR."
        ) from None


def _record(ledger: Ledger, collection: str, key: str) -> tuple[Profile, Version, Part]:
    collections = ledger.collections()
    if collection not in collections:
        raise Refused(
            f'There is no collection "{collection}". The collections are: {", ".join(collections)}.'
        )
    profile = collections[collection].profile
    version = ledger.current(collection, clean_key(profile, key))
    record = version.record if version else None
    if not (version and record):
        raise Refused(
            Problem(f'{collection} has no record "{key}". Check the key, or load the record first.')
        )
    return profile, version, record.content


def _as_row(profile: Profile, group: Group, part: Part, file: str) -> Row:
    row = RowBuilder(file, 0)
    for name, values in part.values.items():
        for suffix, texts in by_language(profile, group.fields[name], values):
            for text in texts:
                row.add(name + suffix, text)
    for heading, cells in part.extra.items():
        for cell in cells:
            row.add(unmatched(profile, heading), cell)
    for name, rows in part.parts.items():
        for inner in rows:
            row.add_part(name, _as_row(profile, group.groups[name], inner, file))
    return row.build()


def _counts(timeline: Timeline, content: Part) -> dict[str, int]:
    shots = list(filter(timeline.is_shot, timeline.rows(content)))
    counts = {"shots": sum(bool(timeline.get(shot, "drafted")) for shot in shots)}
    for name, group in timeline.group.groups.items():
        flag = group.timeline.get("drafted", "")
        count = sum(bool(row.first(flag)) for shot in shots for row in shot.rows(name))
        if count:
            counts[name] = count
    return counts
