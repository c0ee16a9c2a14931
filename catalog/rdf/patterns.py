"""The predicates that lead not to a value but to a small node that holds it, as CIDOC CRM has them."""

from collections.abc import Callable
from typing import TYPE_CHECKING, NamedTuple

from reelgraph.catalog.dates import span
from reelgraph.catalog.model.profile import SECONDS_TYPES, Field
from reelgraph.catalog.model.record import Value
from reelgraph.catalog.rdf.nodes import mention_of
from reelgraph.catalog.terms.namespaces import expand
from reelgraph.catalog.terms.ntriples import literal, term, typed

if TYPE_CHECKING:
    from reelgraph.catalog.rdf.lift import Lifting

TIME_ZONE = "+08:00"


class Said(NamedTuple):
    """The value that some statements are about."""

    field: Field
    value: Value
    term: str
    stem: str


def _small_node(lifting: "Lifting", said: Said, class_name: str, table: str) -> str:
    lifting.make(node := f"{said.stem}>", (expand(class_name),))
    if kind := said.field.kind and mention_of("code", said.field.kind, table):
        lifting.say(node, term("crm:P2_has_type"), lifting.use(kind, ""))
    return node


def _time_span(lifting: "Lifting", said: Said) -> str:
    node = f"{said.stem}-span>"
    if node not in lifting.made:
        lifting.make(node, (expand("crm:E52_Time-Span"),))
        lifting.say(node, term("rdfs:label"), literal(said.value.text))
        days = span(said.value.value)
        for name, day, time in (
            ("crm:P82a_begin_of_the_begin", days.first, "00:00:00"),
            ("crm:P82b_end_of_the_end", days.last, "23:59:59"),
        ):
            if day:
                lifting.say(node, term(name), typed(f"{day}T{time}{TIME_ZONE}", "dateTime"))
    return node


def _occasion(lifting: "Lifting", said: Said) -> str:
    node = _small_node(lifting, said, "crm:E7_Activity", "kind")
    lifting.say(node, term("crm:P4_has_time-span"), _time_span(lifting, said))
    return node


def _participation(lifting: "Lifting", said: Said) -> str:
    node = _small_node(lifting, said, "crm:E7_Activity", "role")
    lifting.say(node, term("crm:P14_carried_out_by"), said.term)
    return node


def _identifier(lifting: "Lifting", said: Said) -> str:
    if said.value.value == lifting.record.key and not said.field.kind:
        return ""
    node = _small_node(lifting, said, "crm:E42_Identifier", "kind")
    lifting.say(node, term("crm:P190_has_symbolic_content"), literal(said.value.value))
    return node


def _note(lifting: "Lifting", said: Said) -> str:
    node = _small_node(lifting, said, "crm:E33_Linguistic_Object", "kind")
    lifting.say(node, term("crm:P190_has_symbolic_content"), said.term)
    return node


def _dimension(lifting: "Lifting", said: Said) -> str:
    node = _small_node(lifting, said, "crm:E54_Dimension", "kind")
    lifting.say(node, term("crm:P90_has_value"), said.term)
    if said.field.type in SECONDS_TYPES:
        lifting.say(node, term("crm:P91_has_unit"), lifting.constant("id/code/unit/second"))
    return node


PATTERNS: dict[str, Callable[["Lifting", Said], str]] = {
    expand("crm:P4_has_time-span"): _time_span,
    expand("rg:when"): _time_span,
    expand("crm:P12i_was_present_at"): _occasion,
    expand("crm:P9_consists_of"): _participation,
    expand("crm:P1_is_identified_by"): _identifier,
    expand("crm:P67i_is_referred_to_by"): _note,
    expand("crm:P43_has_dimension"): _dimension,
}
DATED = frozenset(predicate for predicate, pattern in PATTERNS.items() if pattern in (_time_span, _occasion))
"""Those that need a date."""
