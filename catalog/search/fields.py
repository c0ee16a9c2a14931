"""Where a search looks: the fields that a condition can name, and their columns in the index."""

from collections import Counter
from collections.abc import Callable
from functools import lru_cache

from reelgraph.catalog.model.profile import AGENT_TYPES, Field, Profile
from reelgraph.catalog.problem import Label
from reelgraph.catalog.published.snapshot import Snapshot
from reelgraph.catalog.storage.derived.fulltext import ADVANCED, NAMES, PROSE, columns
from reelgraph.catalog.terms.namespaces import expand

SIMPLE = "simple"
"""Stands for the fields of the simple search."""
COMMON = {
    "any": Label("Any field", "所有欄位"),
    "title": Label("Title", "題名"),
    "person": Label("Person or organisation", "人物或團體"),
    "place": Label("Place", "地點"),
    "subject": Label("Subject", "主題"),
    "key": Label("Key", "編號"),
    "date": Label("Date", "日期"),
}
"""What a condition can name in every collection."""
SAME_COLUMNS = {
    SIMPLE: ("key", "title", *NAMES, *PROSE),
    "any": ("key", "title", *NAMES, *PROSE, *ADVANCED),
    "title": ("title",),
    "key": ("key",),
}
"""Those whose columns do not depend on the profile."""


def is_subject(field: Field) -> bool:
    subject = expand("dcterms:subject")
    return field.type == "keyword" or any(statement.predicate == subject for statement in field.statements)


_KINDS: dict[str, Callable[[Field], bool]] = {
    "person": lambda field: field.type in AGENT_TYPES,
    "place": lambda field: field.type == "place",
    "subject": is_subject,
}


@lru_cache(maxsize=1024)
def columns_of(name: str, profile: Profile) -> tuple[str, ...]:
    """The columns that a name stands for in the records of one profile."""
    if name in SAME_COLUMNS:
        return SAME_COLUMNS[name]
    placed = columns(profile)
    if name in _KINDS:
        return tuple(column for path, column in placed.items() if _KINDS[name](profile.fields[path]))
    owner, _, path = name.partition(".")
    return (placed[path],) if owner == profile.name and path in placed else ()


def own_fields(profile: Profile) -> dict[str, Field]:
    """The fields that a condition can name in one profile: those that have a column to themselves."""
    placed = columns(profile)
    sharing = Counter(placed.values())
    return {
        f"{profile.name}.{path}": field
        for path, field in profile.fields.items()
        if path in placed and sharing[placed[path]] == 1
    }


def labels_of(profile: Profile, field: Field) -> list[Label]:
    """A field's label, after those of its groups where it would be ambiguous or lies deep."""
    names = field.path.split(".")
    labels = [profile.fields[".".join(names[:end])].label for end in range(1, len(names) + 1)]
    same_label = sum(
        other.label == field.label or other.label.zh == field.label.zh for other in profile.fields.values()
    )
    return labels if same_label > 1 or len(names) > 2 else labels[-1:]


def profiles_in(snapshot: Snapshot) -> list[Profile]:
    """The profiles of the collections that have a public record, or that staff may search."""
    open_to = {*snapshot.counts, *snapshot._staff_of}
    found = (collection.profile for name, collection in snapshot.collections.items() if name in open_to)
    return list({profile.name: profile for profile in found}.values())
