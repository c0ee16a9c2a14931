import wave
from datetime import date

import pytest
from playwright.sync_api import expect

from reelgraph.catalog.admin import accounts

pytestmark = pytest.mark.slow

PASSWORD = "a long password"
TERMS = "請先洽虛構部落的文化協會。"


@pytest.fixture
def site(load, catalog, serve, tmp_path):
    """An invented song that was open, and is now restricted."""
    with wave.open(str(tmp_path / "song.wav"), "wb") as sound:
        sound.setparams((1, 1, 8000, 0, "NONE", ""))
        sound.writeframes(bytes(8000 * 20))
    catalog.set("media_folder", str(tmp_path))
    load("songs", "id,title,media\nT1,虛構的祭歌,song.wav\n")
    load("songs", f"id,restricted,access_terms\nT1,是,{TERMS}\n", update=True)
    return serve(catalog)


def sign_in(page, name):
    page.locator("#name").fill(name)
    page.locator("#password").fill(PASSWORD)
    page.keyboard.press("Enter")


def test_a_reader_goes_from_the_public_page_to_hearing_the_recording(site, catalog, page, axe):
    accounts.add(catalog, "room", PASSWORD, "reader", ["songs"], date(2090, 1, 1))
    page.goto(f"{site}/id/record/songs/T1")
    expect(page.locator("#Access")).to_contain_text(TERMS)
    expect(page.locator("audio")).to_have_count(0)
    axe(page)
    page.locator("#Access a").click()
    sign_in(page, "room")
    expect(page.locator("#Access")).to_contain_text(TERMS)
    page.locator("audio").evaluate("audio => audio.play()")
    expect(page.locator("audio")).to_have_js_property("duration", 20)
    axe(page)
    page.goto(f"{site}/staff/")
    expect(page.get_by_role("link", name="虛構的祭歌")).to_be_visible()
    axe(page)


def test_an_admin_confirms_an_opening_and_finds_it_in_the_audit_log(site, catalog, open_page, axe, seen):
    accounts.add(catalog, "admin", PASSWORD, "admin")
    page = open_page()
    page.goto(f"{site}/staff/collections/songs/records/T1/history")
    sign_in(page, "admin")
    page.get_by_label("Also make public").check()
    axe(page)
    page.get_by_role("button", name="Go back to version 1").click()
    expect(page.get_by_text("Now public")).to_be_visible()
    assert seen("songs") == {"T1": "open"}
    page.get_by_role("link", name="Audit log").click()
    expect(page.get_by_role("row").filter(has_text="songs/T1")).to_contain_text("admin")
    axe(page)
