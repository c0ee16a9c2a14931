"""Everything that the graph and the index take from one record. Workers make entries; the writer files them."""

from dataclasses import dataclass, field

from reelgraph.catalog.dates import span
from reelgraph.catalog.model.formula import fill
from reelgraph.catalog.model.record import Record
from reelgraph.catalog.model.visibility import public_part
from reelgraph.catalog.rdf.lift import RecordTriples
from reelgraph.catalog.rdf.nodes import Mention, packed
from reelgraph.catalog.storage.fulltext import document, types_of
from reelgraph.catalog.storage.ledger import Collection


@dataclass(slots=True)
class DerivedRecord:
    collection: str
    key: str
    state: str = "withdrawn"
    title: str = ""
    year: int | None = None
    first_day: str | None = None
    last_day: str | None = None
    browse_path: str = ""
    types: str = ""
    text: dict[str, str] = field(default_factory=dict)
    ntriples: bytes = b""
    subjects: str = ""
    """The record's own nodes besides itself, between spaces. Its fragments are written as ``#name``."""
    uses: list[tuple[bytes, str, str]] = field(default_factory=list)
    """Each a packed mention, a role and a job title."""


def derive(collection: Collection, record: Record, lifted: RecordTriples) -> DerivedRecord:
    profile, content = collection.profile, record.content
    public = public_part(profile, content)
    derived = DerivedRecord(record.collection, record.key, "private", profile.title_of(public) or record.key)
    derived.types = types_of(lifted)
    derived.text = document(profile, content)
    derived.browse_path = "".join(
        " ".join(fill(text, profile.record, public).split()) + "\n" for _, text in profile.browse
    )
    if date := profile.date_of(public):
        days = span(date)
        derived.first_day, derived.last_day = (
            day.isoformat() if day else None for day in (days.first, days.last)
        )
        derived.year = day.year if (day := days.first or days.last) else None
    if not record.private:
        own, *others = (subject[1:-1] for subject in lifted.subjects)
        title = collection.title
        english = str(title) if title != title.zh else ""
        held_by = Mention(f"id/collection/{collection.name}", "collection", title.zh, english=english)
        derived.state, derived.ntriples = "public", lifted.public.encode()
        derived.uses = [
            (packed(mention), role, job) for mention, role, job in (*lifted.uses, (held_by, "", ""))
        ]
        derived.subjects = " ".join(subject.removeprefix(own) for subject in others)
    return derived
