import re
from collections import defaultdict

import pytest
from babel.messages.extract import DEFAULT_KEYWORDS, extract_from_file

from reelgraph.server.web.language import catalogues
from tests.conftest import ROOT

KEYWORDS = DEFAULT_KEYWORDS | {"Message": None, "lazy_gettext": None}
BLANK = re.compile(r"%\((\w+)\)|\{(\w+)")


def first(text):
    return text if isinstance(text, str) else text[0]


@pytest.fixture(scope="module")
def used():
    """Each translatable string, by its context and text, with the file that has it."""
    sources = [("jinja2.ext:babel_extract", path) for path in ROOT.glob("server/templates/**/*.html")]
    for folder in ("analysis", "catalog", "cli", "exchange", "loaders", "server"):
        sources += [("python", path) for path in ROOT.glob(f"{folder}/**/*.py")]
    return {
        (context, first(text)): str(path.relative_to(ROOT))
        for method, path in sources
        for _, text, _, context in extract_from_file(
            method, path, KEYWORDS, options={"trimmed": "true", "silent": "false"}
        )
    }


@pytest.fixture(scope="module")
def translated():
    """The Chinese of each string, by the file that gives it."""
    found = defaultdict(dict)
    for name, messages in catalogues():
        for message in messages:
            if message.id and first(message.string) and not message.fuzzy:
                found[message.context, first(message.id)][name] = first(message.string)
    return found


def test_every_string_has_a_translation(used, translated):
    assert sorted((path, key[1]) for key, path in used.items() if key not in translated) == []


def test_no_translation_is_stale(used, translated):
    assert [(*files, key[1]) for key, files in translated.items() if key not in used] == []


def test_no_two_surfaces_disagree(translated):
    assert {key[1]: files for key, files in translated.items() if len(set(files.values())) > 1} == {}


def test_a_translation_has_the_blanks_of_its_english(translated):
    pairs = [(key[1], chinese) for key, files in translated.items() for chinese in files.values()]
    assert [pair for pair in pairs if set(BLANK.findall(pair[0])) != set(BLANK.findall(pair[1]))] == []
