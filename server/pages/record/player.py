"""What a record's page plays and shows: its recording, its captions and its pictures."""

from functools import cached_property

from reelgraph.catalog.files.record_files import RecordFiles
from reelgraph.catalog.model.media import UNKNOWN, MediaSource
from reelgraph.catalog.model.profile import Field, Group
from reelgraph.catalog.model.record import Part
from reelgraph.catalog.rdf.literals import time_fragment
from reelgraph.exchange.iiif import webvtt
from reelgraph.server.web import layout
from reelgraph.server.web.links import local_url
from reelgraph.server.web.responses.transfer import PLAYED


class Player:
    """Each outside address that it gives for the page to load is let through the page's policy."""

    def __init__(self, files: RecordFiles) -> None:
        self.record, self.files = files.record, files
        self.source = source = self.files.recording
        self.url = source and (source.uri or local_url(self.files.path))
        self.kind = self._kind()
        """``video``, ``audio``, ``image``, ``download``, ``link``, ``missing``, ``withheld``, or empty for no media."""
        self.plays = self.kind in ("video", "audio")
        if source and source.format.inline:
            layout.allow("media-src" if self.plays else "img-src", source.origin)

    def _kind(self) -> str:
        if not self.source:
            return "withheld" if self.files.is_withheld else "missing" if self.files.named else ""
        if self.source.format.inline:
            return self.source.format.kind
        return "link" if self.source.address and self.source.format is UNKNOWN else "download"

    @property
    def played_url(self) -> str:
        return (self.source.uri if self.source else "") or f"{self.url}?{PLAYED}"

    @cached_property
    def captions(self) -> str | None:
        return local_url(self.files.captions_path) if webvtt.passages(self.record) else None

    @cached_property
    def poster(self) -> str:
        return self._shown(self.files.poster)

    def clip(self, group: Group, row: Part) -> str:
        """The address that plays a row, if it has a time and the recording plays here."""
        fragment = time_fragment(group, row) if self.plays else ""
        return f"{self.url}{fragment}" if fragment else ""

    def pictures(self, field: Field, part: Part) -> list[str]:
        return [self._shown(source) for source in self.files.pictures(field, part)]

    def _shown(self, picture: MediaSource | None) -> str:
        if not picture:
            return ""
        layout.allow("img-src", picture.origin)
        return picture.uri or local_url(self.files.picture_path(picture))
