from collections import defaultdict

from reelgraph.catalog.model.profile_file import built_in, built_in_names
from reelgraph.catalog.rdf.vocabulary import terms
from reelgraph.catalog.terms.namespaces import expand

BASE = "https://archive.example.org/data/"


def labels():
    found = defaultdict(dict)
    for subject, predicate, object_ in terms(BASE, map(built_in, built_in_names())):
        languages = found[subject.value.removeprefix(BASE)]
        if predicate.value == expand("rdfs:label"):
            languages[object_.language] = object_.value
    return found


def test_every_term_is_under_the_base_and_labelled_in_both_languages():
    found = labels()
    assert all(
        name.startswith("ns") and languages.keys() == {"zh-hant", "en"} for name, languages in found.items()
    )
    assert found["ns#sinica-events.session"] == {"zh-hant": "場次", "en": "Session"}
    assert found["ns#taiwan-film.Record"]["en"] == "Taiwan social and cultural film archive"


def test_only_what_can_be_published_is_listed():
    names = {name.removeprefix("ns#") for name in labels()}
    assert "sinica-events.place" in names  # It holds 其他, which makes no place.
    assert not names & {"sinica-events.title", "taiwan-film.storage-tape_location", "ntu-physics.arranged_on"}
