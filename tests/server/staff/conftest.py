import io
import shutil
import time

import pytest
from lxml import html
from werkzeug.datastructures import MultiDict

from reelgraph.catalog.admin import accounts
from reelgraph.server.app import create_app

PASSWORD = "a long password"


class Visitor:
    """A browser with no script: it follows links, and sends a form's own inputs."""

    def __init__(self, app):
        self.client = app.test_client()

    def open(self, url, method="GET", **options):
        headers = {"Accept": "text/html", "Accept-Language": "en"}
        self.response = self.client.open(
            url, method=method, headers=headers, follow_redirects=True, **options
        )
        self.status, self.url = self.response.status_code, self.response.request.full_path.rstrip("?")
        self.page = html.fromstring(self.response.text)
        self.text = " ".join(self.page.text_content().split())
        return self

    def link(self, text):
        return self.page.xpath("//main//a[normalize-space() = $text]/@href", text=text)[0]

    def follow(self, text):
        return self.open(self.link(text))

    def values(self, name):
        return [value for form in self.page.forms for given, value in form.form_values() if given == name]

    def press(self, label, changes=()):
        """Presses the first button with this label. A list gives a name several values."""
        button = self.page.xpath("//button[normalize-space() = $text or @aria-label = $text]", text=label)[0]
        [form] = button.xpath("ancestor::form | //form[@id = $id]", id=button.get("form", ""))
        data = MultiDict(form.form_values())
        for name, value in dict(changes).items():
            data.setlist(name, value if isinstance(value, list) else [value])
        if button.get("name"):
            data[button.get("name")] = button.get("value", "")
        return self.open(button.get("formaction") or form.get("action") or self.url, "POST", data=data)

    def problem(self, name):
        return self.page.get_element_by_id(f"{name}-problem").text_content()

    def sign_in(self, name, password=PASSWORD, url="/staff/sign-in"):
        return self.open(url).press("Sign in", {"name": name, "password": password})

    def upload(self, collection, content, name="batch.csv", **options):
        file = (io.BytesIO(content.encode() if isinstance(content, str) else content), name)
        self.open(f"/staff/collections/{collection}/uploads")
        return self.press("Upload and check", {"files": file, **options}).wait()

    def wait(self):
        deadline = time.monotonic() + 90
        while self.page.xpath("//progress"):
            assert time.monotonic() < deadline
            time.sleep(0.1)
            self.open(self.url)
        return self


@pytest.fixture
def app(catalog, samples):
    shutil.copytree(samples.path, catalog.path)
    return create_app(catalog)


@pytest.fixture
def visitor(app):
    return lambda: Visitor(app)


@pytest.fixture
def staff(catalog, visitor):
    """Makes an account, and a visitor who is signed in to it."""

    def staff(name, role="cataloguer", collections=()):
        accounts.add(catalog, name, PASSWORD, role, collections)
        return visitor().sign_in(name)

    return staff


@pytest.fixture
def admin(staff):
    return staff("admin", "admin")


@pytest.fixture
def content(catalog):
    """A record's content, exactly as the ledger has it."""

    def content(collection, key):
        with catalog.ledger() as ledger:
            return ledger.current(collection, key).record.content

    return content


@pytest.fixture
def last_batch(catalog):
    def last_batch():
        with catalog.ledger() as ledger:
            return ledger.last_batch()

    return last_batch
