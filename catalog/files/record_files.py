"""The recording and the pictures that someone may have of a record, as they are on disk now."""

from collections.abc import Iterator
from functools import cached_property
from pathlib import Path

from reelgraph.catalog.catalog import Catalog
from reelgraph.catalog.files.closed_files import ClosedFiles, MaySee, the_public
from reelgraph.catalog.files.locations import location_of, media_folder
from reelgraph.catalog.model.media import MediaSource, media_path, picture_fields, pictures_in
from reelgraph.catalog.model.profile import ABSTRACT, MEDIA, Field, Group
from reelgraph.catalog.model.record import Part
from reelgraph.catalog.published.snapshot import PublicRecord


class RecordFiles:
    """The files of one record, as a view of it names them. The public's view of a restricted record names none."""

    def __init__(
        self,
        catalog: Catalog,
        record: PublicRecord,
        closed: ClosedFiles,
        may_see: MaySee = the_public,
        path: str = "",
    ) -> None:
        self.catalog, self.record, self._closed, self._may_see = catalog, record, closed, may_see
        self.path = path or media_path(record.collection.name, record.key)
        self.captions_path = f"{self.path}/captions.vtt"
        self.named = record.content.first(MEDIA)
        """The name or address that the record gives for its recording. The file may not exist."""

    @cached_property
    def recording(self) -> MediaSource | None:
        source = MediaSource.of(self.named)
        return source if source and (source.address or self.file_of(source)) else None

    @property
    def is_withheld(self) -> bool:
        """Whether the recording is there, but not for this viewer."""
        source = MediaSource.of(self.named)
        return bool(source and not self.recording and location_of(self.catalog, source))

    def file_of(self, source: MediaSource) -> Path | None:
        """None if it is not there, or if a record that this viewer may not see names it too."""
        path = location_of(self.catalog, source)
        claims = self._closed.claims_on(source, path, media_folder(self.catalog)) if path else ()
        return path if all(self._may_see(*claim) for claim in claims) else None

    def pictures(self, field: Field, part: Part) -> list[MediaSource]:
        return [source for source in pictures_in(field, part) if source.address or self.file_of(source)]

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
        return {
            source.token: source
            for group, part in self._parts()
            for field in picture_fields(group)
            for source in pictures_in(field, part)
        }

    def _parts(self) -> Iterator[tuple[Group, Part]]:
        for group in filter(picture_fields, self.record.profile.groups):
            yield from ((group, part) for part in self.record.content.rows(group.path))
