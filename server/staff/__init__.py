"""Signed-in cataloguing, under ``/staff/``.

Start with ``access.py``, which stands before every page, and then ``records.py``.
"""

from flask import Blueprint, Flask

from reelgraph.server.staff import (
    access,
    authorities,
    batches,
    collections,
    editing,
    history,
    messages,
    records,
    sign_in,
)
from reelgraph.server.staff.forms import suggestions
from reelgraph.server.staff.uploads import views


def init_app(app: Flask) -> None:
    staff = Blueprint("staff", __name__, url_prefix=access.PREFIX)
    for pages in (sign_in, collections, records, editing, history, suggestions, views, batches, authorities):
        staff.register_blueprint(pages.blueprint)
    access.protect(app, staff)
    staff.add_app_template_filter(messages.worded)
    staff.add_app_template_filter(batches.taiwan_time)
    staff.add_app_template_filter(batches.summary)
    staff.add_app_template_global(records.record_url)
    app.register_blueprint(staff)
