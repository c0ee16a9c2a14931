import io
import json
import zipfile

import pytest
import rdflib
from lxml import etree

from reelgraph.catalog.model.crosswalk import dublin_core
from reelgraph.catalog.problem import Refused
from reelgraph.exchange.exports import export

BASE = "http://localhost:8000/"
WHOLE = {"title": "片", "subject": "舞", "publisher": "典藏單位：某館", "format": "mp4", "rights": "CC0"}


def exported(catalog, collection, format, encoding="utf-8"):
    output = io.BytesIO()
    with catalog.snapshot() as snapshot:
        problems = export(snapshot, collection, format, output, encoding)
    return output.getvalue(), problems


def files(archive):
    with zipfile.ZipFile(io.BytesIO(archive)) as opened:
        return {name: opened.read(name) for name in opened.namelist()}


def lines(catalog, collection, union=False):
    """Every line of each record's Dublin Core, by the record's title."""
    with catalog.snapshot() as snapshot:
        elements = [dublin_core(r.profile, r.content, union=union) for r in snapshot.records_of(collection)]
    return {one["title"][0]: {name: "\n".join(values) for name, values in one.items()} for one in elements}


@pytest.mark.parametrize(("format", "parser"), [("ttl", "turtle"), ("jsonld", "json-ld"), ("rdf", "xml")])
@pytest.mark.parametrize("collection", [None, "shanhai"])
def test_the_rdf_formats_hold_the_same_triples(samples, collection, format, parser):
    expected = rdflib.Graph().parse(data=exported(samples, collection, "nt")[0], format="nt")
    found = rdflib.Graph().parse(data=exported(samples, collection, format)[0], format=parser)
    assert len(expected) > 100
    assert set(found) == set(expected)


def test_a_union_record_joins_the_values_that_the_archive_expects(samples, shared):
    archive, _ = exported(samples, None, "union")
    documents = {root.findtext(".//DigiArchiveID"): root for root in map(etree.XML, files(archive).values())}
    expected = json.loads((shared / "samples/expected-dc.json").read_text("utf-8"))
    assert len(expected) == 4
    for path, elements in expected.items():
        found = {one.tag.lower(): one.text for one in documents[path.partition("/")[2]].find("MetaDesc")}
        wanted = {name: "\n".join(values) for name, values in elements.items()}
        assert found == {"rights": "典藏單位：計算中心多媒體組"} | wanted


def test_a_union_record_links_back_and_says_where_it_belongs(samples):
    archive, problems = exported(samples, "sinica-events", "union")
    admin = etree.XML(files(archive)["sinica-events/2006-01-001.xml"]).find("AdminDesc")
    assert problems == []
    assert [element.tag for element in admin] == ["Project", "Catalog", "DigiArchiveID", "Hyperlink"]
    assert admin.findtext("Hyperlink") == f"{BASE}id/record/sinica-events/2006-01-001"
    assert [path.text for path in admin.find("Catalog")] == [
        "內容主題:影音:中央研究院活動影音光碟:知識饗宴:2006:001",
        "典藏機構與計畫:計算中心多媒體組:中央研究院活動影音光碟:知識饗宴:2006:001",
    ]


def test_media_and_pictures_are_links(catalog, load):
    far = {"key": "far", "media": "https://example.org/a b.mp4", "thumbnail": "https://example.org/a.jpg"}
    load("films", [WHOLE | far, WHOLE | {"key": "near", "media": "tapes/1.mp4", "series": "a:b"}])
    far, near = (
        etree.XML(files(exported(catalog, "films", "union")[0])[f"films/{k}.xml"]) for k in ("far", "near")
    )
    assert far.findtext(".//Multimedia") == "https://example.org/a%20b.mp4"
    assert far.findtext(".//ICON") == "https://example.org/a.jpg"
    assert near.findtext(".//Multimedia") == f"{BASE}media/films/near"
    assert [path.text for path in near.iter("Record")] == ["典藏機構與計畫:某館:films:a：b"]


def test_a_record_that_lacks_a_required_element_is_reported_and_left_out(catalog, load):
    load("films", [WHOLE | {"key": "whole"}, WHOLE | {"key": "../bare", "subject": "", "rights": ""}])
    archive, problems = exported(catalog, None, "union")
    assert list(files(archive)) == ["films/whole.xml"]
    assert [(p.severity, p.value, p.column) for p in problems] == [
        ("error", "../bare", "Subject"),
        ("error", "../bare", "Rights"),
    ]


def test_big5_loses_no_character(catalog, load, tmp_path):
    title = "許功蓋 堃𠀀简 の•‧～／￥€碁 <&#65;> é"
    load("films", [WHOLE | {"key": "a", "title": title}])
    archive, _ = exported(catalog, "films", "union", "big5")
    [document] = files(archive).values()
    assert "許功蓋 &#22531;&#131072;".encode("big5") in document
    assert len({document.decode(codec) for codec in ("big5", "cp950", "big5hkscs")}) == 1
    assert etree.XML(document).findtext(".//Title") == title
    (tmp_path / "union.zip").write_bytes(archive)
    load("back", tmp_path / "union.zip")
    assert list(lines(catalog, "back")) == [title]


@pytest.mark.parametrize(
    ("format", "encoding", "name"),
    [("union", "utf-8", "a.zip"), ("union", "big5", "a.zip"), ("oai_dc", "utf-8", "a.xml")],
)
@pytest.mark.parametrize("collection", ["sinica-events", "ntu-physics", "shanhai"])
def test_an_export_loads_back_on_dublin_core(
    samples, catalog, load, tmp_path, collection, format, encoding, name
):
    (tmp_path / name).write_bytes(exported(samples, collection, format, encoding)[0])
    report = load("back", tmp_path / name)
    before, after = lines(samples, collection, union=format == "union"), lines(catalog, "back")
    assert (report.refused, report.unknown_columns, set(after)) == (False, [], set(before))
    for title, elements in before.items():
        for element in elements.keys() & {"description", "identifier", "format", "rights", "source"}:
            assert set(elements[element].split()) <= set(after[title][element].split())


def test_the_oai_dc_export_is_a_valid_response_even_when_empty(samples, catalog, load, shared):
    schema = etree.XMLSchema(file=str(shared / "standards/xsd/oai-all.xsd"))
    load("films", [WHOLE | {"key": "a", "private": "yes"}])
    for source, records in ((samples, len(lines(samples, "shanhai"))), (catalog, 0)):
        document = etree.XML(exported(source, "shanhai" if records else "films", "oai_dc")[0])
        schema.assertValid(document)
        assert len(document.findall(".//{*}record")) == records


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (("nothing", "nt"), "no collection"),
        ((None, "marc"), "no format"),
        ((None, "ttl", "big5"), "Use utf-8"),
    ],
)
def test_what_cannot_be_exported_is_refused(samples, arguments, cause):
    with pytest.raises(Refused, match=cause):
        exported(samples, *arguments)
