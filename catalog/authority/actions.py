"""Merging, splitting and linking shared nodes. Each decision is a batch, so it can be undone."""

import re
from collections.abc import Callable, Sequence

from reelgraph.catalog.catalog import Catalog
from reelgraph.catalog.model.profile import AGENT_TYPES
from reelgraph.catalog.problem import Message, Refused
from reelgraph.catalog.published import node_search
from reelgraph.catalog.published.snapshot import Snapshot
from reelgraph.catalog.rdf.decisions import Decision
from reelgraph.catalog.rdf.nodes import KIND_LABELS, SharedNode
from reelgraph.catalog.terms.naming import hashed_slug
from reelgraph.catalog.terms.ontology import ontology

KINDS = tuple(KIND_LABELS)
"""The kinds of node that staff decide on."""
_OUTSIDE = {
    r"(?:https?://(?:www\.|m\.)?wikidata\.org/(?:wiki|entity)/)?(Q\d+)": "http://www.wikidata.org/entity/{}",
    r"https?://(?:www\.)?viaf\.org/(?:[a-z-]+/)?viaf/(\d+)(?:[/#].*)?": "http://viaf.org/viaf/{}",
    r"https?://(?:www\.|sws\.)?geonames\.org/(\d+)(?:/.*)?": "https://sws.geonames.org/{}/",
}


def folder_of(node: SharedNode) -> str:
    """Nodes can be merged only within one folder: agents with agents, codes within their table."""
    return node.path.rpartition("/")[0]


def find(snapshot: Snapshot, name: str, like: SharedNode | None = None) -> SharedNode:
    """The node with this IRI, path, label or alias. An agent comes before a keyword of the same name."""
    if path := re.search(r"(?:^|/)(?:id|doc)/((?:agent|place|series|code)/[\w/-]+)", name):
        node = snapshot.node(snapshot.merged_into(f"id/{path[1]}") or f"id/{path[1]}")
        found = [node] if node else []
    else:
        found = node_search.called(snapshot, name)
    found = [node for node in found if node.kind in KINDS]
    preferences: tuple[Callable[[SharedNode], bool], ...] = (
        lambda node: like is not None and folder_of(node) == folder_of(like),
        lambda node: node.label == name or name in node.aliases,
        lambda node: node.kind not in ("keyword", "code"),
        lambda node: node.label == name,
    )
    for preferred in preferences:
        found = list(filter(preferred, found)) or found
    if not found:
        raise Refused(Message('No public record names "{name}". Look it up in the list of names.', name=name))
    if len(found) > 1:
        choices = ", ".join(f"{node.path} ({node.label})" for node in found)
        raise Refused(
            Message('"{name}" names several nodes. Give one of: {choices}.', name=name, choices=choices)
        )
    return found[0]


def merge(catalog: Catalog, name: str, into: str, author: str, wait: float | None = None) -> int:
    """Makes one name an alias of another, now and in later loads. Its IRI answers 301. Returns the batch."""

    def decide(snapshot: Snapshot) -> tuple[Decision, str]:
        target = find(snapshot, into)
        node = find(snapshot, name, like=target)
        target = find(snapshot, into, like=node)
        if node == target:
            raise Refused(Message('These are one node already: "{label}".', label=node.label))
        if folder_of(node) != folder_of(target):
            raise Refused(
                Message(
                    '"{one}" and "{other}" are different kinds of thing, and cannot be merged.',
                    one=node.label,
                    other=target.label,
                )
            )
        _refuse_if_fixed(snapshot, node)
        decision = Decision("merge", node.path, target=target.path, label=target.label, node_label=node.label)
        return decision, f"merge {node.label} → {target.label}"

    return _commit(catalog, decide, author, wait)


def split(
    catalog: Catalog,
    name: str,
    records: Sequence[str],
    author: str,
    label: str = "",
    kind: str = "",
    wait: float | None = None,
) -> int:
    """Gives a namesake its own node in the given records. With no records, corrects an agent's kind instead.

    A record is given as ``collection/key`` or as its IRI.
    """

    def decide(snapshot: Snapshot) -> tuple[Decision, str]:
        node = find(snapshot, name)
        if kind and not (node.kind in AGENT_TYPES and kind in AGENT_TYPES):
            raise Refused(
                Message(
                    '"{label}" is not a person or an organisation, so it has no kind to correct.',
                    label=node.label,
                )
            )
        if records:
            paths = tuple(sorted({_record_naming(snapshot, node, record) for record in records}))
            new = " ".join(filter(str.isprintable, label.split())) or node.label
            target = f"{folder_of(node)}/{hashed_slug(new, f'{node.path} {snapshot.batch}')}"
            decision = Decision(
                "split", node.path, target=target, label=new, kind=kind, records=paths, node_label=node.label
            )
            return decision, f"split {new} from {node.label}"
        if not kind or kind == node.kind:
            raise Refused(Message("Nothing would change. Choose the records to part off, or another kind."))
        if node.path in ontology().nodes:
            raise Refused(
                Message(
                    '"{label}" is described in the code tables, where its kind is fixed.', label=node.label
                )
            )
        return Decision("kind", node.path, kind=kind, node_label=node.label), f"kind of {node.label}: {kind}"

    return _commit(catalog, decide, author, wait)


def link(catalog: Catalog, name: str, outside: str, author: str, wait: float | None = None) -> int:
    """Records that a node is the same as one in Wikidata, VIAF or GeoNames."""
    matches = ((re.fullmatch(pattern, outside.strip(), re.ASCII), form) for pattern, form in _OUTSIDE.items())
    iri = next((form.format(match[1]) for match, form in matches if match), None)
    if not iri:
        raise Refused(
            Message(
                '"{iri}" is not a Wikidata, VIAF or GeoNames address. Give one such as https://www.wikidata.org/wiki/Q865.',
                iri=outside,
            )
        )

    def decide(snapshot: Snapshot) -> tuple[Decision, str]:
        node = find(snapshot, name)
        if iri in node.links:
            raise Refused(Message('"{label}" has that link already.', label=node.label))
        return Decision("link", node.path, iri, node_label=node.label), f"link {node.label} = {iri}"

    return _commit(catalog, decide, author, wait)


def _refuse_if_fixed(snapshot: Snapshot, node: SharedNode) -> None:
    """Refuses a node from a code table, or a code that a profile supplies (no record names it in a role)."""
    if node.path in ontology().pinned or not snapshot.roles(node.path):
        raise Refused(
            Message(
                '"{label}" is in a code table, and stays. Merge the other name into it.', label=node.label
            )
        )


def _record_naming(snapshot: Snapshot, node: SharedNode, given: str) -> str:
    collection, _, key = given.partition("/")
    record = snapshot.record(collection, key) or snapshot.record_at(given.removeprefix(snapshot.base))
    if not (record and record.id in snapshot.ids_naming(node.path)):
        raise Refused(
            Message(
                '"{record}" is not a public record that names "{label}". Give one as COLLECTION/KEY.',
                record=given,
                label=node.label,
            )
        )
    return record.path


def _commit(
    catalog: Catalog, decide: Callable[[Snapshot], tuple[Decision, str]], author: str, wait: float | None
) -> int:
    with catalog.writing(wait) as writer:
        with catalog.snapshot() as snapshot:
            decision, summary = decide(snapshot)
        with writer.changing() as ledger:
            batch = ledger.begin_batch("authority", author, "", summary)
            ledger.add_decision(batch, decision)
    return batch
