import pytest

from reelgraph.catalog.terms.namespaces import prefixes


@pytest.fixture
def select(catalog):
    """The sorted rows of a query, as text, on `catalog` or on the one given as `on`."""

    def select(query, on=catalog):
        with on.snapshot() as snapshot:
            solutions = snapshot.store.query(query, base_iri=snapshot.base, prefixes=prefixes(snapshot.base))
            return sorted(
                tuple(term.value.removeprefix(snapshot.base) if term else "" for term in row)
                for row in solutions
            )

    return select


@pytest.fixture
def triples():
    """The whole public graph of a catalog, in N-Triples."""

    def triples(catalog):
        with catalog.snapshot() as snapshot:
            return {str(quad.triple) for quad in snapshot.store}

    return triples
