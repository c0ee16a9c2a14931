"""What ``ontology/`` knows before any record is loaded: terms, code tables, and some agents and places."""

from collections import defaultdict
from dataclasses import dataclass
from functools import cache, lru_cache
from importlib.resources import files

from pyoxigraph import Literal, NamedNode, RdfFormat, Triple, parse

from reelgraph.catalog.terms.namespaces import expand
from reelgraph.catalog.terms.naming import fold, fold_tai

TERMS = "terms.ttl"
ANY_BASE = "https://base.invalid/"
"""Stands in for the base URI wherever the real one makes no difference."""

_KINDS = {
    "crm:E21_Person": "person",
    "crm:E74_Group": "organisation",
    "prov:SoftwareAgent": "agent",
    "crm:E53_Place": "place",
    "skos:ConceptScheme": "table",
}


@dataclass(frozen=True)
class Known:
    path: str
    kind: str
    label: str
    english: str
    aliases: tuple[str, ...]
    notation: str
    tables: tuple[str, ...]
    parent: str
    match: str
    """The same thing in an outside vocabulary, such as a DCMI type or a media type."""
    triples: str
    """Its description in N-Triples, under ``ANY_BASE``."""

    @property
    def pinned(self) -> bool:
        """Code tables and their members are published whether or not a record uses them."""
        return bool(self.tables) or self.kind == "table"


class Ontology:
    def __init__(self, sources: dict[str, str]) -> None:
        self.sources = sources
        terms = parse(sources[TERMS], RdfFormat.TURTLE, base_iri=ANY_BASE)
        self.terms = {quad.subject.value.removeprefix(ANY_BASE) for quad in terms}
        described: dict[str, list[Triple]] = defaultdict(list)
        for name, turtle in sources.items():
            if name == TERMS:
                continue
            for quad in parse(turtle, RdfFormat.TURTLE, base_iri=ANY_BASE):
                described[quad.subject.value.removeprefix(ANY_BASE)].append(quad.triple)
        self.nodes = {path: _known(path, triples) for path, triples in described.items()}
        self.pinned = {path: None for path, known in self.nodes.items() if known.pinned}.keys()
        """The paths of the nodes that are always published, in the order of their files."""
        self.tables: dict[str, list[Known]] = defaultdict(list)
        self._names: dict[tuple[str, str], Known] = {}
        for known in self.nodes.values():
            for table in known.tables:
                self.tables[table].append(known)
            folder, _, name = known.path.rpartition("/")
            # An English label such as "Secretariat" names a code, but is too general to name an agent.
            others = (known.english, known.notation, name) if known.kind == "code" else ()
            for spelling in filter(None, (known.label, *known.aliases, *others)):
                self._names.setdefault((folder, fold_tai(fold(spelling))), known)
        self.tables = dict(self.tables)

    def named(self, folder: str, folded: str) -> Known | None:
        return self._names.get((folder, fold_tai(folded)))

    def code(self, table: str, text: str) -> Known | None:
        """The listed code that a label, alias or notation stands for."""
        return self.named(f"id/code/{table}", _folded(text))


_folded = lru_cache(maxsize=4096)(fold)


@cache
def ontology() -> Ontology:
    entries = sorted(files("reelgraph.ontology").iterdir(), key=lambda entry: entry.name)
    return Ontology(
        {entry.name: entry.read_text("utf-8") for entry in entries if entry.name.endswith(".ttl")}
    )


def _known(path: str, triples: list[Triple]) -> Known:
    def objects(name: str, language: str | None = None) -> list[str]:
        predicate = expand(name)
        found = (triple.object for triple in triples if triple.predicate.value == predicate)
        return [
            term.value.removeprefix(ANY_BASE)
            for term in found
            if isinstance(term, NamedNode)
            or (isinstance(term, Literal) and language in (None, term.language))
        ]

    def first(name: str, language: str | None = None) -> str:
        return next(iter(objects(name, language)), "")

    classes = objects("rdf:type")
    kind = next((kind for name, kind in _KINDS.items() if expand(name) in classes), "code")
    label = first("skos:prefLabel", "zh-hant")
    tables = tuple(table.removeprefix("id/code/") for table in objects("skos:inScheme"))
    # The files leave out rdfs:label and the classes that every code has, so they are added here.
    node = NamedNode(ANY_BASE + path)
    implied = [Triple(node, NamedNode(expand("rdfs:label")), Literal(label))]
    if kind == "code":
        rdf_type = NamedNode(expand("rdf:type"))
        implied += [
            Triple(node, rdf_type, NamedNode(expand(name))) for name in ("skos:Concept", "crm:E55_Type")
        ]
    return Known(
        path=path,
        kind=kind,
        label=label,
        english=first("skos:prefLabel", "en"),
        aliases=tuple(objects("skos:altLabel")),
        notation=first("skos:notation"),
        tables=tables,
        parent=first("crm:P89_falls_within") or first("skos:broader"),
        match=first("skos:exactMatch") or first("skos:broadMatch"),
        triples="".join(f"{triple} .\n" for triple in (*implied, *triples)),
    )
