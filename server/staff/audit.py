"""The audit log, for admins."""

from flask import Blueprint, render_template, request

from reelgraph.catalog.admin.audit_log import ACTIONS, events
from reelgraph.server.staff.access import require_admin
from reelgraph.server.web.context import catalog
from reelgraph.server.web.paging import page_of

blueprint = Blueprint("audit", __name__)


@blueprint.get("/audit")
def index() -> str:
    require_admin()
    action = request.args.get("action") if request.args.get("action") in ACTIONS else None
    found = events(catalog(), action)
    page = page_of(len(found))
    listed = found[page.offset : page.offset + page.size]
    return render_template("staff/audit.html", events=listed, page=page, actions=ACTIONS, action=action)
