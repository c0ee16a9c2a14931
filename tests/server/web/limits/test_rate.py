import pytest
from lxml import html

from reelgraph.server.app import create_app
from reelgraph.server.web.limits import rate

pytestmark = pytest.mark.slow


@pytest.fixture
def ask(catalog, load):
    """Asks as some client, of a site that allows two requests a minute."""
    load("tapes", [{"id": "a", "title": "A"}])
    catalog.set("requests_per_minute", "2")
    client = create_app(catalog).test_client()
    return lambda path, address="192.0.2.1", **headers: client.get(
        path, headers=headers, environ_base={"REMOTE_ADDR": address}
    )


@pytest.mark.parametrize("path", ["/", "/sparql", "/nope", "/staff/sign-in"])
def test_a_client_past_its_allowance_is_told_when_to_come_back(ask, catalog, path):
    assert [ask(path).status_code == 429 for _ in range(3)] == [False, False, True]
    refusal = ask(path, Accept="text/html")
    assert html.fromstring(refusal.text).findtext(".//h1") == "請求過於頻繁"
    assert int(refusal.headers["Retry-After"]) in range(1, 31)
    assert refusal.access_control_allow_origin == (None if "staff" in path else "*")
    assert ask(path, "192.0.2.2").status_code != 429
    catalog.set("requests_per_minute", "0")
    assert ask(path).status_code != 429


def test_an_ipv6_network_is_one_client(ask):
    addresses = ["2001:db8::1", "2001:db8::2", "2001:db8::ffff:0:0:3", "2001:db8:0:1::1"]
    assert [ask("/health", address).status_code for address in addresses] == [200, 200, 429, 200]


def test_ten_pictures_count_as_one_page(ask):
    assert {ask("/media/tapes/a/pictures/none").status_code for _ in range(10)} == {404}
    assert [ask("/health").status_code for _ in range(2)] == [200, 429]


def test_an_allowance_is_shared_through_its_file_and_is_earned_back(tmp_path):
    one, other = rate.Allowances(tmp_path / "rates"), rate.Allowances(tmp_path / "rates")
    assert [table.spend(b"a", 20, now=1000) for table in (one, other, one, other, one)] == [0, 0, 0, 20, 20]
    assert [one.spend(b"a", 20, now=now) for now in (1015, 1020, 1020)] == [5, 0, 20]
    assert one.spend(b"a", 20, now=500) == 0, "The clock was set back."
