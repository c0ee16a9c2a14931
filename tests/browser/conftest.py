import os
import shutil
from contextlib import ExitStack

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import sync_playwright

BROWSERS = ("chromium", "chromium-browser", "google-chrome")


@pytest.fixture(scope="module")
def browser():
    """Playwright holds the thread's event loop, so it is let go after each module."""
    path = os.environ.get("REELGRAPH_CHROMIUM") or next(filter(None, map(shutil.which, BROWSERS)), None)
    if not path:
        pytest.skip("Chromium is not on PATH: install it, or name it in REELGRAPH_CHROMIUM")
    with sync_playwright() as playwright:
        # Browsers treat localhost as they do a site with TLS. This name is for a site without.
        rule = "--host-resolver-rules=MAP plain.test 127.0.0.1"
        browser = playwright.chromium.launch(executable_path=path, args=[rule, "--no-proxy-server"])
        yield browser
        browser.close()


@pytest.fixture
def open_page(browser):
    """Opens a page with Playwright's context options. A console error fails the test.

    So does a document with an error status, unless that status is among `expected`.
    """
    errors = []
    with ExitStack() as stack:

        def open_page(locale="en-GB", expected=(), **options):
            def note(message):
                excused = any(f"status of {status}" in message.text for status in expected)
                if message.type == "error" and not excused:
                    errors.append(f"{page.url}: {message.text}")

            page = stack.enter_context(browser.new_context(locale=locale, **options)).new_page()
            page.on("console", note)
            page.on("pageerror", lambda error: errors.append(f"{page.url}: {error}"))
            page.on("dialog", lambda dialog: (errors.append(f"{page.url}: a dialog"), dialog.dismiss()))
            return page

        yield open_page
    assert errors == []


@pytest.fixture(params=["zh-TW", "en-GB"])
def locale(request):
    return request.param


@pytest.fixture
def page(open_page, locale):
    """A page in each language."""
    return open_page(locale)


@pytest.fixture(scope="session")
def axe():
    """Fails on any serious or critical finding of axe-core in a page as it now stands."""
    engine = Axe()

    def axe(page):
        findings = [
            (violation["id"], [node["html"][:120] for node in violation["nodes"][:3]])
            for violation in engine.run(page).response["violations"]
            if violation["impact"] in ("serious", "critical")
        ]
        assert findings == [], page.url

    return axe
