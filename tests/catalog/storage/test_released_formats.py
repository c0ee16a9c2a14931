"""Every release opens the data directories of those before it, whole. The fixtures are never regenerated."""

import json

import pytest

from reelgraph.catalog.admin import accounts
from reelgraph.server.app import create_app
from tests.conftest import FIXTURES

EXPECTED = json.loads((FIXTURES / "format-1" / "expected.json").read_text("utf-8"))


@pytest.fixture(autouse=True)
def _opened(format_1, run):
    assert run("check").exit_code == 0


def test_every_record_is_as_it_was_stored(stored):
    assert {name: list(stored(name).values()) for name in EXPECTED["records"]} == EXPECTED["records"]


def test_every_iri_answers_as_it_did(catalog, graph):
    subjects = {triple.split()[0].removeprefix("<https://example.org/av/")[:-1] for triple in graph()}
    assert set(EXPECTED["published"]) <= subjects
    client = create_app(catalog).test_client()
    for state, status in (("merged", 301), ("gone", 410)):
        assert {client.get(f"/av/{path}").status_code for path in EXPECTED[state]} == {status}
    assert client.get("/av/id/record/things/k4").status_code == 404


def test_its_history_accounts_and_own_profile_still_work(catalog, run, stored, tmp_path):
    assert run("undo", 11).exit_code == 0
    assert "subject" not in stored("things")["k2"]
    (tmp_path / "more.csv").write_text("節目編號,節目名稱\nR2,虛構\n", "utf-8")
    assert run("load", "radio", tmp_path / "more.csv").exit_code == 0
    with catalog.ledger() as ledger:
        assert accounts.opens(accounts.named(ledger, "cataloguer"), "an invented password")
