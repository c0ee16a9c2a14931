"""What a change makes more public. Every batch reports its openings, and the audit log keeps them."""

from collections.abc import Iterable, Iterator
from typing import Literal, NamedTuple

from reelgraph.catalog.access.closure import Closure, closure_of
from reelgraph.catalog.model.collection import Collection
from reelgraph.catalog.model.profile import VISIBILITIES, Profile
from reelgraph.catalog.model.record import Record
from reelgraph.catalog.problem import Label, Message

GONE = Closure(private=True)
"""Of a record that is withdrawn."""


class Opening(NamedTuple):
    collection: str
    key: str
    """Empty for a field, which opens in every record."""
    what: Literal["record", "description", "media", "embargo", "file", "field"]
    detail: str = ""
    """The day on which the embargo now ends, the file's name, or the field's label."""

    @property
    def message(self) -> Message:
        """It is as true before the batch as after, so that a preview can show it."""
        match self.what:
            case "record":
                return Message('The record "{key}", with any media.', key=self.key)
            case "description":
                return Message('The description of "{key}". Its media stay restricted.', key=self.key)
            case "media":
                return Message('The media, pictures and transcripts of "{key}".', key=self.key)
            case "embargo":
                return Message('The record "{key}", from {day}.', key=self.key, day=self.detail)
            case "file":
                return Message(
                    'The file {file}, which "{key}" kept closed and an open record names.',
                    file=self.detail,
                    key=self.key,
                )
            case "field":
                return Message(
                    "The field {field}, in the records of {collection}.",
                    field=self.detail,
                    collection=self.collection,
                )

    def as_json(self) -> dict[str, str]:
        return {**self._asdict(), "message": self.message}


def openings_of(collection: str, key: str, before: Closure, after: Closure) -> list[Opening]:
    if after.public_from < before.public_from:
        if not after.is_public:
            return [Opening(collection, key, "embargo", after.embargo.isoformat())]
        return [Opening(collection, key, "description" if after.restricted else "record")]
    if before.restricted and not after.restricted and not after.private:
        return [Opening(collection, key, "media")]
    return []


def openings_by_revision(
    before: Profile, collection: Collection, records: Iterable[Record]
) -> Iterator[Opening]:
    """What becomes more public when the collection's present profile takes the place of an earlier one."""
    after = collection.profile
    for path, field in after.fields.items():
        old = before.fields.get(path)
        if old and VISIBILITIES.index(field.visibility) < VISIBILITIES.index(old.visibility):
            yield Opening(collection.name, "", "field", Label(path, field.label.zh))
    if (before.closed, before.access) != (after.closed, after.access):
        for record in records:
            closures = closure_of(before, record.content), closure_of(after, record.content)
            yield from openings_of(collection.name, record.key, *closures)
