import pytest
from lxml import etree

from reelgraph.loaders.readers import rows_of_oai_record

NAMESPACES = (
    'xmlns:dc="http://purl.org/dc/elements/1.1/" xmlns:dcterms="http://purl.org/dc/terms/" '
    'xmlns:oai_dc="http://www.openarchives.org/OAI/2.0/oai_dc/" '
    'xmlns:olac="http://www.language-archives.org/OLAC/1.1/" '
    'xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#" '
    'xmlns:marcrel="http://www.loc.gov/loc.terms/relators/"'
)
OAI = 'xmlns="http://www.openarchives.org/OAI/2.0/"'


def dc(fields):
    return f"<oai_dc:dc {NAMESPACES}>{fields}</oai_dc:dc>"


def oai_record(key, title):
    metadata = dc(f"<dc:title>{title}</dc:title>")
    header = f"<header><identifier> {key} </identifier></header>"
    return f"<record {OAI}>{header}<metadata>{metadata}</metadata></record>"


def oai(body):
    return f"<OAI-PMH {OAI}><responseDate>2020</responseDate><request verb='x'>y</request>{body}</OAI-PMH>"


@pytest.mark.parametrize(
    ("fields", "pairs"),
    [
        ('<dc:title>甲</dc:title><dc:title xml:lang="en">a</dc:title>', [("title", "甲"), ("title@en", "a")]),
        ("<dcterms:isPartOf>a</dcterms:isPartOf><dc:date/>", [("isPartOf", "a"), ("date", "")]),
        ('<dc:language olac:code="ami">Amis</dc:language>', [("language", "ami")]),
        (
            '<dc:subject olac:code="tao"/><dc:subject olac:code="x">a</dc:subject>',
            [("subject", "tao"), ("subject", "a")],
        ),
        ('<dcvalue element="date" qualifier="issued">2020</dcvalue>', [("issued", "2020")]),
        ('<dcvalue element="title" qualifier="none" language="en_US">a</dcvalue>', [("title@en-US", "a")]),
        ('<dc:rights rdf:resource="urn:x"/>', [("rights", "urn:x")]),
        ("<dc:title>a <i>b</i><!-- x --> c<br/><![CDATA[&#1;<]]></dc:title>", [("title", "a b c\n&#1;<")]),
        ("<dc:title><i>a</i></dc:title>", [("title", "a")]),
        (
            "<dc:subject><rdf:Bag><rdf:li>a</rdf:li><rdf:li>b</rdf:li></rdf:Bag></dc:subject>",
            [("subject", "a"), ("subject", "b")],
        ),
        (
            "<subjects><subject>a</subject><subject>b</subject></subjects>",
            [("subject", "a"), ("subject", "b")],
        ),
        ("<dc:title>&#55360;&#56331;&#x2000B;&#60;</dc:title>", [("title", "𠀋𠀋<")]),
    ],
)
def test_elements_become_columns(desk, fields, pairs):
    assert desk.pairs(dc(f"<dc:identifier>1</dc:identifier>{fields}")) == [[("identifier", "1"), *pairs]]
    assert not desk.warnings


def test_agents_with_roles_are_participants(desk):
    (row,) = desk.rows(
        dc(
            '<dc:creator>甲</dc:creator><dc:contributor olac:code="speaker">乙</dc:contributor>'
            '<marcrel:IVE>丙</marcrel:IVE><dcvalue element="contributor" qualifier="author">丁</dcvalue>'
        )
    )
    assert (row.columns, row.cells) == (("creator",), ["甲"])
    assert {part.columns for part in row.parts["participants"]} == {("role", "name")}
    assert [part.cells for part in row.parts["participants"]] == [
        ["speaker", "乙"],
        ["ive", "丙"],
        ["author", "丁"],
    ]


def test_oai_response(desk):
    gone = '<record><header status="deleted"><identifier>oai:x:2</identifier></header></record>'
    more = "<resumptionToken>t</resumptionToken>"
    rows = desk.rows(oai(f"<ListRecords>{oai_record('oai:x:1', 'a')}{gone}{more}</ListRecords>"))
    assert [(row.number, row.key, row.deleted, list(row.cells)) for row in rows] == [
        (1, "oai:x:1", False, ["a"]),
        (2, "oai:x:2", True, []),
    ]
    assert "one page" in desk.warning.message


def test_harvested_record_with_comments():
    row = rows_of_oai_record(
        etree.fromstring(oai_record("k", "a<!-- x -->b</dc:title><!-- y --><dc:title>c")), "site", 7
    )
    assert (row.file, row.number, row.key, row.columns, row.cells) == (
        "site",
        7,
        "k",
        ("title",) * 2,
        ["ab", "c"],
    )


def test_oai_error_is_refused(desk):
    assert "badVerb (No such verb)" in desk.refusal(oai('<error code="badVerb">No such verb</error>')).message


def test_static_repository_gives_each_record_once(desk):
    lists = "".join(
        f'<ListRecords metadataPrefix="{name}">{oai_record("k", name)}</ListRecords>'
        for name in ("oai_dc", "olac")
    )
    text = (
        '<Repository xmlns="http://www.openarchives.org/OAI/2.0/static-repository">'
        f"<Identify><description><title>An archive</title></description></Identify>{lists}</Repository>"
    )
    assert desk.records(text) == [{"title": "oai_dc"}]
    assert "another metadata format" in desk.warning.message


