"""The same batches give the same graph and the same Dublin Core as in the release, byte for byte.

The graph may gain the triples of new terms.
"""

import re

import pytest

pytestmark = pytest.mark.slow

NEW_TERMS = ("restricted", "accessTerms")
PUBLIC_BATCHES = {
    "cultural-memory-bank.csv": ["--key", "mc_id", "--map", "caption=title", "--group-rows"],
    "latah-oral-histories.csv": ["--key", "objectid", "--skip-invalid"],
    "open-beelden.csv": [],
    "pbcore-collection.xml": ["--key", "pbcoreIdentifier", "--map", "pbcoreTitle=title"],
    "trove-oral-histories.csv": ["--key", "work_url", "--group-rows"],
}


def sorted_dump(installation, data):
    triples = installation.run(data, "export", "--format", "nt").split("\n")
    return sorted(triple for triple in triples if not any(f"/ns#{term}> " in triple for term in NEW_TERMS))


def dublin_core(installation, data):
    """The export in pieces of one record, without the times at which it was loaded and written."""
    exported = installation.run(data, "export", "--format", "oai_dc")
    return re.sub(r">[0-9TZ:-]+(</datestamp>|</responseDate>)", r">\1", exported).split("</record>")


def assert_same_output(release, tree, folder):
    for output in (sorted_dump, dublin_core):
        old = output(release, folder / "old")
        assert len(old) > 20
        assert output(tree, folder / "new") == old


def test_the_samples(release, tree, tmp_path):
    release.load_samples(tmp_path / "old")
    tree.load_samples(tmp_path / "new")
    assert_same_output(release, tree, tmp_path)


@pytest.mark.parametrize("name", PUBLIC_BATCHES)
def test_a_public_batch(shared, release, tree, tmp_path, name):
    load = [
        "load",
        "public",
        shared / "public-data" / name,
        "--profile",
        "dublin-core",
        *PUBLIC_BATCHES[name],
    ]
    release.run(tmp_path / "old", *load)
    tree.run(tmp_path / "new", *load)
    assert_same_output(release, tree, tmp_path)
