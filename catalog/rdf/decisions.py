"""What staff have decided about shared nodes: merges, splits, kinds and outside links."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Literal

from reelgraph.catalog.rdf.nodes import Mention, SharedNode, resolve_node


@dataclass(frozen=True)
class Decision:
    action: Literal["merge", "split", "kind", "link"]
    node: str
    target: str = ""
    """The node merged into or split off, or the outside IRI that is linked."""
    label: str = ""
    """The label of the target, which keeps it when the records that spelled it so are gone."""
    kind: str = ""
    records: tuple[str, ...] = ()
    """The paths of the records that a split moves."""
    node_label: str = ""
    """What the node was called at the time, for the list of batches. A choice among namesakes has none."""

    @property
    def nodes(self) -> set[str]:
        return {self.node, self.target} if self.action in ("merge", "split") else {self.node}


class Authorities:
    """The decisions in force, oldest first."""

    def __init__(self, decisions: Iterable[Decision] = ()) -> None:
        self.decisions = tuple(decisions)
        self.merged: dict[str, str] = {}
        self.labels: dict[str, str] = {}
        self.kinds: dict[str, str] = {}
        self.links: dict[str, list[str]] = defaultdict(list)
        self._moves: dict[str, list[tuple[int, Decision]]] = defaultdict(list)
        for order, decision in enumerate(self.decisions):
            node, target = decision.node, decision.target
            if decision.action == "link":
                self.links[node].append(target)
                continue
            if decision.kind:
                self.kinds[target or node] = decision.kind
            if decision.action != "kind":
                self._moves[node].append((order, decision))
                self.labels[target] = decision.label
            if decision.action == "merge":
                self.merged[node] = target
                self.links[target] += self.links.pop(node, [])

    def follow(self, path: str, record: str = "") -> str:
        """The node that a name stands for now, in the record at the given path."""
        done = -1
        while True:
            for order, move in self._moves.get(path, ()):
                if order > done and (move.action == "merge" or record in move.records):
                    done, path = order, move.target
                    break
            else:
                return path

    def resolve_node(self, path: str, mentions: Sequence[Mention]) -> SharedNode:
        """The node that some mentions add up to, with what staff have decided of it."""
        kind, label = self.kinds.get(path, ""), self.labels.get(path, "")
        return resolve_node(path, mentions, kind, label, self.links.get(path, ()))

    def apply(self, mention: Mention, record: str) -> Mention:
        """A mention as the decisions leave it. A name that was moved lives on as an alias."""
        if mention.path not in self._moves and mention.parent not in self._moves:
            return mention
        path, parent = self.follow(mention.path, record), self.follow(mention.parent, record)
        if path == mention.path:
            return mention._replace(parent=parent)
        return Mention(path, mention.kind, name="", aliases=(mention.name, *mention.aliases), parent=parent)
