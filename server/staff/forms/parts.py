"""The parts that are edited one at a time, such as a film's shots: where each is, and how they chain."""

from dataclasses import dataclass

from reelgraph.catalog.model.formula import shown
from reelgraph.catalog.model.profile import Group
from reelgraph.catalog.model.record import Value
from reelgraph.catalog.terms.naming import slug
from reelgraph.loaders.values import Unreadable
from reelgraph.loaders.values.timecodes import read_timecode
from reelgraph.server.staff.forms.form_data import FormData, blank
from reelgraph.server.staff.forms.numbering import successor
from reelgraph.server.staff.forms.saving import Trail
from reelgraph.server.web.language import translate

LISTED_ROLES = ("level", "start", "end", "parent", "speaker", "text")
LISTED_FIELDS = 5


@dataclass(frozen=True)
class PartAddress:
    """The record, one of its parts, or the end of a group, where a new part would go."""

    group: Group
    row: FormData | None
    holder: "PartAddress | None" = None
    place: int = 0

    @property
    def siblings(self) -> list[FormData]:
        return self.holder.row.rows.setdefault(self.group.name, []) if self.holder and self.holder.row else []

    @property
    def name(self) -> str:
        if not self.row:
            return ""
        return self.row.first(self.group.key) or str(self.place + 1)

    @property
    def label(self) -> str:
        return f"{translate(self.group.label)} {self.name}".strip()

    @property
    def address(self) -> str:
        """``video/S1/faces/2``, or ``video/S1/faces`` for a new one."""
        steps = (self.holder.address, self.group.name, self.name and slug(self.name)) if self.holder else ()
        return "/".join(filter(None, steps))

    @property
    def trail(self) -> Trail:
        return (*self.holder.trail, (self.group.name, self.place)) if self.holder else ()

    @property
    def above(self) -> list["PartAddress"]:
        """The parts that hold this one, outermost first."""
        return [*self.holder.above, self.holder] if self.holder and self.holder.holder else []

    @property
    def sheets(self) -> list[Group]:
        return [group for group in self.group.groups.values() if group.sheet] if self.row else []

    def parts(self, group: Group) -> list["PartAddress"]:
        rows = self.row.rows.get(group.name, ()) if self.row else ()
        return [PartAddress(group, row, self, place) for place, row in enumerate(rows)]

    def end_of(self, group: Group) -> "PartAddress":
        return PartAddress(group, None, self)

    def at(self, address: str) -> "PartAddress | None":
        if not address:
            return self
        group_name, _, rest = address.partition("/")
        name, _, rest = rest.partition("/")
        group = next((group for group in self.sheets if group.name == group_name), None)
        if not (group and name):
            return self.end_of(group) if group else None
        found = next((part for part in self.parts(group) if slug(part.name) == name), None)
        return found and found.at(rest)

    def in_version(self, record: "PartAddress") -> "PartAddress | None":
        """The same part in another version. A part that is gone, or has no key and has changed, is a new one."""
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


def next_part(part: PartAddress, after: str) -> FormData:
    """A new part. A segment starts where the one before it ends, and has the same links and codes."""
    group, rows, data = part.group, part.siblings, blank(part.group)
    roles, keys = group.timeline, {row.first(group.key): row for row in rows}
    previous = keys.get(after) if after else next(reversed(rows), None)
    if group.key and previous:
        data.set(group.key, successor(previous.first(group.key), keys.get))
    if previous and {"start", "end", "next"} <= roles.keys():
        for name, member in group.leaves.items():
            if member.type in ("code", "part") and name != roles["next"] and name in previous.inputs:
                data.inputs[name] = previous.inputs[name]
        data.set(roles["start"], previous.first(roles["end"]))
    elif "start" in roles and part.holder and part.holder.row:
        data.set(roles["start"], part.holder.row.first(part.holder.group.timeline.get("start", "")))
    return data


def put(part: PartAddress, data: FormData, rate: str) -> PartAddress:
    """Puts a part in its place. A segment that is new or has moved is chained between its neighbours."""
    rows, old, row = part.siblings, part.row, data.copy()
    others = [other for other in rows if other is not old]
    neighbours = _neighbours(part.group, others, row, rate)
    link = part.group.timeline.get("next", "")
    moved = (
        old
        and old.first(link) == row.first(link)
        and _neighbours(part.group, others, old, rate) != neighbours
    )
    if old and moved:
        _unchain(part.group, others, old)
        row.set(link, "")
    previous, following = neighbours
    if (moved or not old) and (previous or following):
        key = row.first(part.group.key)
        after = ""
        if following:
            after = following.first(part.group.key)
        elif previous:
            after = previous.first(link)
        row.set(link, row.first(link) or (after if after != key else ""))
        if previous:
            previous.set(link, key)
    if old:
        place = part.place
        rows[place] = row
    else:
        place = _place_for(part.group, rows, previous, following)
        rows.insert(place, row)
    return PartAddress(part.group, row, part.holder, place)


def remove(part: PartAddress) -> None:
    if part.row:
        _unchain(part.group, part.siblings, part.siblings.pop(part.place))


def _place_for(
    group: Group, rows: list[FormData], previous: FormData | None, following: FormData | None
) -> int:
    """Before the next segment; otherwise after the one before, and all that is inside that one."""
    if following or not previous:
        return rows.index(following) if following else len(rows)
    inside, place = {previous.first(group.key)}, rows.index(previous) + 1
    while place < len(rows) and rows[place].first(group.timeline["parent"]) in inside:
        inside.add(rows[place].first(group.key))
        place += 1
    return place


def _unchain(group: Group, rows: list[FormData], gone: FormData) -> None:
    link = group.timeline.get("next")
    for row in rows:
        if link and row.first(link) == gone.first(group.key):
            row.set(link, gone.first(link))


def _neighbours(
    group: Group, rows: list[FormData], row: FormData, rate: str
) -> tuple[FormData | None, FormData | None]:
    """The segments just before and after one, among those of its level in its parent."""
    roles = group.timeline
    if not ({"start", "parent", "next"} <= roles.keys() and row.first(roles["parent"])):
        return None, None

    def kind(row: FormData) -> tuple[str, str]:
        level = row.first(roles.get("level", ""))
        return row.first(roles["parent"]), level and shown(group.fields[roles["level"]], Value(level, level))

    def start(row: FormData) -> float:
        return float(read_timecode(row.first(roles["start"]), row.first(group.rate) or rate))

    try:
        siblings, own = sorted((other for other in rows if kind(other) == kind(row)), key=start), start(row)
    except Unreadable:
        return None, None
    earlier = [other for other in siblings if start(other) <= own]
    return next(reversed(earlier), None), next(iter(siblings[len(earlier) :]), None)
