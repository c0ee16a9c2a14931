"""Suggests shared nodes that may be one. Names are looked up by key, so no two are ever compared."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import combinations
from typing import NamedTuple

from reelgraph.catalog.authority.actions import KINDS, folder_of
from reelgraph.catalog.authority.namesakes import families
from reelgraph.catalog.problem import Message
from reelgraph.catalog.published import node_search
from reelgraph.catalog.published.snapshot import Snapshot
from reelgraph.catalog.rdf.nodes import SharedNode
from reelgraph.catalog.terms.folding import folded, squeezed
from reelgraph.catalog.terms.naming import HAS_HAN
from reelgraph.catalog.terms.ontology import ontology

CROWD = 12
"""A key shared by more names than this is too common to suggest that any two of them are the same."""
_NUMERAL = re.compile("[0-9〇一二三四五六七八九十]")
_LIFE_DATES = re.compile(r",\s*\d{4}\s*-\s*(\d{4})?\.?$")


class Suggestion(NamedTuple):
    node: SharedNode
    into: SharedNode
    """The node to keep: the one in a code table, or else the one that is used more."""
    reason: Message


def suggestions(snapshot: Snapshot, kinds: Sequence[str] = KINDS) -> list[Suggestion]:
    """The likeliest first. Namesakes that staff have split are left alone."""
    nodes = node_search.of_kinds(snapshot, kinds)
    uses = snapshot.uses()
    namesakes = families(snapshot.authorities)
    found: dict[frozenset[str], Suggestion] = {}
    for one, other, reason in _candidates(nodes):
        node, into = sorted((one, other), key=lambda node: (_is_listed(node), uses[node.path]))
        apart = into.path in namesakes.get(node.path, ())
        elsewhere = node.kind == "place" and node.parent and into.parent and node.parent != into.parent
        if not (apart or elsewhere or _is_listed(node)):
            found.setdefault(frozenset((node.path, into.path)), Suggestion(node, into, reason))
    return list(found.values())


def _is_listed(node: SharedNode) -> bool:
    return node.path in ontology().pinned


def _candidates(nodes: list[SharedNode]) -> Iterator[tuple[SharedNode, SharedNode, Message]]:
    Index = dict[tuple[str, str], list[SharedNode]]
    labels: Index = defaultdict(list)
    words: Index = defaultdict(list)
    gaps: Index = defaultdict(list)
    for node in nodes:
        folder, name = folder_of(node), squeezed(node.label)
        labels[folder, name].append(node)
        if not HAS_HAN.search(name):
            words[folder, " ".join(sorted(folded(_LIFE_DATES.sub("", node.label)).split()))].append(node)
        if len(name) >= 10:
            for gap in _without_one(name, "_"):
                gaps[folder, gap].append(node)
    yield from _sharing(labels, Message("the same but for the forms of characters, or punctuation"))
    for node in nodes:
        for alias in node.aliases:
            for other in labels.get((folder_of(node), squeezed(alias)), ())[:CROWD]:
                if other is not node:
                    yield node, other, Message("one is an alias of the other")
    yield from _sharing(words, Message("the same words"))
    for node in nodes:
        for shorter in _shorter_forms(squeezed(node.label)):
            for other in labels.get((folder_of(node), shorter), ())[:CROWD]:
                yield node, other, Message("one character more")
    yield from _sharing(gaps, Message("one character differs"))


def _shorter_forms(name: str) -> Iterator[str]:
    """The name less one character, if it is long enough for that to be a slip."""
    shortest = 5 if HAS_HAN.search(name) else 9
    if len(name) >= shortest:
        yield from _without_one(name, "")


def _without_one(name: str, gap: str) -> Iterator[str]:
    """The name with each character in turn left out. Numerals stay: 第一 is not a slip for 第二."""
    return (name[:n] + gap + name[n + 1 :] for n, char in enumerate(name[:60]) if not _NUMERAL.match(char))


def _sharing(
    index: dict[tuple[str, str], list[SharedNode]], reason: Message
) -> Iterator[tuple[SharedNode, SharedNode, Message]]:
    for (_, key), nodes in index.items():
        if key and len(nodes) <= CROWD:
            yield from ((one, other, reason) for one, other in combinations(nodes, 2))
