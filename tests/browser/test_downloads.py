import gzip

import pytest
import requests

pytestmark = pytest.mark.slow


def test_a_dump_downloads_from_the_page(page, site, axe):
    page.goto(f"{site}/id/dataset")
    axe(page)
    with page.expect_download() as download:
        page.get_by_role("link", name="ntu-physics.nt.gz").click()
    assert "崔伯銓" in gzip.decompress(download.value.path().read_bytes()).decode()


def test_a_reconciliation_preview_fits_its_frame(page, site, axe):
    preview = requests.get(f"{site}/reconcile").json()["preview"]
    person = requests.get(f"{site}/reconcile/suggest/entity?prefix=李遠哲").json()["result"][0]
    page.set_viewport_size({side: preview[side] for side in ("width", "height")})
    page.goto(preview["url"].replace("{{id}}", person["id"]))
    axe(page)
    last = page.get_by_role("listitem").last.bounding_box()
    assert last["y"] + last["height"] <= preview["height"]
