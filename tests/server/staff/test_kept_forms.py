import copy
import io

import pytest

from reelgraph.catalog.admin import sessions

pytestmark = pytest.mark.slow

PASSWORD = "a long password"
EDIT = "/staff/collections/taiwan-film/records/F001/edit"
TITLE = '新片名 <"甲"> & 乙'


def another_tab(visitor):
    return copy.copy(visitor).open("/staff/")


@pytest.fixture
def title(content):
    return lambda: content("taiwan-film", "F001").first("title")


@pytest.mark.parametrize("event", ["sign-out", "expiry", "no cookie"])
def test_a_form_is_kept_through_a_sign_in_and_sent_with_one_click(admin, title, monkeypatch, event):
    admin.open(EDIT)
    with monkeypatch.context() as patch:
        if event == "sign-out":
            another_tab(admin).press("Sign out")
        elif event == "expiry":
            patch.setattr(sessions, "IDLE_SECONDS", -1)
        else:
            admin.client.delete_cookie("reelgraph-staff", path="/staff")
        assert admin.press("Save", {"title": TITLE}).status == 403
    assert TITLE in admin.text
    assert "The name or password is wrong" in admin.press("Sign in", {"password": "wrong"}).text
    admin.press("Sign in", {"password": PASSWORD})
    assert title() != TITLE
    admin.press("Send the form")
    assert title() == TITLE


@pytest.mark.parametrize("sent_meanwhile", [False, True])
def test_a_form_is_kept_when_its_owner_signs_in_in_the_other_tab(admin, title, sent_meanwhile):
    admin.open(EDIT)
    other = another_tab(admin).press("Sign out")
    if sent_meanwhile:
        admin.press("Save", {"title": TITLE})
    other.sign_in("admin")
    admin.press("Sign in") if sent_meanwhile else admin.press("Save", {"title": TITLE})
    assert (admin.status, title() == TITLE) == (400, False)
    admin.press("Send the form")
    assert title() == TITLE


def test_another_account_is_never_offered_the_form(admin, staff, title):
    staff("other")
    another_tab(admin.open(EDIT)).press("Sign out")
    admin.press("Save", {"title": TITLE}).press("Sign in", {"name": "other", "password": PASSWORD})
    assert "Send the form" not in admin.text
    admin.press("Sign in", {"password": PASSWORD}).press("Send the form")
    assert title() == TITLE


def test_a_forged_form_is_not_offered(admin):
    [token, *_] = admin.open(EDIT).values("csrf_token")
    another_tab(admin).press("Sign out").sign_in("admin")

    def is_offered(token, site):
        headers = {"Accept": "text/html", "Sec-Fetch-Site": site}
        answer = admin.client.post(EDIT, data={"csrf_token": token, "title": "Forged"}, headers=headers)
        assert answer.status_code == 400
        return "Forged" in answer.text

    assert is_offered(token, "same-origin")
    assert not is_offered(token, "same-site")
    assert not is_offered(token.rpartition(".")[0] + ".forged", "same-origin")
    assert not is_offered("", "same-origin")


def test_passwords_are_not_kept(admin):
    another_tab(admin.open("/staff/password")).press("Sign out")
    admin.press("Change password", {"password": PASSWORD, "new": "another password"})
    assert (admin.status, admin.values("_kept"), "another password" in admin.response.text) == (
        403,
        [],
        False,
    )


def test_an_upload_keeps_its_options_and_asks_for_its_files_again(admin):
    def file():
        return io.BytesIO("film,title\nF001,甲\n".encode()), "films.csv"

    another_tab(admin.open("/staff/collections/taiwan-film/uploads")).press("Sign out")
    admin.press("Upload and check", {"files": file(), "update": "on"}).press(
        "Sign in", {"password": PASSWORD}
    )
    assert (admin.values("update"), admin.page.xpath("//input[@type='file']/@name")) == (["on"], ["files"])
    assert "films.csv" in admin.press("Send the form", {"files": file()}).wait().text


def test_signed_in_staff_are_not_held_to_the_rate_limit(admin, catalog):
    catalog.set("requests_per_minute", "1")
    assert [admin.open(EDIT).status for _ in range(3)] == [200] * 3
