import ast
import re

import pytest

from reelgraph.catalog.problem import Code, Message
from reelgraph.server.staff.messages import IN_FORMS, IN_UPLOADS, reworded
from tests.conftest import ROOT

LOADERS = ROOT / "loaders"
OUT_OF_REACH = {"collection.py", "feed.py", "harvest.py"}
NEVER_ASKED = ("--map {column}={name}", "is not an encoding")
"""The page offers only the fields and encodings that exist."""


@pytest.fixture(scope="module")
def codes():
    """The code of each message that an upload or a form can meet, by its template. Most have none."""
    found = {}
    for path in LOADERS.rglob("*.py"):
        for call in ast.walk(ast.parse(path.read_text("utf-8"))):
            is_message = isinstance(call, ast.Call) and getattr(call.func, "id", "") == "Message"
            if is_message and path.name not in OUT_OF_REACH:
                template, *code = call.args
                found[template.value] = Code[code[0].attr] if code else None
    return found


def test_no_remedy_on_a_page_names_a_flag(codes):
    flagged = [template for template in codes if re.search(r"--[a-z]", template)]
    asked = [template for template in flagged if not any(words in template for words in NEVER_ASKED)]
    assert asked
    assert [template for template in asked if codes[template] not in IN_UPLOADS] == []


@pytest.mark.parametrize("wordings", [IN_UPLOADS, IN_FORMS])
def test_each_rewording_replaces_one_message_and_uses_only_its_blanks(codes, wordings):
    for code, rewording in wordings.items():
        [original] = [template for template in codes if codes[template] is code]
        assert set(re.findall(r"{\w+}", rewording)) <= set(re.findall(r"{\w+}", original))


def test_a_message_is_found_by_its_code_and_never_by_its_english():
    coded = Message("Any words about {field}.", Code.NO_KEY_COLUMN, field="Key")
    assert reworded(coded, IN_FORMS) == "Key is required, but it is empty. Fill it in."
    uncoded = Message("Add {field}, or name the key's column with --key.", field="Key")
    assert reworded(uncoded, IN_FORMS) is uncoded
