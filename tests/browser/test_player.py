import wave

import cv2
import numpy as np
import pytest
from playwright.sync_api import expect

from reelgraph.catalog.catalog import Catalog
from reelgraph.catalog.files import pictures
from reelgraph.server.web.responses import transfer
from tests.analysis.clips import write
from tests.conftest import serving
from tests.recordings import update, with_media

pytestmark = pytest.mark.slow

FILM = "/doc/record/taiwan-film/F001.html"


@pytest.fixture(scope="module")
def cinema(tmp_path_factory):
    """A server where F001 is three minutes of noise, too long for one range, and F002 is no film at all."""
    folder = tmp_path_factory.mktemp("cinema")
    catalog = Catalog(folder / "data")
    path = with_media(catalog, folder / "media")
    noise = np.random.default_rng(1).integers(0, 255, (180, 180, 240, 3), np.uint8)
    quickly = {"deadline": "realtime", "cpu-used": "8", "qmax": "4"}
    write(path, noise, rate=1, codec="libvpx", prepare=lambda stream: stream.options.update(quickly))
    assert path.stat().st_size > 3 * transfer.PIECE_BYTES
    (folder / "media/broken.mp4").write_text("no film")
    frame = pictures.store(catalog, cv2.imencode(".jpg", noise[0])[1].tobytes())
    shots = [{"id": "S2", "picture": frame}]
    update(catalog, {"film": "F001", "video": shots}, {"film": "F002", "media": "broken.mp4"})
    with wave.open(str(folder / "media/sound.wav"), "wb") as sound:
        sound.setparams((1, 1, 8000, 0, "NONE", ""))
        sound.writeframes(bytes(8000 * 60))
    passage = {
        "id": "T1",
        "text": "<水鳥>",
        "speaker": "高某某",
        "start": "00:00:05:00",
        "end": "00:00:30:00",
    }
    update(catalog, {"film": "F004", "media": "sound.wav", "transcripts": [passage]})
    with serving(catalog) as address:
        yield address


def is_at(page, seconds):
    """Waits until the player has the picture or sound of that moment."""
    player = page.locator("video, audio")
    expect(player).to_have_js_property("readyState", 4)
    expect(player).to_have_js_property("seeking", False)
    return player.evaluate("player => player.currentTime") == pytest.approx(seconds, abs=0.01)


def test_a_click_on_a_shot_a_block_or_a_passage_seeks_to_its_start(cinema, open_page, axe):
    page = open_page()
    page.goto(cinema + FILM)
    page.locator("#video-S2 > summary .level").click()
    assert is_at(page, 12.5)
    expect(page.locator("video")).to_be_in_viewport()
    expect(page.locator("#video-S2 .key-frame")).to_have_js_property("naturalWidth", 240)
    page.locator(".timeline a[data-anchor='video-S4']").click()
    assert is_at(page, 120)
    page.locator("summary").get_by_text("雨水來得剛好").click()
    assert is_at(page, 55.5)
    assert page.evaluate("[...document.querySelector('track').track.cues].map(cue => cue.startTime)") == [
        14,
        52,
        55.5,
    ]
    axe(page)
    page.locator(".play:has(+ #video-S3)").click()
    expect(page.locator("video")).to_have_js_property("paused", False)
    assert page.url == f"{cinema}{FILM}#video-S4"
    expect(page.locator(".play:has(+ #video-S3)")).to_contain_class("now")


def test_the_player_reads_on_from_one_short_range_to_the_next(cinema, open_page):
    page = open_page()
    page.goto(cinema + FILM)
    page.locator(".play:has(+ #video-S4)").click()
    page.locator("video").evaluate("player => player.playbackRate = 16")
    expect(page.locator("video")).to_have_js_property("ended", True, timeout=30_000)
    assert page.locator("video").evaluate("player => player.currentTime") >= 179


def test_without_tls_the_player_still_gets_short_ranges_and_seeks(cinema, open_page):
    page, answers = open_page(), []
    page.route("**/media/**", lambda route: route.continue_())  # Turns off the cache, which joins ranges.
    page.on("response", lambda answer: answer.request.resource_type == "media" and answers.append(answer))
    page.goto(cinema.replace("localhost", "plain.test") + FILM)
    page.locator(".timeline a[data-anchor='video-S4']").click()
    assert is_at(page, 120)
    page.locator("video").evaluate("player => { player.playbackRate = 16; return player.play() }")
    expect(page.locator("video")).to_have_js_property("ended", True, timeout=30_000)
    assert "sec-fetch-dest" not in answers[0].request.all_headers()
    assert max(int(answer.headers["content-length"]) for answer in answers) == transfer.PIECE_BYTES


def test_a_search_hit_arrives_at_its_time(cinema, open_page):
    page = open_page()
    page.goto(f"{cinema}/search/advanced?op=and&field=any&text=穀倉")
    page.locator("a.segment").click()
    assert is_at(page, 55.5)
    page.goto(f"{cinema}/doc/record/taiwan-film/F004.html#video-S2.faces-1")
    assert is_at(page, 31)


def test_without_javascript_a_shot_is_a_link_with_its_time(cinema, open_page):
    page = open_page(java_script_enabled=False)
    page.goto(cinema + FILM)
    page.locator(".play:has(+ #video-S2)").click()
    expect(page).to_have_url(f"{cinema}/media/taiwan-film/F001#t=12.5,47")


def test_sound_alone_shows_its_captions(cinema, open_page):
    page = open_page()
    page.goto(f"{cinema}/doc/record/taiwan-film/F004.html")
    page.locator(".play:has(+ #transcripts-T1)").click()
    expect(page.locator(".spoken")).to_have_text("<水鳥>")


def test_a_file_that_will_not_play_is_offered_for_download(cinema, open_page):
    page = open_page()
    page.goto(f"{cinema}/doc/record/taiwan-film/F002.html")
    expect(page.get_by_text("This browser cannot play the recording")).to_be_visible()
    with page.expect_download() as started:
        page.get_by_role("link", name="Download the file").click()
    assert started.value.suggested_filename == "broken.mp4"
