"""The dataset and its collections in VoID and DCAT, with the counts that the index keeps."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from pyoxigraph import Literal, NamedNode, Triple

from reelgraph.catalog.problem import Words
from reelgraph.catalog.published.snapshot import Snapshot
from reelgraph.catalog.rdf.nodes import CLASSES
from reelgraph.catalog.settings import Settings
from reelgraph.catalog.sparql.dataset import DATASET
from reelgraph.catalog.storage.ledger import Collection
from reelgraph.catalog.terms.namespaces import STANDARD, expand
from reelgraph.exchange.oai.items import last_published

WHOLE_DUMP = "dumps/all.nt.gz"
ABOUT = Words(
    "Records of audiovisual archives in FRBRoo, CIDOC CRM and DC Terms. Each record states its own rights.",
    "以 FRBRoo、CIDOC CRM 與 DC Terms 描述的影音典藏紀錄。權利聲明見各筆紀錄。",
)
VOCABULARIES = ("crm", "frbroo", "dcterms", "skos", "rdfs")
COUNTED_KINDS = ("person", "organisation", "place", "series")
FORMATS = ("N-Triples", "Turtle", "RDF_XML", "JSON-LD")
MEDIA_TYPES = "https://www.iana.org/assignments/media-types/"

Said = dict[str, object]
"""Objects by predicate. A string is an IRI or a prefixed name, and a list is several objects."""


class Holding(NamedTuple):
    collection: Collection
    records: int
    triples: int
    """Those of its records, without the shared nodes that its dump also has."""

    @property
    def dump(self) -> str:
        return f"dumps/collection/{self.collection.name}.nt.gz"


def holdings(snapshot: Snapshot) -> list[Holding]:
    triples = dict(snapshot.index.execute("SELECT collection, sum(triples) FROM tally GROUP BY 1"))
    return [
        Holding(snapshot.collections[name], count, triples[name]) for name, count in snapshot.counts.items()
    ]


def describe(snapshot: Snapshot, settings: Settings, document: str) -> list[Triple]:
    """``document`` is the path of the document that will hold the triples."""
    base, held = snapshot.base, holdings(snapshot)
    described = {
        document: {
            "rdf:type": "void:DatasetDescription",
            "dcterms:title": Literal(f"{settings.site_name}: VoID and DCAT"),
            "foaf:primaryTopic": DATASET,
        },
        **_whole(snapshot, settings, held),
        **_services(settings, held),
    }
    for holding in held:
        described |= _part(snapshot, holding)
    return [
        Triple(_node(subject, base), _node(predicate, base), term)
        for subject, said in described.items()
        for predicate, objects in said.items()
        for term in _terms(objects, base)
    ]


def _whole(snapshot: Snapshot, settings: Settings, held: list[Holding]) -> dict[str, Said]:
    sql = "SELECT count(*) FROM node WHERE kind = ?"
    counts = {kind: snapshot.index.execute(sql, (kind,)).fetchone()[0] for kind in COUNTED_KINDS}
    partitions: dict[str, Said] = {
        f"{DATASET}#class-{kind}": {"void:class": CLASSES[kind][0], "void:entities": count}
        for kind, count in counts.items()
        if count
    }
    whole: Said = {
        "rdf:type": ["void:Dataset", "dcat:Dataset"],
        "dcterms:title": Literal(settings.site_name),
        "dcterms:description": ABOUT,
        "dcterms:publisher": f"{DATASET}#publisher",
        "dcterms:modified": Literal(last_published(snapshot)[:10], datatype=NamedNode(expand("xsd:date"))),
        "foaf:homepage": "",
        "dcat:landingPage": "doc/dataset.html",
        "void:sparqlEndpoint": "sparql",
        "void:dataDump": WHOLE_DUMP,
        "void:feature": [f"http://www.w3.org/ns/formats/{name}" for name in FORMATS],
        "void:vocabulary": [*(STANDARD[prefix].removesuffix("#") for prefix in VOCABULARIES), "ns"],
        "void:triples": snapshot.published.triples,
        **_records(snapshot, "id/record/", sum(holding.records for holding in held)),
        "void:subset": [_name(holding) for holding in held],
        "void:classPartition": list(partitions),
        "dcat:distribution": f"{DATASET}#dump",
    }
    return {DATASET: whole, **partitions, f"{DATASET}#dump": _distribution(WHOLE_DUMP)}


def _records(snapshot: Snapshot, folder: str, count: int) -> Said:
    """The entities that are counted are records, without the nodes that hang from them."""
    pattern = re.sub(r"[.\[\]]", r"\\\g<0>", snapshot.base + folder)
    return {"void:uriRegexPattern": Literal(f"^{pattern}[^#]+$"), "void:entities": count}


def _part(snapshot: Snapshot, holding: Holding) -> dict[str, Said]:
    collection, name = holding.collection, _name(holding)
    return {
        name: {
            "rdf:type": ["void:Dataset", "dcat:Dataset"],
            "dcterms:title": collection.title,
            "dcterms:description": collection.profile.description,
            "dcterms:publisher": f"{DATASET}#publisher",
            "foaf:primaryTopic": f"id/collection/{collection.name}",
            "dcat:landingPage": f"doc/collection/{collection.name}.html",
            "void:exampleResource": [record.path for record in snapshot.records_of(collection.name, 1)],
            "void:dataDump": holding.dump,
            **_records(snapshot, f"id/record/{collection.name}/", holding.records),
            "void:subset": f"{name}.records",
            "dcat:distribution": f"{name}.dump",
        },
        f"{name}.records": {
            "rdf:type": "void:Dataset",
            "dcterms:description": Words(
                "The records, without the shared nodes.", "紀錄本身，不含共用節點。"
            ),
            "void:triples": holding.triples,
        },
        f"{name}.dump": _distribution(holding.dump),
    }


def _services(settings: Settings, held: list[Holding]) -> dict[str, Said]:
    standards = {
        "sparql": ("SPARQL", "https://www.w3.org/TR/sparql11-protocol/"),
        "oai": ("OAI-PMH", "http://www.openarchives.org/OAI/openarchivesprotocol.html"),
    }
    services: dict[str, Said] = {
        f"{DATASET}#{path}": {
            "rdf:type": "dcat:DataService",
            "dcterms:title": Literal(title),
            "dcterms:conformsTo": standard,
            "dcat:endpointURL": path,
            "dcat:servesDataset": DATASET,
        }
        for path, (title, standard) in standards.items()
    }
    catalog: Said = {
        "rdf:type": "dcat:Catalog",
        "dcterms:title": Literal(settings.site_name),
        "dcterms:description": ABOUT,
        "dcterms:publisher": f"{DATASET}#publisher",
        "dcat:dataset": [DATASET, *map(_name, held)],
        "dcat:service": list(services),
    }
    publisher: Said = {"rdf:type": "foaf:Agent", "foaf:name": Literal(settings.site_name)}
    return {f"{DATASET}#catalog": catalog, f"{DATASET}#publisher": publisher, **services}


def _distribution(dump: str) -> Said:
    return {
        "rdf:type": "dcat:Distribution",
        "dcat:accessURL": dump,
        "dcat:downloadURL": dump,
        "dcat:mediaType": f"{MEDIA_TYPES}application/n-triples",
        "dcat:compressFormat": f"{MEDIA_TYPES}application/gzip",
    }


def _name(holding: Holding) -> str:
    return f"{DATASET}#collection-{holding.collection.name}"


def _terms(value: object, base: str) -> Iterator[NamedNode | Literal]:
    match value:
        case list():
            yield from (term for each in value for term in _terms(each, base))
        case Words() if value != value.zh:
            yield from (Literal(value.zh, language="zh-hant"), Literal(str(value), language="en"))
        case Words() | int():
            yield Literal(value)
        case str():
            yield _node(value, base)
        case Literal():
            yield value


def _node(name: str, base: str) -> NamedNode:
    if "://" in name:
        return NamedNode(name)
    return NamedNode(expand(name) if ":" in name else base + name)
