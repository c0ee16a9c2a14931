import json

from lxml import etree

from reelgraph.catalog.model.crosswalk import dublin_core, oai_dc

UNION_REQUIRES = {"identifier", "title", "subject", "publisher", "format", "rights"}


def records(catalog, *collections):
    with catalog.snapshot() as snapshot:
        names = collections or snapshot.counts
        return {f"{name}/{record.key}": record for name in names for record in snapshot.records_of(name)}


def dc(catalog, name, **options):
    record = records(catalog)[name]
    return dublin_core(record.profile, record.content, **options)


def test_the_specifications_examples_give_their_expected_dublin_core(samples, shared):
    expected = json.loads((shared / "samples/expected-dc.json").read_text("utf-8"))
    assert len(expected) == 4
    assert {name: dc(samples, name) for name in expected} == expected


def test_every_sample_is_valid_oai_dc(samples, shared):
    schema = etree.XMLSchema(file=shared / "standards/xsd/oai-all.xsd")
    found = records(samples)
    assert len(found) >= 10
    for record in found.values():
        schema.assertValid(oai_dc(record.profile, record.content))


def test_the_archives_give_all_that_the_union_catalog_requires(samples):
    for name in records(samples, "sinica-events", "ntu-physics", "shanhai", "taiwan-film"):
        assert dc(samples, name, union=True).keys() >= UNION_REQUIRES, name
    assert "rights" not in dc(samples, "sinica-events/2006-01-001")
    assert dc(samples, "sinica-events/2006-01-001", union=True)["rights"] == ["典藏單位：計算中心多媒體組"]


def test_an_empty_field_gives_no_label(samples):
    assert dc(samples, "sinica-events/2007-08-001")["subject"] == ["活動類別：其他。"]
    recital = dc(samples, "sinica-events/2007-05-001")
    assert recital["subject"] == ["演奏者：蘇顯達。活動類別：院區開放。"]
    assert recital["description"][0].endswith("包含影音光碟編號：2007-05-001-01、2007-05-001-02。")


def test_minutes_and_seconds_are_exported_as_such(load, catalog):
    load("ntu-physics", [{"A01": "N1", "A03": "實驗", "A06": "75:30", "A08": "MPEG", "B03": "庫房"}])
    exported = dc(catalog, "ntu-physics/N1")
    assert exported["format"] == ["長度（分：秒）：75:30", "audio/mpeg"]
    assert "庫房" not in str(exported)
