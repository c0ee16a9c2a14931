"""In the browser too, going back opens nothing unless that is confirmed, and each opening is shown."""

import pytest

from reelgraph.server.staff.uploads.job import Upload

pytestmark = pytest.mark.slow

RECORD = "/staff/collections/things/records/a"


@pytest.fixture
def closed(admin, load):
    """The batch that closed a record."""
    load("things", "id,title\na,初稿\n")
    return load("things", "id,title,private\na,改過,是\n", update=True).batch


def test_going_back_to_a_version_keeps_the_closure_unless_ticked(closed, admin, seen, stored):
    admin.open(f"{RECORD}/history").press("Go back to version 1")
    assert ("stays as closed as it was" in admin.text, seen(), stored("things")["a"]["title"]) == (
        True,
        {},
        "初稿",
    )
    assert 'Also make public: The record "a"' in admin.open(f"{RECORD}/history").text
    admin.press("Go back to version 1", {"open": "on"})
    assert ('Now public: The record "a"' in admin.text, seen()) == (True, {"a": "open"})


def test_a_withdrawn_record_comes_back_as_closed_as_it_last_was(closed, admin, run, seen, stored):
    run("withdraw", "things", "a")
    admin.open(f"{RECORD}/history").press("Go back to version 1")
    assert (stored("things")["a"]["private"], seen()) == ("是", {})


def test_a_form_opens_and_says_so(closed, admin, seen):
    admin.open(f"{RECORD}/edit").press("Save", {"private": []})
    assert ("Now public" in admin.text, seen()) == (True, {"a": "open"})


def test_undo_shows_what_it_would_open_and_the_audit_log_has_it(closed, admin, staff, visitor):
    assert 'Undoing it would make public: The record "a"' in admin.open(f"/staff/batches/{closed}").text
    assert "Now public" in admin.press(f"Undo batch {closed}").text
    visitor().sign_in("admin", "a wrong password")
    visitor().sign_in("a password typed as a name")
    log = admin.open("/staff/audit").text
    assert [
        "admin Opening things/a" in log,
        "admin Failed sign-in" in log,
        "admin Sign-in" in log,
        "typed as" in log,
    ] == [True, True, True, False]
    assert staff("cataloguer").open("/staff/audit").status == 403


def test_an_upload_previews_what_it_would_open(closed, admin, seen):
    old = "id,title,private\na,初稿,\n"
    assert 'tick "Open closed records"' in admin.upload("things", old, update="on").text
    assert "Loading this would make public" in admin.upload("things", old, update="on", open="on").text
    assert ("This has made public" in admin.press("Load 1 record").wait().text, seen()) == (
        True,
        {"a": "open"},
    )


def test_an_upload_never_reverts_a_change_that_came_while_it_waited_for_the_lock(
    closed, admin, catalog, stored
):
    admin.upload("things", "id,title\na,上傳的\n", update="on")
    with catalog.writing() as writer:
        admin.press("Load 1 record")
        assert Upload.of(catalog, "admin")[0].is_running
        with writer.changing() as ledger:
            body = ledger.current("things", "a").body.replace("改過".encode(), "同事的".encode())
            ledger.add_version(
                ledger.begin_batch("update", "colleague", "things", ""), "things", "a", body, False
            )
    assert ("so it is checked again" in admin.wait().text, "同事的" in admin.text) == (True, True)
    assert stored("things")["a"]["title"] == "同事的"
    admin.press("Load 1 record").wait()
    assert stored("things")["a"]["title"] == "上傳的"
