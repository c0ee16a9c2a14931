"""The shared nodes that have several names: aliases, English labels, and names that staff have merged."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import orjson

from reelgraph.catalog.model.profile import AGENT_TYPES
from reelgraph.catalog.published.snapshot import Snapshot
from reelgraph.catalog.search.cache import remembered
from reelgraph.catalog.search.words import Word
from reelgraph.catalog.terms.folding import folded, squeezed

LONGEST_NAME = 8
"""In words."""


class AliasMatch(NamedTuple):
    """A node that some words of a query name."""

    node: int
    words: range
    anywhere: list[Word]
    """Its label, if it is a proper name: that is sought in any text."""
    where_named: list[Word]
    """Its other names. A short alias is part of many words, so these count only in records that name the node."""


def alias_matches(snapshot: Snapshot, words: Sequence[Word]) -> Iterator[AliasMatch]:
    nodes = _nodes_by_name(snapshot)
    for start in range(len(words)):
        for end in range(start + 1, min(start + LONGEST_NAME, len(words)) + 1):
            typed = " ".join(word.text for word in words[start:end])
            named = {found for key in _keys(typed) for found in nodes.get(key, ())}
            for node, is_proper, names in named:
                others = [Word(name) for name in names if squeezed(name) not in ("", squeezed(typed))]
                label = [word for word in others if is_proper and word.text == names[0]]
                yield AliasMatch(
                    node=node,
                    words=range(start, end),
                    anywhere=label,
                    where_named=[word for word in others if word not in label],
                )


def _keys(name: str) -> set[str]:
    """Lee Yuan-tseh is also Yuan Tseh Lee and Lee Yuantseh."""
    return {squeezed(name), "".join(sorted(folded(name).split()))} - {""}


@remembered(2)
def _nodes_by_name(snapshot: Snapshot) -> dict[str, list[tuple[int, bool, tuple[str, ...]]]]:
    sql = """SELECT id, kind, label, english, aliases FROM public_node
             WHERE (aliases != '[]' OR english != '') AND records > 0"""
    nodes: dict[str, list[tuple[int, bool, tuple[str, ...]]]] = {}
    for node, kind, label, english, aliases in snapshot._index.execute(sql):
        names = tuple(dict.fromkeys(filter(None, (label, english, *orjson.loads(aliases)))))
        for key in {key for name in names for key in _keys(name)}:
            nodes.setdefault(key, []).append((node, kind in AGENT_TYPES or kind == "place", names))
    return nodes
