"""The parts that are edited one at a time, such as a film's shots: where each is, and how they chain."""

from dataclasses import dataclass

from reelgraph.catalog.model.formula import shown
from reelgraph.catalog.model.profile import Group
from reelgraph.catalog.model.record import Value
from reelgraph.catalog.terms.naming import slug
from reelgraph.loaders.values import Unreadable
from reelgraph.loaders.values.timecodes import read_timecode
from reelgraph.server.staff.forms.form_data import Typed, blank
from reelgraph.server.staff.forms.numbering import successor
from reelgraph.server.staff.forms.saving import Trail
from reelgraph.server.web.language import say

LISTED_ROLES = ("level", "start", "end", "parent", "speaker", "text")
LISTED_FIELDS = 5


@dataclass(frozen=True)
class Spot:
    """The record, one of its parts, or the end of a group, where a new part would go."""

    group: Group
    row: Typed | None
    holder: "Spot | None" = None
    place: int = 0

    @property
    def siblings(self) -> list[Typed]:
        return self.holder.row.rows.setdefault(self.group.name, []) if self.holder and self.holder.row else []

    @property
    def name(self) -> str:
        return self.row.first(self.group.key) or str(self.place + 1) if self.row else ""

    @property
    def label(self) -> str:
        return f"{say(self.group.label)} {self.name}".strip()

    @property
    def address(self) -> str:
        """``video/S1/faces/2``, or ``video/S1/faces`` for a new one."""
        steps = (self.holder.address, self.group.name, self.name and slug(self.name)) if self.holder else ()
        return "/".join(filter(None, steps))

    @property
    def trail(self) -> Trail:
        return (*self.holder.trail, (self.group.name, self.place)) if self.holder else ()

    @property
    def above(self) -> list["Spot"]:
        """The parts that hold this one, outermost first."""
        return [*self.holder.above, self.holder] if self.holder and self.holder.holder else []

    @property
    def sheets(self) -> list[Group]:
        return [group for group in self.group.groups.values() if group.sheet] if self.row else []

    def parts(self, group: Group) -> list["Spot"]:
        rows = self.row.rows.get(group.name, ()) if self.row else ()
        return [Spot(group, row, self, place) for place, row in enumerate(rows)]

    def end_of(self, group: Group) -> "Spot":
        return Spot(group, None, self)

    def at(self, address: str) -> "Spot | None":
        if not address:
            return self
        group_name, _, rest = address.partition("/")
        name, _, rest = rest.partition("/")
        group = next((group for group in self.sheets if group.name == group_name), None)
        if not (group and name):
            return self.end_of(group) if group else None
        found = next((part for part in self.parts(group) if slug(part.name) == name), None)
        return found and found.at(rest)

    def in_version(self, record: "Spot") -> "Spot | None":
        """This spot in another version. A part that is gone, or has no key and has changed, is a new one."""
        holder = self.holder.in_version(record) if self.holder else None
        if not self.holder:
            return record
        if not (holder and holder.row):
            return None
        parts = holder.parts(self.group)
        same = (
            part for part in parts if (part.name == self.name if self.group.key else part.row == self.row)
        )
        return next(same, holder.end_of(self.group))


def listed_fields(group: Group) -> list[str]:
    """The columns of a list of parts, beside their names."""
    timed = [group.timeline[role] for role in LISTED_ROLES if role in group.timeline]
    names = dict.fromkeys([*timed, *(name for name, one in group.leaves.items() if one.type != "flag")])
    return [name for name in names if name != group.key][: max(LISTED_FIELDS, len(timed))]


def next_part(spot: Spot, after: str) -> Typed:
    """A new part. A segment starts where the one before it ends, and has the same links and codes."""
    group, rows, typed = spot.group, spot.siblings, blank(spot.group)
    roles, keys = group.timeline, {row.first(group.key): row for row in rows}
    previous = keys.get(after) if after else next(reversed(rows), None)
    if group.key and previous:
        typed.set(group.key, successor(previous.first(group.key), keys.get))
    if previous and {"start", "end", "next"} <= roles.keys():
        for name, member in group.leaves.items():
            if member.type in ("code", "part") and name != roles["next"] and name in previous.entries:
                typed.entries[name] = previous.entries[name]
        typed.set(roles["start"], previous.first(roles["end"]))
    elif "start" in roles and spot.holder and spot.holder.row:
        typed.set(roles["start"], spot.holder.row.first(spot.holder.group.timeline.get("start", "")))
    return typed


def put(spot: Spot, typed: Typed, rate: str) -> Spot:
    """Puts a part in its place. A segment that is new or has moved is chained between its neighbours."""
    rows, old, row = spot.siblings, spot.row, typed.copy()
    others = [other for other in rows if other is not old]
    neighbours = _neighbours(spot.group, others, row, rate)
    link = spot.group.timeline.get("next", "")
    moved = (
        old
        and old.first(link) == row.first(link)
        and _neighbours(spot.group, others, old, rate) != neighbours
    )
    if old and moved:
        _unchain(spot.group, others, old)
        row.set(link, "")
    previous, following = neighbours
    if (moved or not old) and (previous or following):
        key = row.first(spot.group.key)
        after = following.first(spot.group.key) if following else previous.first(link) if previous else ""
        row.set(link, row.first(link) or (after if after != key else ""))
        if previous:
            previous.set(link, key)
    place = spot.place if old else _place_for(spot.group, rows, previous, following)
    rows[place : place + bool(old)] = [row]
    return Spot(spot.group, row, spot.holder, place)


def remove(spot: Spot) -> None:
    if spot.row:
        _unchain(spot.group, spot.siblings, spot.siblings.pop(spot.place))


def _place_for(group: Group, rows: list[Typed], previous: Typed | None, following: Typed | None) -> int:
    """Before the next segment; otherwise after the one before, and all that is inside that one."""
    if following or not previous:
        return rows.index(following) if following else len(rows)
    inside, place = {previous.first(group.key)}, rows.index(previous) + 1
    while place < len(rows) and rows[place].first(group.timeline["parent"]) in inside:
        inside.add(rows[place].first(group.key))
        place += 1
    return place


def _unchain(group: Group, rows: list[Typed], gone: Typed) -> None:
    link = group.timeline.get("next")
    for row in rows:
        if link and row.first(link) == gone.first(group.key):
            row.set(link, gone.first(link))


def _neighbours(group: Group, rows: list[Typed], row: Typed, rate: str) -> tuple[Typed | None, Typed | None]:
    """The segments just before and after one, among those of its level in its parent."""
    roles = group.timeline
    if not ({"start", "parent", "next"} <= roles.keys() and row.first(roles["parent"])):
        return None, None

    def kind(row: Typed) -> tuple[str, str]:
        level = row.first(roles.get("level", ""))
        return row.first(roles["parent"]), level and shown(group.fields[roles["level"]], Value(level, level))

    def start(row: Typed) -> float:
        return float(read_timecode(row.first(roles["start"]), row.first(group.rate) or rate))

    try:
        siblings, own = sorted((other for other in rows if kind(other) == kind(row)), key=start), start(row)
    except Unreadable:
        return None, None
    earlier = [other for other in siblings if start(other) <= own]
    return next(reversed(earlier), None), next(iter(siblings[len(earlier) :]), None)
