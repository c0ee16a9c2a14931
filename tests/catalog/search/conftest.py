import pytest

from reelgraph.catalog.dates import span
from reelgraph.catalog.search.request import Search, SearchCondition
from reelgraph.catalog.search.results import find, rows


@pytest.fixture
def search():
    """The results of a search. A condition is (field, text, operator); a date field's text is in EDTF."""

    def search(catalog, text="", *conditions, sort="relevance", staff=(), **filters):
        def condition(field, text, operator="and"):
            return SearchCondition(field, text, operator, span(text) if field.endswith("date") else None)

        asked = Search(
            text,
            tuple(condition(*each) for each in conditions),
            tuple(filters.items()),
            sort,
            frozenset(staff),
        )
        with catalog.snapshot() as snapshot:
            return find(snapshot, asked)

    return search


@pytest.fixture
def keys(search):
    """The keys of the records that a search finds, in order."""

    def keys(catalog, *arguments, **options):
        results = search(catalog, *arguments, **options)
        with catalog.snapshot() as snapshot:
            return [row.key for row in rows(snapshot, results.ids)]

    return keys
