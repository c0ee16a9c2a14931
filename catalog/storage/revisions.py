"""What a batch changed of a collection's title and profile, so that undoing the batch can put that back."""

from collections.abc import Iterator
from typing import NamedTuple

from reelgraph.catalog.access.openings import Opening, openings_by_revision
from reelgraph.catalog.model import profile_file
from reelgraph.catalog.model.collection import Collection
from reelgraph.catalog.model.profile import Profile
from reelgraph.catalog.storage import checksums
from reelgraph.catalog.storage.ledger import Ledger


class Revision(NamedTuple):
    """How things stood before a batch."""

    batch: int
    collection: str
    title: str
    collection_profile: str
    profile: str
    """The profile that the batch used, which is another only if the collection took a new one."""
    source: str | None
    """None where that profile did not change."""
    shapes: str | None

    @property
    def earlier_profile(self) -> Profile | None:
        return profile_file.parse(self.profile, self.source, self.shapes or "") if self.source else None


def revisions(ledger: Ledger) -> dict[int, Revision]:
    return {row[0]: Revision(*row) for row in checksums.sealed_rows(ledger._db, "revision")}


def revise(ledger: Ledger, batch: int, collection: Collection, profile: Profile | None = None) -> bool:
    """Stores a collection and its profile, or besides them another ``profile``. Returns whether any changed."""
    profile = profile or collection.profile
    old, stored = ledger.collections().get(collection.name, collection), ledger.profile(profile.name)
    ledger.keep_profile(profile)
    ledger.keep(collection)
    revised = (
        stored if stored and (stored.source, stored.shapes) != (profile.source, profile.shapes) else None
    )
    if not revised and (old.given_title, old.profile.name) == (
        collection.given_title,
        collection.profile.name,
    ):
        return False
    texts = (revised.source, revised.shapes) if revised else (None, None)
    row = Revision(batch, collection.name, old.given_title, old.profile.name, profile.name, *texts)
    ledger._db.execute("INSERT INTO revision VALUES (?, ?, ?, ?, ?, ?, ?)", row)
    checksums.seal(ledger._db, "revision", batch)
    return True


def openings_if_revised(ledger: Ledger, profile: Profile) -> Iterator[Opening]:
    """What a profile would open, in every collection that has the stored one of its name."""
    for collection in ledger.collections().values():
        stored = collection.profile
        if (
            stored.name == profile.name
            and stored.source != profile.source
            and ledger.has_records(collection.name)
        ):
            records = (
                version.record for version in ledger.of_collection(collection.name) if version.is_sound
            )
            yield from openings_by_revision(
                stored, Collection(collection.name, profile), filter(None, records)
            )
