"""Keeps a form that is sent after its session has ended, until its account has signed in again.

The server stores nothing: the form travels, signed, in the sign-in page. Nor is it ever carried out from there.
Its owner is shown what it holds, and sends it with a new CSRF token.
"""

from typing import NamedTuple

from flask import render_template, request
from itsdangerous import BadData, URLSafeSerializer

from reelgraph.catalog.admin.accounts import Account
from reelgraph.server.web.links import this_url

TOKEN, KEPT = "csrf_token", "_kept"
"""The names of two fields: every form's token, and the form that a sign-in page carries."""
BEFORE_OWNER = "~"


class KeptForm(NamedTuple):
    owner: str
    """The name of the account that opened it."""
    url: str
    fields: list[tuple[str, str]]
    uploads: list[str]
    """The names of its file inputs. A browser must be given the files again."""


class KeptForms:
    def __init__(self, secret: str) -> None:
        self._owners = URLSafeSerializer(secret, "form owner")
        self._forms = URLSafeSerializer(secret, "kept form")

    def owned(self, token: str, account: Account | None) -> str:
        """A CSRF token, followed by proof of whose form it is in. That proof outlasts the session."""
        return f"{token}{BEFORE_OWNER}{self._owners.dumps(account.name)}" if account else token

    def sent(self) -> KeptForm | None:
        """This request's form, if one of our pages gave it to an account."""
        if request.headers.get("Sec-Fetch-Site", "same-origin") != "same-origin":
            return None
        try:
            owner = self._owners.loads(request.form.get(TOKEN, "").partition(BEFORE_OWNER)[2])
        except BadData:
            return None
        fields = [(name, text) for name, text in request.form.items(multi=True) if name != TOKEN]
        return KeptForm(owner, this_url(), fields, list(request.files))

    def carried(self) -> KeptForm | None:
        """The form that this request brings along from a sign-in page."""
        try:
            return KeptForm(*self._forms.loads(request.form.get(KEPT, "")))
        except BadData:
            return None

    def page(self, form: KeptForm, account: Account | None, mistake: str = "") -> str:
        """Offers a form to its owner, or asks its owner to sign in."""
        if account and account.name == form.owner:
            return render_template("staff/kept_form.html", kept=form)
        return render_template(
            "staff/sign_in.html", kept=form, sealed=self._forms.dumps(form), mistake=mistake
        )


def bare_token() -> str:
    """The CSRF token of this request's form, without the proof of its owner."""
    return request.form.get(TOKEN, "").partition(BEFORE_OWNER)[0]
