import pytest

from reelgraph.catalog.problem import Refused
from reelgraph.server.app import create_app
from reelgraph.server.web.client import client_address


@pytest.mark.parametrize(
    ("trusted", "peer", "forwarded", "client"),
    [
        (None, "127.0.0.1", "", "127.0.0.1"),
        (None, "127.0.0.1", "192.0.2.1", "192.0.2.1"),
        (None, "::1", "2001:DB8::0:1%zone", "2001:db8::1"),
        (None, "::ffff:127.0.0.1", "::ffff:192.0.2.1", "192.0.2.1"),
        (None, "192.0.2.1", "192.0.2.2", "192.0.2.1"),
        (None, "127.0.0.1", "192.0.2.2, 192.0.2.1", "192.0.2.1"),
        (None, "127.0.0.1", "192.0.2.2, unknown", "127.0.0.1"),
        (None, "", "192.0.2.1", ""),
        ("", "127.0.0.1", "192.0.2.1", "127.0.0.1"),
        ("10.0.0.0/24, 10.1.0.1", "10.0.0.7", "192.0.2.2, 192.0.2.1, 10.1.0.1", "192.0.2.1"),
    ],
)
def test_only_a_trusted_proxy_names_the_client(catalog, trusted, peer, forwarded, client):
    if trusted is not None:
        catalog.set("trusted_proxies", trusted)
    asked = {"environ_base": {"REMOTE_ADDR": peer}, "headers": {"X-Forwarded-For": forwarded}}
    with create_app(catalog).test_request_context(**asked):
        assert client_address() == client


@pytest.mark.parametrize(("name", "text"), [("trusted_proxies", "nginx"), ("requests_per_minute", "-1")])
def test_a_setting_that_cannot_be_read_is_refused(catalog, name, text):
    with pytest.raises(Refused, match=name):
        catalog.set(name, text)
