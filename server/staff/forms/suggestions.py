"""What a form offers for a name: open menus, and type-ahead that shows namesakes apart."""

from itertools import zip_longest
from typing import NamedTuple

from flask import Blueprint, Response, abort, g, jsonify, request

from reelgraph.catalog.authority.namesakes import families
from reelgraph.catalog.model.profile import AGENT_TYPES, Field, Group, Profile
from reelgraph.catalog.problem import Message
from reelgraph.catalog.rdf.nodes import KIND_LABELS, SharedNode, mention_of
from reelgraph.catalog.rdf.shapes import menu
from reelgraph.catalog.storage.ledger import Collection
from reelgraph.catalog.terms.folding import squeezed
from reelgraph.server.staff.forms.form_data import NAME_TYPES, FormData, node_named
from reelgraph.server.web.context import snapshot
from reelgraph.server.web.language import translate

blueprint = Blueprint("names", __name__)

MOST_SUGGESTED, MOST_ADDED = 10, 100
QUOTED = 40
"""So many characters of a title are quoted."""


class Name(NamedTuple):
    node: str
    label: str
    detail: str
    """What tells it from a namesake."""


@blueprint.get("/collections/<collection>/names")
def suggest(collection: Collection) -> Response:
    """Each name comes with what to type for it: in its own field, and in those of the places around it."""
    field = collection.profile.fields.get(request.args.get("field", ""))
    if not field or field.type not in NAME_TYPES:
        abort(404)
    group, sought = _group_of(collection.profile, field), squeezed(request.args.get("q", "")[:100])
    kinds = sorted(AGENT_TYPES) if field.type in AGENT_TYPES else [field.type]
    where = f"""kind IN ({", ".join("?" * len(kinds))}) AND instr(names, ?)
                ORDER BY instr(names, ?) > 0 DESC, instr(names, ?) > 0 DESC, records DESC, label LIMIT ?"""
    nodes = snapshot().nodes(where, *kinds, sought, f"\n{sought}\n", f"\n{sought}", 5 * MOST_SUGGESTED)
    spelled = [(node, texts) for node in nodes if sought and (texts := _spelling(group, field, node))]
    return jsonify(
        [
            described(node)._asdict() | {"texts": texts, "node": node.path * (node.path in _families())}
            for node, texts in spelled[:MOST_SUGGESTED]
        ]
    )


def described(node: SharedNode) -> Name:
    sql = """SELECT node.records, title, job FROM node LEFT JOIN appearance ON node = node.id
             LEFT JOIN record ON record.id = record WHERE path = ? LIMIT 1"""
    records, title, job = snapshot().index.execute(sql, (node.path,)).fetchone()
    aliases = "、".join(node.aliases[:3])
    facts = (
        KIND_LABELS.get(node.kind),
        "".join(place.label for place in reversed(_around(node))),
        job,
        aliases and Message("also {aliases}", aliases=aliases),
        Message("1 record") if records == 1 else Message("{count} records", count=records),
        title and Message('in "{title}"', title=title[:QUOTED] + "…" * (len(title) > QUOTED)),
    )
    return Name(node.path, node.label, " · ".join(translate(fact) for fact in facts if fact))


def namesakes_of(group: Group, row: FormData, field: Field, text: str) -> list[Name]:
    """The nodes that a name may stand for, if there are several. The one that it means by itself is first."""
    own = snapshot().authorities.follow(node_named(group, row, field, text))
    paths = sorted(_families().get(own, ()), key=lambda path: (path != own, path))
    return [described(node) if (node := snapshot().node(path)) else Name(path, text, "") for path in paths]


def open_menu(profile: Profile, field: Field) -> list[tuple[str, str]]:
    """The code table, and then what staff have added to it. Each is a text to type, and a gloss."""
    listed = {choice.zh: translate(choice) for choice in menu(profile, field.path)}
    roles = _roles(profile, field)
    where = f"""id IN (SELECT node FROM role WHERE role IN ({", ".join("?" * len(roles))}) AND records > 0)
                AND kind IN (?, 'code') ORDER BY records DESC, label LIMIT ?"""
    added = [node.label for node in snapshot().nodes(where, *roles, field.type, MOST_ADDED)]
    return [
        (text, gloss * (gloss != text))
        for text, gloss in (dict.fromkeys([*listed, *added], "") | listed).items()
    ]


def _roles(profile: Profile, field: Field) -> list[str]:
    """The roles under which the index files what a field names."""
    beside = _group_of(profile, field).leaves.get("role") if field.type in AGENT_TYPES else None
    texts = [choice.zh for choice in menu(profile, beside.path)] if beside else [field.kind]
    codes = (mention_of("code", text, beside.codes if beside else "role") for text in texts if text)
    return [f"{profile.name}.{field.path}", *(code.path for code in codes if code)]


def _families() -> dict[str, frozenset[str]]:
    if "families" not in g:
        g.families = families(snapshot().authorities)
    found: dict[str, frozenset[str]] = g.families
    return found


def _group_of(profile: Profile, field: Field) -> Group:
    holder = profile.fields.get(field.path.rpartition(".")[0])
    return holder if isinstance(holder, Group) else profile.record


def _around(node: SharedNode) -> list[SharedNode]:
    """The places that a place is in, nearest first."""
    around: list[SharedNode] = []
    while node.kind == "place" and (parent := snapshot().node(node.parent)) and parent not in around:
        around.append(node := parent)
    return around


def _spelling(group: Group, field: Field, node: SharedNode) -> dict[str, str] | None:
    """What to type, by field, so that this node or one of its namesakes is named; None if nothing would."""
    outer, fields = field, []
    while outer.within:
        fields.append(outer := group.fields[outer.within])
    row = FormData()
    for member, place in zip_longest(reversed(fields), reversed(_around(node))):
        if member:
            row.set(member.name, place.label if place else "")
    for text in (node.label, *node.aliases):
        named = snapshot().authorities.follow(node_named(group, row, field, text))
        if named in _families().get(node.path, {node.path}):
            return {name: row.first(name) for name in row.inputs} | {field.name: text}
    return None
