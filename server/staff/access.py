"""What stands before every staff page: the session, the account's rights and the CSRF token."""

from collections.abc import Iterator
from contextlib import contextmanager

from flask import Blueprint, Flask, Request, abort, current_app, flash, g, redirect, request, session, url_for
from flask.sessions import SecureCookieSession, SecureCookieSessionInterface
from flask_wtf.csrf import generate_csrf, validate_csrf
from itsdangerous import URLSafeTimedSerializer
from werkzeug import Response
from wtforms import ValidationError

from reelgraph.catalog.access.openings import Opening
from reelgraph.catalog.admin.accounts import Account
from reelgraph.catalog.admin.sessions import Sessions
from reelgraph.catalog.model.collection import Collection
from reelgraph.catalog.problem import Message, Refused
from reelgraph.server.staff.kept_forms import KeptForms, bare_token
from reelgraph.server.staff.messages import worded
from reelgraph.server.web.context import catalog, settings
from reelgraph.server.web.limits import bodies, rate
from reelgraph.server.web.limits.places import SIGN_INS
from reelgraph.server.web.links import local_url, this_url

PREFIX = "/staff"
SIGN_IN, UPLOAD = "staff.sign_in.sign_in", "staff.uploading.start"
HOME, SIGN_OUT = "staff.collections.home", "staff.sign_in.sign_out"
PLAYING, READING_ROOM = "staff.playing", "staff.playing.index"
NEVER_KEPT = ("staff.sign_in.password", "staff.sign_in.sign_out")
MEGABYTE = 1 << 20
MOST_MEGABYTES = 200
"""Of an upload."""
FORM_BYTES = 8 * MEGABYTE
MOST_FLASHED = 3
WAIT_SECONDS = 5
"""How long a request waits for another writer."""
LONGEST_TYPED = 4096
"""Of a name or a password at sign-in."""
NOT_SIGNED_IN = Message("You are not signed in, so nothing was saved. Sign in, and open the form again.")
OUT_OF_DATE = Message("This form is out of date, so nothing was saved. Open its page again.")


def protect(app: Flask, staff: Blueprint) -> None:
    app.session_interface = StaffCookie()
    app.config.update(
        SESSION_COOKIE_NAME="reelgraph-staff", SESSION_COOKIE_SAMESITE="Lax", WTF_CSRF_TIME_LIMIT=None
    )
    app.after_request(_never_cached)
    staff.before_request(_admit)
    staff.context_processor(
        lambda: {
            "account": g.get("account"),
            "csrf_token": _csrf_token,
            "is_damaged": catalog().is_known_damaged,
        }
    )


class StaffCookie(SecureCookieSessionInterface):
    """A session that only staff pages have, signed with the data directory's secret."""

    def open_session(self, app: Flask, request: Request) -> SecureCookieSession | None:
        if not _is_staff(request):
            return None
        try:
            return super().open_session(app, request)
        except Refused:
            return None  # The page will be refused too, and say why.

    def get_signing_serializer(self, app: Flask) -> URLSafeTimedSerializer:
        return URLSafeTimedSerializer(_secret(), self.salt, self.serializer)

    def get_cookie_path(self, app: Flask) -> str:
        return local_url(PREFIX[1:])

    def get_cookie_secure(self, app: Flask) -> bool:
        return settings().base.startswith("https:")


def sessions() -> Sessions:
    return Sessions(catalog())


def kept_forms() -> KeptForms:
    return KeptForms(_secret())


def account() -> Account:
    found: Account = g.account
    return found


def own_collections() -> dict[str, Collection]:
    with catalog().ledger() as ledger:
        return {name: one for name, one in ledger.collections().items() if account().may_catalogue(name)}


def require_admin() -> None:
    if not account().is_admin:
        abort(403, Message("Only an admin may do this."))


def require_collection(name: str) -> None:
    if not account().may_catalogue(name):
        abort(403, Message("Your account is limited to other collections."))


