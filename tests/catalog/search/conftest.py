import pytest

from reelgraph.catalog.admin.staff_index import staff_index
from reelgraph.catalog.dates import span
from reelgraph.catalog.search.request import Search, SearchCondition
from reelgraph.catalog.search.results import find


def asked(text="", *conditions, sort="relevance", **filters):
    """A condition is (field, text, operator); a date field's text is in EDTF."""

    def condition(field, text, operator="and"):
        return SearchCondition(field, text, operator, span(text) if field.endswith("date") else None)

    return Search(text, tuple(condition(*each) for each in conditions), tuple(filters.items()), sort)


@pytest.fixture
def search():
    """The results of a public search."""

    def search(catalog, *arguments, **options):
        with catalog.snapshot() as snapshot:
            return find(snapshot, asked(*arguments, **options))

    return search


@pytest.fixture
def keys(search):
    """The keys of the records that a search finds, in order: for the public, or for some collections' staff."""

    def keys(catalog, *arguments, staff=(), **options):
        with staff_index(catalog, staff) as index:
            ids = (
                index.find(asked(*arguments, **options))
                if staff
                else search(catalog, *arguments, **options).ids
            )
            return [row.key for row in index.rows(ids)]

    return keys
