import pytest

from reelgraph.catalog.admin.sessions import Sessions

pytestmark = pytest.mark.slow

PASSWORD = "a long password"


@pytest.fixture
def add(run):
    return lambda *arguments, password=PASSWORD: run(
        "user", "add", *arguments, "--password-stdin", input=f"{password}\n"
    )


def test_an_account_is_added_with_an_argon2_hash_and_listed(add, run, catalog):
    assert add("林某某", "--collection", "shanhai").exit_code == 0
    assert run("user", "add", "boss", "--role", "admin", input=f"{PASSWORD}\n{PASSWORD}\n").exit_code == 0
    assert [line.split() for line in run("user", "list").stdout.splitlines()[1:]] == [
        ["boss", "admin", "all", "active"],
        ["林某某", "cataloguer", "shanhai", "active"],
    ]
    assert Sessions(catalog).authenticate("林某某", PASSWORD).password_hash.startswith("$argon2id$")
    assert (catalog.path / "sessions.sqlite").stat().st_mode & 0o777 == 0o600


@pytest.mark.parametrize(
    ("arguments", "password", "cause"),
    [
        (["COLLEAGUE"], PASSWORD, "already"),
        (["new"], "short", "at least 8"),
        ([" "], PASSWORD, "printable"),
        (["new", "--collection", "shanghai"], PASSWORD, 'no collection "shanghai"'),
        (["new", "--role", "admin", "--collection", "shanhai"], PASSWORD, "every collection"),
    ],
)
def test_a_bad_account_is_refused(add, run, arguments, password, cause):
    add("colleague")
    result = add(*arguments, password=password)
    assert (result.exit_code, cause in result.stderr) == (1, True)
    assert len(run("user", "list").stdout.splitlines()) == 2


def test_an_account_is_disabled_reset_and_granted_a_role(add, run, catalog):
    add("colleague", "--collection", "shanhai")
    sessions = Sessions(catalog)
    run("user", "disable", "colleague")
    assert sessions.authenticate("colleague", PASSWORD) is None
    run("user", "reset", "colleague", "--password-stdin", input="another password\n")
    run("user", "grant", "colleague", "--role", "admin")
    assert sessions.authenticate("colleague", PASSWORD) is None
    account = sessions.authenticate("colleague", "another password")
    assert (account.is_admin, account.collections) == (True, ())
    assert run("user", "disable", "nobody").exit_code == 1
