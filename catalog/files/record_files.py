"""The recording and the pictures that the public may have of a record, as they are on disk now."""

from collections.abc import Iterator
from functools import cached_property
from pathlib import Path

from reelgraph.catalog.catalog import Catalog
from reelgraph.catalog.files import pictures
from reelgraph.catalog.model.media import ABSTRACT, MediaSource, media_path, picture_fields, pictures_in
from reelgraph.catalog.model.profile import Field, Group
from reelgraph.catalog.model.record import Part
from reelgraph.catalog.published.snapshot import PublicRecord


class RecordFiles:
    """The public files of one record. A restricted record has none, whatever the visibility of its fields."""

    def __init__(self, catalog: Catalog, record: PublicRecord) -> None:
        self.catalog, self.record = catalog, record
        self.path = media_path(record.collection.name, record.key)
        self.captions_path = f"{self.path}/captions.vtt"
        self.named = "" if record.restricted else record.content.first("media")
        """The name or address that the record gives for its recording. The file may not exist."""

    @cached_property
    def recording(self) -> MediaSource | None:
        source = MediaSource.of(self.named)
        return source if source and (source.address or self.file_of(source)) else None

    def file_of(self, source: MediaSource) -> Path | None:
        if kept := pictures.path_of(self.catalog, str(source.name)):
            return kept
        media_folder = self.catalog.settings.media_folder
        if not media_folder:
            return None
        data = self.catalog.path.resolve()
        folder = data / media_folder
        path = source.under(folder)
        # A media folder that holds the data directory must not give away the ledger.
        is_data = path and path.is_relative_to(data) and data.is_relative_to(folder.resolve())
        return None if is_data else path

    def pictures(self, field: Field, part: Part) -> list[MediaSource]:
        named = () if self.record.restricted else pictures_in(field, part)
        return [source for source in named if source.address or self.file_of(source)]

    def picture_of(self, group: Group, part: Part) -> MediaSource | None:
        """The record's thumbnail, or a segment's key frame."""
        fields = (field for field in picture_fields(group) if field.name != ABSTRACT)
        return next((source for field in fields for source in self.pictures(field, part)), None)

    @cached_property
    def poster(self) -> MediaSource | None:
        """The record's thumbnail, or else its first key frame."""
        return next(filter(None, (self.picture_of(group, part) for group, part in self._parts())), None)

    def picture_path(self, source: MediaSource) -> str:
        return f"{self.path}/pictures/{source.token}"

    @cached_property
    def by_token(self) -> dict[str, MediaSource]:
        """Every picture that the record names, whether or not its file exists."""
        if self.record.restricted:
            return {}
        return {
            source.token: source
            for group, part in self._parts()
            for field in picture_fields(group)
            for source in pictures_in(field, part)
        }

    def _parts(self) -> Iterator[tuple[Group, Part]]:
        profile = self.record.profile
        for group in (profile.record, *profile.fields.values()):
            if isinstance(group, Group) and picture_fields(group):
                rows = self.record.content.rows("" if group is profile.record else group.path)
                yield from ((group, part) for part in rows)