def flash_openings(openings: list[Opening]) -> None:
    for opening in openings[:MOST_FLASHED]:
        flash_message(Message("Now public: {what}", what=opening.message), "warning")
    if len(openings) > MOST_FLASHED:
        flash_message(
            Message("{count} more are in the audit log.", count=len(openings) - MOST_FLASHED), "warning"
        )


def flash_if_unpublished() -> None:
    if catalog().unpublished:
        current_app.logger.error("A change is stored, but not published: %s", catalog().unpublished)
        message = Message(
            "The change is stored, but the public site does not show it yet. Tell your administrator."
        )
        flash_message(message, "error")


def see_other(url: str) -> Response:
    return redirect(url, 303)


def flash_message(message: str, category: str = "success") -> None:
    """Shows a message at the top of the next page. It travels in the cookie, so it is kept short."""
    flash(worded(message)[:300], category)


@contextmanager
def flashing_refusal() -> Iterator[None]:
    try:
        yield
    except Refused as refusal:
        flash_message(refusal.problem.message, "error")


def _is_staff(request: Request) -> bool:
    return f"{request.path}/".startswith(f"{PREFIX}/")


def _secret() -> str:
    if "staff_secret" not in g:
        g.staff_secret = sessions().secret()
    return str(g.staff_secret)


def _csrf_token() -> str:
    return kept_forms().owned(generate_csrf(_secret()), g.get("account"))


def _admit() -> Response | None:
    """A route that names a collection is given it as a ``Collection``, if that is one of the account's."""
    reading = request.method in ("GET", "HEAD", "OPTIONS")
    _secret()
    g.account = sessions().account_of(session["id"]) if "id" in session else None
    if not g.account or request.endpoint == SIGN_IN:
        _limit_anonymous(reading)
    if not g.account and request.endpoint != SIGN_IN:
        if reading:
            return see_other(url_for(SIGN_IN, next=this_url()))
        return _keep_form(403, NOT_SIGNED_IN)
    if g.account and g.account.is_reader and not _is_for_readers():
        if request.endpoint == HOME:
            return see_other(url_for(READING_ROOM))
        abort(403, Message("A reader's account can only play recordings."))
    if request.view_args and request.view_args.get("collection"):
        request.view_args["collection"] = _collection(request.view_args["collection"])
    if not reading:
        request.max_form_memory_size = FORM_BYTES
        request.max_content_length = MOST_MEGABYTES * MEGABYTE if request.endpoint == UPLOAD else FORM_BYTES
        try:
            validate_csrf(bare_token(), _secret())
        except ValidationError:
            return _keep_form(400, OUT_OF_DATE)
    return None


def _is_for_readers() -> bool:
    """A reader's account may be a whole reading room's, so it cannot even change its password."""
    return request.blueprint == PLAYING or request.endpoint in (SIGN_IN, SIGN_OUT)


def _collection(name: str) -> Collection:
    if not account().may_see(name, "restricted"):
        abort(403, Message("Your account is limited to other collections."))
    with catalog().ledger() as ledger:
        return ledger.collections().get(name) or abort(404)


def _limit_anonymous(reading: bool) -> None:
    rate.count_request()
    if reading:
        return
    if request.endpoint == UPLOAD and (request.content_length or 0) > FORM_BYTES:
        abort(403, NOT_SIGNED_IN)
    request.max_form_memory_size = FORM_BYTES
    bodies.receive(FORM_BYTES)
    SIGN_INS.take()
    if request.endpoint == SIGN_IN and any(
        len(request.form.get(name, "")) > LONGEST_TYPED for name in ("name", "password")
    ):
        abort(413)


def _keep_form(status: int, refusal: Message) -> Response:
    """Refuses a form, but keeps what was typed in it if it is from an earlier session."""
    forms = kept_forms()
    form = forms.carried() if request.endpoint == SIGN_IN else forms.sent()
    if not form or request.endpoint in NEVER_KEPT:
        abort(status, refusal)
    return Response(forms.page(form, g.account), status, mimetype="text/html")


def _never_cached(response: Response) -> Response:
    if _is_staff(request):
        response.headers.update(
            {"Cache-Control": "no-store", "Referrer-Policy": "same-origin", "X-Robots-Tag": "noindex"}
        )
    return response
