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
