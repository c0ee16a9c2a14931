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
    from reelgraph.catalog.rdf.lift import RecordLift

TIME_ZONE = "+08:00"


class ValueContext(NamedTuple):
    """The value that some statements are about."""

    field: Field
    value: Value
    term: str
    stem: str


def _small_node(lift: "RecordLift", context: ValueContext, class_name: str, table: str) -> str:
    lift.make(node := f"{context.stem}>", (expand(class_name),))
    if kind := context.field.kind and mention_of("code", context.field.kind, table):
        lift.add(node, term("crm:P2_has_type"), lift.use(kind, ""))
    return node


def _time_span(lift: "RecordLift", context: ValueContext) -> str:
    node = f"{context.stem}-span>"
    if node not in lift.made:
        lift.make(node, (expand("crm:E52_Time-Span"),))
        lift.add(node, term("rdfs:label"), literal(context.value.text))
        days = span(context.value.value)
        for name, day, time in (
            ("crm:P82a_begin_of_the_begin", days.first, "00:00:00"),
            ("crm:P82b_end_of_the_end", days.last, "23:59:59"),
        ):
            if day:
                lift.add(node, term(name), typed(f"{day}T{time}{TIME_ZONE}", "dateTime"))
    return node


def _occasion(lift: "RecordLift", context: ValueContext) -> str:
    node = _small_node(lift, context, "crm:E7_Activity", "kind")
    lift.add(node, term("crm:P4_has_time-span"), _time_span(lift, context))
    return node


def _participation(lift: "RecordLift", context: ValueContext) -> str:
    node = _small_node(lift, context, "crm:E7_Activity", "role")
    lift.add(node, term("crm:P14_carried_out_by"), context.term)
    return node


def _identifier(lift: "RecordLift", context: ValueContext) -> str:
    if context.value.value == lift.record.key and not context.field.kind:
        return ""
    node = _small_node(lift, context, "crm:E42_Identifier", "kind")
    lift.add(node, term("crm:P190_has_symbolic_content"), literal(context.value.value))
    return node


def _note(lift: "RecordLift", context: ValueContext) -> str:
    node = _small_node(lift, context, "crm:E33_Linguistic_Object", "kind")
    lift.add(node, term("crm:P190_has_symbolic_content"), context.term)
    return node


def _dimension(lift: "RecordLift", context: ValueContext) -> str:
    node = _small_node(lift, context, "crm:E54_Dimension", "kind")
    lift.add(node, term("crm:P90_has_value"), context.term)
    if context.field.type in SECONDS_TYPES:
        lift.add(node, term("crm:P91_has_unit"), lift.constant("id/code/unit/second"))
    return node


PATTERNS: dict[str, Callable[["RecordLift", ValueContext], str]] = {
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
