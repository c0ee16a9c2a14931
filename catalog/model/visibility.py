"""What the public may see of a record."""

from functools import lru_cache

from reelgraph.catalog.model.formula import holds
from reelgraph.catalog.model.profile import Group, Profile
from reelgraph.catalog.model.record import Part


def hidden_levels(profile: Profile, content: Part) -> tuple[str, ...]:
    """The visibilities that the public may not see in this record."""
    closed = profile.closed and holds(profile.closed, profile.record, content)
    return ("staff", "restricted") if closed else ("staff",)


@lru_cache(maxsize=1024)
def _shown(group: Group, hidden: tuple[str, ...]) -> frozenset[str]:
    return frozenset(name for name, field in group.fields.items() if field.visibility not in hidden)


def public_part(profile: Profile, content: Part) -> Part:
    """The record without its staff-only fields and unmatched columns."""
    hidden = hidden_levels(profile, content)

    def visible(group: Group, part: Part) -> Part:
        shown = _shown(group, hidden)
        return Part(
            {name: values for name, values in part.values.items() if name in shown},
            {
                name: [visible(group.groups[name], row) for row in rows]
                for name, rows in part.parts.items()
                if name in shown
            },
        )

    return visible(profile.record, content)
