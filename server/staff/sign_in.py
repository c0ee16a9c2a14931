"""Signing in and out, and changing one's password."""

import re

from flask import (
    Blueprint,
    Response,
    after_this_request,
    current_app,
    g,
    render_template,
    request,
    session,
    url_for,
)
from flask.typing import ResponseReturnValue

from reelgraph.catalog.admin import accounts
from reelgraph.catalog.admin.accounts import Account
from reelgraph.catalog.admin.sessions import Throttled
from reelgraph.catalog.problem import Message, Refused
from reelgraph.server.staff.access import (
    WAIT_SECONDS,
    account,
    flash_message,
    kept_forms,
    see_other,
    sessions,
)
from reelgraph.server.web.client import client_address
from reelgraph.server.web.context import catalog

blueprint = Blueprint("sign_in", __name__)

MARK, MARK_SECONDS = "reelgraph-known", 365 * 24 * 3600


@blueprint.route("/sign-in", methods=["GET", "POST"])
def sign_in() -> ResponseReturnValue:
    if request.method != "POST":
        with catalog().ledger() as ledger:
            return render_template("staff/sign_in.html", no_accounts=not accounts.every(ledger))
    try:
        signed_in = _authenticate(request.form.get("name", ""))
    except Throttled as refusal:
        return _again(refusal.problem.message), 429
    if not signed_in:
        return _again(Message("The name or password is wrong.")), 403
    _begin(signed_in)
    if form := kept_forms().carried():
        g.account = signed_in
        return kept_forms().page(form, signed_in)
    return see_other(_destination(request.args.get("next", "")))


@blueprint.post("/sign-out")
def sign_out() -> ResponseReturnValue:
    sessions().end(session["id"])
    session.clear()
    return see_other(url_for(".sign_in"))


@blueprint.route("/password", methods=["GET", "POST"])
def password() -> ResponseReturnValue:
    if request.method != "POST":
        return render_template("staff/password.html")
    name, new = account().name, request.form.get("new", "")
    try:
        if new != request.form.get("again"):
            raise Refused(Message("The two new passwords differ. Type them again."))
        if not _authenticate(name):
            raise Refused(Message("The name or password is wrong."))
        accounts.reset(catalog(), name, new, name, WAIT_SECONDS)
    except Refused as refusal:
        return render_template("staff/password.html", mistake=refusal.problem.message), 422
    _begin(accounts.existing(catalog(), name))
    flash_message(Message("Your password is changed, and your other sessions have ended."))
    return see_other(url_for("staff.collections.home"))


def _again(mistake: str) -> str:
    if form := kept_forms().carried():
        return kept_forms().page(form, None, mistake)
    return render_template("staff/sign_in.html", mistake=mistake)


def _authenticate(name: str) -> Account | None:
    return sessions().authenticate(
        name, request.form.get("password", ""), request.cookies.get(MARK, ""), client_address()
    )


def _begin(signed_in: Account) -> None:
    """Someone whose session ran out keeps their CSRF token, so that a form left open can still be sent."""
    sessions().end(session.get("id", ""))
    if session.get("name") != signed_in.name:
        session.clear()
    session.update(id=sessions().begin(signed_in), name=signed_in.name)

    @after_this_request
    def mark_browser(response: Response) -> Response:
        cookies = current_app.session_interface
        path, secure = cookies.get_cookie_path(current_app), cookies.get_cookie_secure(current_app)
        mark = sessions().mark(signed_in)
        response.set_cookie(MARK, mark, MARK_SECONDS, path=path, secure=secure, httponly=True, samesite="Lax")
        return response


def _destination(asked: str) -> str:
    home = url_for("staff.collections.home")
    return (
        asked
        if re.fullmatch(re.escape(home) + r"[\w%/?&=+~.-]*", asked, re.ASCII) and "/." not in asked
        else home
    )