def test_union_catalog_in_big5(desk):
    text = """<?xml version="1.0" encoding="Big5"?><DACatalog><AdminDesc>
        <Project Creator="山海" GenDate="2010">計畫</Project><Catalog><Record>內容主題:影音</Record></Catalog>
        <DigiArchiveID> 7 </DigiArchiveID><Hyperlink>h</Hyperlink><ICON>i</ICON><Multimedia>m</Multimedia>
        </AdminDesc><MetaDesc><Title>許功蓋𠀋</Title><Subject field="關鍵字">甲
        乙</Subject><Date field="日期"/></MetaDesc></DACatalog>"""
    (row,) = desk.rows(text.encode("cp950", "xmlcharrefreplace"))
    assert row.key == "7"
    assert list(zip(row.columns, row.cells, strict=True)) == [
        ("sourcesite", "山海"),
        ("classification", "內容主題:影音"),
        ("originalurl", "h"),
        ("thumbnail", "i"),
        ("media", "m"),
        ("Title", "許功蓋𠀋"),
        ("Subject", "關鍵字：甲"),
        ("Subject", "關鍵字：乙"),
        ("Date", ""),
    ]
    assert not desk.warnings


@pytest.mark.parametrize("count", [1, 2, 3500])
@pytest.mark.parametrize(
    ("wrapper", "record"),
    [
        ("<清單>{}</清單>", "<活動><id>1</id><講題>{}</講題></活動>"),
        (
            '<db date="2020"><table>{}</table></db>',
            '<row><field name="id">1</field><field name="講題">{}</field></row>',
        ),
        ("<export><title>All</title><records>{}</records></export>", '<film id="1"><講題>{}</講題></film>'),
        ("<films>{}</films>", '<film id="1" 講題="{}"/>'),
        ("<films>{}</films>", "<film><id>1</id><metadata>" + dc("<講題>{}</講題>") + "</metadata></film>"),
        ("<metadata>{}</metadata>", dc("<id>1</id><講題>{}</講題>")),
    ],
    ids=range(6),
)
def test_home_made_wrappers_of_any_length(desk, wrapper, record, count):
    title = "影" * 300
    assert desk.records(wrapper.format(record.format(title) * count)) == [{"id": "1", "講題": title}] * count
    assert not desk.warnings


def test_large_file_is_streamed(desk):
    path = desk.write("big.xml", oai(f"<ListRecords>{oai_record('k', 'x' * 2000) * 4000}</ListRecords>"))
    rows = desk.stream(path)
    next(rows)
    assert desk.shares[-1] < 0.6
    assert sum(1 for _ in rows) == 3999


def test_nested_elements_become_parts(desk):
    people = "<people><person><name>甲</name></person><person name='乙'/></people>"
    (row,) = desk.rows(f"<film><title>a</title>{people}<tape><id>t</id><date>d</date></tape></film>")
    assert {name: [part.cells for part in parts] for name, parts in row.parts.items()} == {
        "people": [["甲"], ["乙"]],
        "tape": [["t", "d"]],
    }


def test_unknown_elements_are_still_named(desk):
    assert desk.records("<a><b><foo>1</foo></b><b><foo>2</foo></b></a>")[0] == {"foo": "1"}
    assert desk.records("<a><c><foo>1</foo></c><b><id>2</id></b></a>") == [{"id": "2"}]
    assert "c (1)" in desk.warning.message


@pytest.mark.parametrize(
    ("declared", "codec"),
    [("Big5", "utf-8"), ("UTF-8", "cp950"), ("ISO-8859-1", "cp950"), ("UTF-16", "utf-8")],
)
def test_wrong_declaration_is_overruled_with_a_warning(desk, declared, codec):
    text = f'\n<?xml version="1.0" encoding="{declared}"?><a><title>台灣原住民詩歌之夜</title></a>'
    assert desk.records(text.encode(codec)) == [{"title": "台灣原住民詩歌之夜"}]
    assert desk.warning.file == "batch.csv"


def test_forbidden_characters_are_removed_with_a_warning(desk):
    assert desk.records("<a>\n<title>a\x0bb\0c&#x1F;</title></a>\x1a") == [{"title": "abc"}]
    assert "3, the first on line 2" in desk.warning.message


def test_entities_come_only_from_the_file_itself(desk):
    other = desk.write("other.txt", "from another file").as_uri()
    dtd = desk.write("other.dtd", '<!ENTITY e "from another file">').as_uri()
    body = "<a><title>&e;</title></a>"
    assert desk.records(f'<!DOCTYPE a [<!ENTITY e "own">]>{body}') == [{"title": "own"}]
    assert desk.records(f'<!DOCTYPE a SYSTEM "{dtd}"><a><title>t</title></a>') == [{"title": "t"}]
    assert "entity" in desk.refusal(f'<!DOCTYPE a [<!ENTITY e SYSTEM "{other}">]>{body}').message
    assert "entity" in desk.refusal(f'<!DOCTYPE a SYSTEM "{dtd}">{body}').message


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("<a>\n<title>x</a>", "line 2"),
        ("<a><title>R&D</title></a>", "&amp;"),
        ("<a><title>x&nbsp;y</title></a>", "nbsp"),
        ("<a>" * 1000 + "</a>" * 1000, "nested"),
        ("<a><id>1</id>" * 100 + "</a>" * 100, "nested"),
        ("<records/>", "no records"),
    ],
    ids=range(6),
)
def test_refusals(desk, text, said):
    assert said in desk.refusal(text, "batch.xml").message


def test_stray_text_does_not_hide_a_record(desk):
    assert desk.records("<all><one>x<title>a</title></one></all>") == [{"title": "a"}]
