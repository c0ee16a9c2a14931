"""A visitor to a running server, who keeps cookies and sends a page's own forms."""

import time

import requests
from lxml import html

PASSWORD = "an invented password"


class Browser:
    def __init__(self, address):
        self.address = address
        self.session = requests.Session()
        self.session.trust_env = False
        self.session.headers["Accept-Language"] = "en"

    def ask(self, path, method="GET", **options):
        """One request. A redirect is not followed."""
        return self.session.request(method, self.address + path, allow_redirects=False, timeout=60, **options)

    def follow(self, path, method="GET", **options):
        """The answer at the end of the redirects, as far as they stay on this server."""
        response = self.ask(path, method, **options)
        for _ in range(5):
            if not response.headers.get("Location", "").startswith("/"):
                break
            response = self.ask(response.headers["Location"], headers=options.get("headers"))
        return response

    def open(self, path, method="GET", **options):
        response = self.follow(path, method, headers={"Accept": "text/html"}, **options)
        self.status, self.path = response.status_code, response.request.path_url
        self.page = html.fromstring(response.text)
        return self

    def submit(self, holding, files=None, **changes):
        """Sends the form that has a control of this name. If that is a button, it is pressed."""
        control = self.page.xpath("//main//*[@name = $name]", name=holding)[0]
        [form] = control.xpath("ancestor::form | //form[@id = $id]", id=control.get("form", ""))
        data = [(name, value) for name, value in form.form_values() if name not in changes]
        data += changes.items()
        if control.tag == "button":
            data.append((holding, control.get("value")))
        action = control.get("formaction") or form.get("action") or self.path
        return self.open(action, "POST", data=data, files=files)

    def sign_in(self, name):
        return self.open("/staff/sign-in").submit("password", name=name, password=PASSWORD)

    def upload(self, collection, file_name, text):
        """Uploads a file, and waits until it is checked."""
        self.open(f"/staff/collections/{collection}/uploads")
        return self.submit("files", files={"files": (file_name, text.encode())}).wait()

    def confirm_upload(self):
        return self.submit("run").wait()

    def wait(self):
        deadline = time.monotonic() + 90
        while self.page.xpath("//progress"):
            assert time.monotonic() < deadline
            time.sleep(0.1)
            self.open(self.path)
        return self
