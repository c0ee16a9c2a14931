"""Tells what earlier analyses wrote from what people did, by reading a record's history."""

from collections.abc import Iterator
from copy import deepcopy
from dataclasses import dataclass, field

from reelgraph.analysis.timeline import ABSTRACT, Timeline
from reelgraph.catalog.model.record import Part
from reelgraph.catalog.storage.ledger import Ledger, Version

NOTE = "analyse"
"""The note by which the ledger knows the batch of an analysis."""


@dataclass
class Trace:
    """What analyses did to one segment."""

    before: Part | None
    """The segment as a person entered it, or None if an analysis drafted it."""
    after: Part
    pictures: dict[str, float] = field(default_factory=dict)
    """The pictures that analyses gave the segment, each with the time of its key frame then."""

    def is_edited(self, row: Part) -> bool:
        return not any(state and row.meaning() == state.meaning() for state in (self.before, self.after))


class Authorship:
    """The segments of a record's current version. Every mapping is by the segment's identifier."""

    def __init__(self, ledger: Ledger, current: Version, content: Part, timeline: Timeline) -> None:
        self.content, self.timeline = content, timeline
        self.rows = {timeline.get(row, "id"): row for row in timeline.rows(content)}
        self.traces = _traces(ledger, current, timeline)
        self.edited = {
            key for key, row in self.rows.items() if key in self.traces and self.traces[key].is_edited(row)
        }
        """The segments that a person has changed since an analysis wrote in them."""

    def groundwork(self) -> dict[str, Part]:
        """Copies of the segments, without what analyses wrote and nobody has touched."""
        kept = {}
        for key, row in self.rows.items():
            trace = None if key in self.edited else self.traces.get(key)
            given = trace.before if trace else row
            if given:
                kept[key] = given
        # A drafted segment is kept as it is once it is the parent of a segment that is kept.
        parents = {self.timeline.get(row, "parent") for row in kept.values()}
        return deepcopy({key: self.rows[key] for key in self.rows if key in parents} | kept)


def _traces(ledger: Ledger, current: Version, timeline: Timeline) -> dict[str, Trace]:
    found: dict[str, Trace] = {}
    rows: dict[str, Part] = {}
    for content, by_analysis in _standing(ledger, current):
        earlier, rows = rows, {timeline.get(row, "id"): row for row in timeline.rows(content)}
        if not by_analysis:
            continue
        for key, row in rows.items():
            before = earlier.get(key)
            if before and before.meaning() == row.meaning():
                continue
            if not before or key not in found:
                found[key] = Trace(before, row)
            trace = found[key]
            if before and not trace.is_edited(before):
                trace.after = row
            for role in ("picture", ABSTRACT):
                name = timeline.get(row, role)
                earlier_name = timeline.get(before, role) if before else ""
                if name != earlier_name:
                    trace.pictures[name] = timeline.key_time(row)
    return found


def _standing(ledger: Ledger, current: Version) -> Iterator[tuple[Part, bool]]:
    """The versions that are not undone, oldest first, and whether an analysis made each."""
    undone = ledger.undone()
    for version in reversed(ledger.history(current.collection, current.key)):
        batch = ledger.batch(version.batch)
        if version.id > current.id or batch.undoes or batch.id in undone:
            continue
        if record := version.record:
            yield record.content, batch.note == NOTE
