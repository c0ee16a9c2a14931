"""Shared nodes: which one a value names, and the triples that describe it."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import orjson

from reelgraph.catalog.model.profile import AGENT_TYPES
from reelgraph.catalog.problem import Label
from reelgraph.catalog.terms import naming
from reelgraph.catalog.terms.ntriples import iri, literal, term
from reelgraph.catalog.terms.ontology import ANY_BASE, ontology

CLASSES = {
    "person": ("crm:E21_Person", "frbroo:F10_Person"),
    "organisation": ("crm:E74_Group", "frbroo:F11_Corporate_Body"),
    "agent": ("crm:E39_Actor",),
    "place": ("crm:E53_Place", "frbroo:F9_Place"),
    "series": ("frbroo:F15_Complex_Work",),
    "keyword": ("skos:Concept", "crm:E55_Type"),
    "code": ("skos:Concept", "crm:E55_Type"),
    "table": ("skos:ConceptScheme",),
    "collection": ("dcmitype:Collection",),
}

KIND_LABELS = {
    "person": Label("Person", "人物"),
    "organisation": Label("Organisation", "團體"),
    "agent": Label("Person or organisation", "人物或團體"),
    "place": Label("Place", "地點"),
    "series": Label("Series", "系列"),
    "code": Label("Code", "代碼"),
    "keyword": Label("Keyword", "關鍵詞"),
}
"""The kinds of node that a record's values name."""


class Mention(NamedTuple):
    """One way in which records name a shared node."""

    path: str
    kind: str
    name: str
    """The name as it was typed. Empty where staff have merged that name into another."""
    aliases: tuple[str, ...] = ()
    parent: str = ""
    english: str = ""


@lru_cache(maxsize=16384)
def packed(mention: Mention) -> bytes:
    """A mention as the index keeps it, which is also far quicker to pass between processes."""
    return orjson.dumps(tuple(mention))


def unpacked(body: bytes) -> Mention:
    path, kind, name, aliases, parent, english = orjson.loads(body)
    return Mention(path, kind, name, tuple(aliases), parent, english)


@dataclass(frozen=True)
class SharedNode:
    path: str
    kind: str
    label: str
    english: str = ""
    aliases: tuple[str, ...] = ()
    parent: str = ""
    links: tuple[str, ...] = ()


@lru_cache(maxsize=16384)
def mention_of(type_: str, text: str, codes: str = "", within: str = "") -> Mention | None:
    """The node that a value of the given type names; none for a placeholder such as 不詳."""
    name, aliases = naming.name_and_aliases(text) if type_ in AGENT_TYPES else (naming.subject_name(text), ())
    folded = naming.fold(name)
    if type_ in ("code", "keyword"):
        table = f"id/code/{codes or 'keyword'}"
        known = ontology().named(table, folded)
        if known:
            return Mention(known.path, "code", known.label, parent=known.parent)
        return Mention(f"{table}/{naming.hashed_slug(naming.fold_tai(folded))}", type_, name, parent=table)
    if naming.is_placeholder(folded):
        return None
    if type_ == "agent" and naming.sounds_like_organisation(folded):
        type_ = "likely organisation"
    if type_ not in ("person", "agent"):
        folded = naming.fold_tai(folded)
    folder = f"id/{type_}" if type_ in ("place", "series") else "id/agent"
    known = None if within else ontology().named(folder, folded)
    path = known.path if known else f"{folder}/{naming.hashed_slug(folded, within)}"
    return Mention(path, type_, name, aliases=aliases, parent=within)


def table_of(mention: Mention) -> Mention | None:
    """The code table that a code added by staff belongs to."""
    if mention.kind in ("code", "keyword") and mention.path not in ontology().nodes:
        known = ontology().nodes.get(mention.parent)
        return Mention(mention.parent, "table", known.label if known else mention.parent.rpartition("/")[2])
    return None


def resolve_node(
    path: str, mentions: Sequence[Mention], kind: str, label: str, links: Iterable[str]
) -> SharedNode:
    """The node that some mentions add up to, in whichever order they came.

    ``kind``, ``label`` and ``links`` are what staff have decided, if they have.
    """
    known = ontology().nodes.get(path)
    spellings = {mention.name for mention in mentions if mention.name}
    others = spellings.union(*(mention.aliases for mention in mentions))
    if known:
        label = known.label
        kind = kind or known.kind
        others = others.union(known.aliases)
    label = label or min(spellings or others, key=_preference)
    return SharedNode(
        path=path,
        kind=kind or _kind({mention.kind for mention in mentions}),
        label=label,
        english=known.english if known else max(mention.english for mention in mentions),
        aliases=tuple(sorted(others - {label})),
        parent=known.parent if known else _parent(path, mentions),
        links=tuple(sorted(set(links))),
    )


def _parent(path: str, mentions: Sequence[Mention]) -> str:
    """The node's parent. A place keeps its own parent when other places are merged into it."""
    own = [mention for mention in mentions if mention.name] or mentions
    return max((mention.parent for mention in own if mention.parent != path), default="")


def _preference(spelling: str) -> tuple[bool, bool, int, str]:
    """Orders the spellings of one name: mixed case before capitals, then the plainest."""
    return spelling.isupper(), spelling.islower(), len(spelling), spelling


def _kind(claims: set[str]) -> str:
    certain = claims - {"agent", "likely organisation"}
    if len(certain) == 1:
        return certain.pop()
    if not certain and "likely organisation" in claims:
        return "organisation"
    return "agent" if claims & AGENT_TYPES else min(certain)


def triples_of(node: SharedNode, base: str) -> str:
    """A shared node's description, in N-Triples."""
    known = ontology().nodes.get(node.path)
    properties = [(term("skos:altLabel"), literal(alias)) for alias in node.aliases]
    is_concept = node.kind in ("code", "keyword")
    properties += [
        (term("skos:exactMatch" if is_concept else "owl:sameAs"), f"<{link}>") for link in node.links
    ]
    if not known:
        properties += _generated(node, base)
    lines = known.triples.replace(ANY_BASE, base).split("\n") if known else []
    lines += [f"{iri(node.path, base)} {predicate} {object_} ." for predicate, object_ in properties]
    return "".join(f"{line}\n" for line in dict.fromkeys(lines) if line)


def _generated(node: SharedNode, base: str) -> Iterable[tuple[str, str]]:
    yield from ((term("rdf:type"), term(name)) for name in CLASSES[node.kind])
    yield term("rdfs:label"), literal(node.label)
    if node.kind in ("code", "keyword"):
        yield term("skos:prefLabel"), literal(node.label)
        yield term("skos:inScheme"), iri(node.parent, base)
        if node.parent == "id/code/language":
            yield term("rdf:type"), term("crm:E56_Language")
    elif node.kind == "place" and node.parent:
        yield term("crm:P89_falls_within"), iri(node.parent, base)
    elif node.kind == "collection" and node.english:
        yield term("skos:prefLabel"), literal(node.label, "zh-hant")
        yield term("skos:prefLabel"), literal(node.english, "en")
