"""Reelgraph's own terms, as ``/ns`` serves them: those of ``terms.ttl``, and those that profiles declare."""

from collections.abc import Iterable, Iterator

from pyoxigraph import Literal, NamedNode, RdfFormat, Triple, parse

from reelgraph.catalog.model.profile import AGENT_TYPES, NODE_TYPES, Field, Group, Profile
from reelgraph.catalog.problem import Label
from reelgraph.catalog.terms.namespaces import expand
from reelgraph.catalog.terms.ontology import TERMS, ontology

_KEPT_AS_TEXT = AGENT_TYPES | {"place", "series", "date"}
"""The types in which a value may name nothing, as 不詳 does. The field's own property then holds its text."""
_ALWAYS_READ = NODE_TYPES | {"text", "url", "flag", "timecode", "part"}
"""In a generic profile, a value of any other type that cannot be read is kept as text too."""


def terms(base: str, profiles: Iterable[Profile]) -> list[Triple]:
    triples = [quad.triple for quad in parse(ontology().sources[TERMS], RdfFormat.TURTLE, base_iri=base)]
    for profile in {profile.name: profile for profile in profiles}.values():
        record = NamedNode(f"{base}ns#{profile.name}.Record")
        triples += _declared(record, "rdfs:Class", profile.label, profile.description, base)
        triples += (
            Triple(record, _term("rdfs:subClassOf"), NamedNode(name))
            for name in profile.record.classes
            if ":" in name
        )
        for field in profile.fields.values():
            if _is_published(profile, field):
                node = NamedNode(base + field.own_property)
                triples += _declared(node, "rdf:Property", field.label, _comment(profile, field), base)
    return triples


def _is_stated(field: Field) -> bool:
    return any(statement.predicate == field.own_property for statement in field.statements)


def _is_published(profile: Profile, field: Field) -> bool:
    """Whether a field's own property can be in the public graph."""
    holders = [member for path, member in profile.fields.items() if f"{field.path}.".startswith(f"{path}.")]
    if any(holder.visibility == "staff" for holder in holders):
        return False
    if isinstance(field, Group):
        return _is_stated(field)
    return (
        _is_stated(field)
        or field.type in _KEPT_AS_TEXT
        or (profile.generic and field.type not in _ALWAYS_READ)
    )


def _comment(profile: Profile, field: Field) -> Label:
    en, zh = f"The field {field.path} of {profile.label}", f"「{profile.label.zh}」的{field.label.zh}欄位"
    if _is_stated(field):
        return Label(f"{en}.", f"{zh}。")
    return Label(
        f"{en}, as typed, where it names nothing or cannot be read.", f"{zh}中，不詳或無法解讀的原文。"
    )


def _declared(node: NamedNode, kind: str, label: Label, comment: Label, base: str) -> Iterator[Triple]:
    yield Triple(node, _term("rdf:type"), _term(kind))
    yield Triple(node, _term("rdfs:isDefinedBy"), NamedNode(f"{base}ns"))
    for name, both in (("rdfs:label", label), ("rdfs:comment", comment)):
        for text, language in ((both.zh, "zh-hant"), (str(both), "en")):
            if text:
                yield Triple(node, _term(name), Literal(text, language=language))


def _term(name: str) -> NamedNode:
    return NamedNode(expand(name))
