import pytest

from reelgraph.catalog.terms.licences import licence

CC = "http://creativecommons.org/"


@pytest.mark.parametrize(
    ("text", "iri"),
    [
        ("https://creativecommons.org/licenses/by-sa/4.0/deed.zh-hant", f"{CC}licenses/by-sa/4.0/"),
        ("CC BY-NC-ND 3.0 TW", f"{CC}licenses/by-nc-nd/3.0/tw/"),
        ("創用CC 姓名標示-非商業性 3.0 台灣", f"{CC}licenses/by-nc/3.0/tw/"),
        ("CC0", f"{CC}publicdomain/zero/1.0/"),
        (
            "https://rightsstatements.org/page/InC/1.0/?language=en",
            "http://rightsstatements.org/vocab/InC/1.0/",
        ),
        ("CC BY", None),
        ("CC BY-ND-SA 4.0", None),
        ("Photo by Lin, version 2.0", None),
    ],
)
def test_the_iri_of_a_licence(text, iri):
    assert licence(text) == iri


@pytest.mark.parametrize(
    ("text", "path"),
    [
        ("創用CC 姓名標示-非商業-禁止改作 3.0 台灣", "licenses/by-nc-nd/3.0/tw"),
        ("CC BY Attribution-NonCommercial-NoDerivatives 4.0", "licenses/by-nc-nd/4.0"),
        ("Attribution-NonCommercial-NoDerivs 3.0 United States", "licenses/by-nc-nd/3.0/us"),
        (
            "This work is licensed under a Creative Commons Attribution-Share Alike 3.0 Unported License.",
            "licenses/by-sa/3.0",
        ),
        (f"Attribution 4.0 International (CC BY 4.0), {CC}licenses/by/4.0/legalcode.en.", "licenses/by/4.0"),
        (
            f'本著作係採用<a rel="license" href="{CC}licenses/by-nd/3.0/tw/">'
            "創用 CC 姓名標示─禁止改作 3.0 臺灣 授權條款</a>授權.",
            "licenses/by-nd/3.0/tw",
        ),
        ("創用CC姓名標示 3.0 台灣及其後版本(CC BY 3.0 TW +)", "licenses/by/3.0/tw"),
        ("知识共享署名-非商业性使用-相同方式共享 4.0 国际许可协议", "licenses/by-nc-sa/4.0"),
        ("ＣＣ　ＢＹ－ＮＣ　４．０", "licenses/by-nc/4.0"),
        ("cc-by-sa-4.0", "licenses/by-sa/4.0"),
        ("BY-NC-SA 2.5", "licenses/by-nc-sa/2.5"),
        ("CC BY 4.0 台灣", "licenses/by/4.0"),
        ("CC BY-NC-ND 1.0", "licenses/by-nd-nc/1.0"),
        ("© 2020 The Author(s). CC BY 4.0", "licenses/by/4.0"),
        (f"{CC}licenses/by/3.0/igo/", "licenses/by/3.0/igo"),
        ("CC0 1.0 Universal (CC0 1.0) Public Domain Dedication", "publicdomain/zero/1.0"),
        (f"Public domain: {CC}publicdomain/mark/1.0/", "publicdomain/mark/1.0"),
    ],
)
def test_ordinary_ways_to_name_one_licence(text, path):
    assert licence(text) == f"{CC}{path}/"
    assert licence(f"{CC}{path}/") == f"{CC}{path}/"


@pytest.mark.parametrize(
    "text",
    [
        "詮釋資料 CC0；影音 CC BY-NC-ND 4.0",
        "metadata CC0; video BY-NC-ND",
        "metadata CC0",
        "CC0 with attribution",
        "CC BY 4.0, CC BY-NC 4.0",
        "CC BY 3.0 / 4.0",
        "Not CC BY 4.0",
        "不適用 CC0",
        "非 CC BY 4.0",
        "CC BY 4.0?",
        "CC BY 4.0 except the music",
        "CC BY 4.0, non-commercial",
        "CC BY 4.0（須經部落同意）",
        "CC BY 4.0. All rights reserved.",
        "Public domain, CC BY 4.0",
        "Licensed by Creative Commons 4.0",
        "CC BY and 4.0",
        f"CC BY-NC 4.0 {CC}licenses/by/4.0/",
        f"CC BY 3.0 Taiwan {CC}licenses/by/3.0/",
        f"{CC}licenses/by/4.0/ for the transcript only",
        f"{CC}licenses/by/4.0/ https://example.org/terms",
        f"https://example.org/{CC}licenses/by/4.0/",
        f"{CC}licenses/by/4.0/ http://rightsstatements.org/vocab/InC/1.0/",
        "In Copyright http://rightsstatements.org/vocab/NoC-US/1.0/",
    ],
)
def test_a_text_that_says_more_than_one_licence_has_no_iri(text):
    assert licence(text) is None


def test_a_rights_statement_may_have_its_label():
    address = "http://rightsstatements.org/vocab/InC-EDU/1.0/"
    assert licence(f"In Copyright - Educational Use Permitted: {address}") == address
