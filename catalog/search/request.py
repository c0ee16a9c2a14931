"""A search, as it is asked."""

from dataclasses import dataclass
from typing import Literal, NamedTuple

from reelgraph.catalog.dates import Span

Operator = Literal["and", "or", "not"]
OPERATORS: tuple[Operator, ...] = ("and", "or", "not")


class SearchCondition(NamedTuple):
    """One line of the advanced search. Lines combine from the first to the last; ``not`` means "and not"."""

    field: str
    """One of ``fields.COMMON``, or a profile's name and a field's path: ``shanhai.creators.name``."""
    text: str
    operator: Operator = "and"
    days: Span | None = None
    """What the text means, where the field holds dates. A date that shares a day with these meets it."""


@dataclass(frozen=True)
class Search:
    text: str = ""
    conditions: tuple[SearchCondition, ...] = ()
    filters: tuple[tuple[str, str], ...] = ()
    """Facets and their values. A record has one of the collections and years given, and all of the rest."""
    sort: str = "relevance"

    def values_of(self, facet: str) -> list[str]:
        return [value for name, value in self.filters if name == facet]
