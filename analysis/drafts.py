"""Adds the shots that were found in a film to its record, and keeps all that people have entered."""

from copy import deepcopy
from dataclasses import replace
from itertools import pairwise

from reelgraph.analysis.annotations import DRAFTED, annotate, put
from reelgraph.analysis.authorship import Authorship
from reelgraph.analysis.media import Facts
from reelgraph.analysis.timeline import KEY_FRAME, FrameRate, Room, code_of
from reelgraph.analysis.vision.colours import kind_of, main_colours
from reelgraph.analysis.vision.cuts import SHORTEST_SHOT
from reelgraph.analysis.vision.footage import Footage
from reelgraph.catalog.model.profile import Profile
from reelgraph.catalog.model.record import Part, Value
from reelgraph.loaders.mapping.defaults import USUAL_RATE
from reelgraph.loaders.values.timecodes import read_rate


class Drafts:
    def __init__(self, profile: Profile, authorship: Authorship, footage: Footage, facts: Facts) -> None:
        self.authorship, self.timeline = authorship, authorship.timeline
        self.footage, self.facts = footage, facts
        self.rows = authorship.groundwork()
        self.rate = FrameRate(self._rate(profile))
        self.key_frames = {self.rate.snapped(shot.key): footage.stills[shot.key] for shot in footage.shots}
        """The stills of the shots that were found, by their times in the record."""
        self.stills = footage.stills | self.key_frames
        self._new: list[Part] = []

    def lay(self) -> Part:
        """The record with its new drafts. Its segments are those of ``rows``."""
        timeline = self.timeline
        if not self.rows:
            self._draft(0, self.facts.duration, None)
        for room in list(timeline.rooms(list(self.rows.values()), self.facts.duration)):
            self._fill(room)
        self._link()
        for key, row in self.rows.items():
            if timeline.is_shot(row) and key not in self.authorship.edited:
                rate = FrameRate(row.first(timeline.group.rate) or self.rate.text)
                annotate(timeline.group, row, self.footage, timeline.span(row), rate)
        return self._content()

    def _content(self) -> Part:
        content = self.authorship.content
        in_order = [self.rows[key] for key in self.authorship.rows | self.rows if key in self.rows]
        return replace(content, parts=content.parts | {self.timeline.group.name: in_order})

    def _rate(self, profile: Profile) -> str:
        """The file's frame rate. A record that has timecodes keeps its own, since another would shift them."""
        given = self._content()
        timecodes = [field.path for field in profile.fields.values() if field.type == "timecode"]
        if self.timeline.group.rate and not any(map(given.every, timecodes)):
            return read_rate(min(max(self.facts.frame_rate or 0, 1), 1000))
        stated = (rate.value for path in profile.rates for rate in self.authorship.content.every(path))
        return next(stated, USUAL_RATE)

    def _fill(self, room: Room) -> None:
        """Drafts the shots of a room. A cut close to either end of it is taken to be that end."""
        first, last = room.start + SHORTEST_SHOT, room.end - SHORTEST_SHOT
        cuts = {self.rate.snapped(shot.start) for shot in self.footage.shots if first <= shot.start <= last}
        for start, end in pairwise([room.start, *sorted(cut for cut in cuts if cut < room.end), room.end]):
            self._draft(start, end, room.parent)

    def _draft(self, start: float, end: float, parent: Part | None) -> None:
        """Drafts a shot, or the whole film if there is no parent."""
        timeline, rate = self.timeline, self.rate
        first, last = rate.frame(start, start, end), rate.frame(end, start, end)
        if parent and last <= first:
            return
        # A shot is named by its first frame, so that its IRI outlives a second analysis.
        key = self._unused_key(f"D{first}" if parent else "W")
        palettes = self.footage.palettes_in(start, end)
        texts = {
            timeline.group.key: key,
            "level": "shot" if parent else "whole",
            "sound": "silent" if self._is_silent(parent) else "sound",
            "colour": kind_of(palettes),
            "features": main_colours(palettes),
            "parent": timeline.get(parent, "id") if parent else "",
            timeline.group.rate: "" if parent else rate.text,
        }
        row = self.rows[key] = put(timeline.group, Part(), texts | DRAFTED)
        shown = min((time for time in self.key_frames if start <= time < end), default=start)
        key_frame = rate.frame(shown, start, end)
        for role, frame in (("start", first), ("end", last), (KEY_FRAME, key_frame)):
            if timeline.name(role) in timeline.group.leaves:
                row.values[timeline.name(role)] = [Value(str(rate.seconds(frame)), str(frame))]
        if shown in self.stills:
            self.stills[timeline.key_time(row)] = self.stills[shown]
        self._new.append(row)

    def _unused_key(self, stem: str) -> str:
        key, number = stem, 1
        while key in self.rows:
            number += 1
            key = f"{stem}-{number}"
        return key

    def _is_silent(self, parent: Part | None) -> bool:
        """Silent film is often transferred with an empty track, so a parent that is marked silent counts too."""
        field = self.timeline.group.leaves.get("sound")
        said = code_of(field, parent.first("sound")) if field and parent else ""
        return said == "silent" or not self.facts.channels

    def _link(self) -> None:
        """Each draft names the shot after it."""
        timeline = self.timeline
        families: dict[str, list[Part]] = {}
        for row in sorted(filter(timeline.is_shot, self.rows.values()), key=timeline.span):
            families.setdefault(timeline.get(row, "parent"), []).append(row)
        following: dict[int, Part] = {}
        for family in families.values():
            for row, next_row in pairwise(family):
                following[id(row)] = next_row
        self._honour_links(following)
        for row in self._new:
            if after := following.get(id(row)):
                put(timeline.group, row, {"next": timeline.get(after, "id")})

    def _honour_links(self, following: dict[int, Part]) -> None:
        """Mends each kept row whose next shot was a draft that has been replaced.

        The new draft that follows the row takes the old draft's key. If none can, the old draft is put back.
        """
        timeline, new = self.timeline, set(map(id, self._new))
        named = {timeline.get(row, "next"): row for row in self.rows.values()}
        for key, row in named.items():
            if not key or key in self.rows:
                continue
            heir = following.get(id(row))
            if heir and id(heir) in new and timeline.get(heir, "id") not in named:
                del self.rows[timeline.get(heir, "id")]
                self.rows[key] = put(timeline.group, heir, {timeline.group.key: key})
            else:
                self.rows[key] = deepcopy(self.authorship.rows[key])
                self.rows[key].values.pop(timeline.name("next"), None)
