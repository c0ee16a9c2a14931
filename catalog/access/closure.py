"""How closed a record is today."""

from datetime import date, timedelta
from typing import NamedTuple

from reelgraph.catalog import dates
from reelgraph.catalog.model.formula import holds
from reelgraph.catalog.model.profile import Profile
from reelgraph.catalog.model.record import Part, Value

ALWAYS, NEVER = date.min, date.max


class Closure(NamedTuple):
    private: bool = False
    embargo: date = ALWAYS
    """The day in Taiwan on which its embargo ends, if that is still to come."""
    restricted: bool = False
    """Its media, pictures and transcripts are withheld, even when its description is public."""

    @property
    def public_from(self) -> date:
        return NEVER if self.private else self.embargo

    @property
    def is_public(self) -> bool:
        return self.public_from == ALWAYS

    @property
    def is_open(self) -> bool:
        return self.is_public and not self.restricted

    def with_that_of(self, other: "Closure") -> "Closure":
        """The more closed of two, in each respect."""
        return Closure(
            private=self.private or other.private,
            embargo=max(self.embargo, other.embargo),
            restricted=self.restricted or other.restricted,
        )


def closure_of(profile: Profile, content: Part) -> Closure:
    embargo = ALWAYS
    for value in content.values.get(profile.access.embargo_until, ()):
        embargo = max(embargo, end_of_embargo(value))
    return Closure(
        private=bool(content.values.get(profile.access.private)),
        embargo=embargo if embargo != ALWAYS and embargo > dates.today() else ALWAYS,
        restricted=is_restricted(profile, content),
    )


def is_restricted(profile: Profile, content: Part) -> bool:
    if content.values.get(profile.access.restricted):
        return True
    return bool(profile.closed and holds(profile.closed, profile.record, content))


def end_of_embargo(value: Value) -> date:
    """The first public day. An embargo until a month or a year lasts through it, and an unreadable one for ever."""
    days = dates.span(value.value) if value.value else None
    if not (days and days.last) or days.last == NEVER:
        return NEVER
    return days.last if days.first == days.last else days.last + timedelta(days=1)
