"""Plays a record for an account: any of their own for staff, and a restricted one for a reader."""

from datetime import date
from functools import lru_cache

from flask import Blueprint, Response, abort, render_template, request

from reelgraph.catalog import dates
from reelgraph.catalog.access.closure import closure_of
from reelgraph.catalog.access.views import view_without
from reelgraph.catalog.admin.staff_index import staff_index
from reelgraph.catalog.files.closed_files import closed_files
from reelgraph.catalog.files.record_files import RecordFiles
from reelgraph.catalog.model.collection import Collection
from reelgraph.catalog.published.snapshot import PublicRecord
from reelgraph.catalog.search.request import Search
from reelgraph.catalog.storage.ledger import Version
from reelgraph.server.pages.record.fields import lay_out
from reelgraph.server.pages.record.player import Player
from reelgraph.server.pages.record.timeline import timelines
from reelgraph.server.staff.access import PREFIX, account
from reelgraph.server.staff.records import RECORD, stored
from reelgraph.server.web.context import catalog, snapshot
from reelgraph.server.web.paging import page_of
from reelgraph.server.web.responses import record_media

blueprint = Blueprint("playing", __name__)


@blueprint.get("/reading-room")
def index() -> str:
    """The restricted records that an account may play."""
    text = request.args.get("q", "").strip()[:200]
    with staff_index(catalog(), ()) as index:
        names = [name for name in snapshot().collections if account().may_see(name, "restricted")]
        ids = index.restricted(names)
        if text:
            wanted = set(ids)
            ids = [number for number in index.find(Search(text)) if number in wanted]
    page = page_of(len(ids))
    records = snapshot().records(ids[page.offset : page.offset + page.size])
    return render_template("staff/reading_room.html", records=records, page=page, text=text)


@blueprint.get(f"{RECORD}/play")
def play(collection: Collection, slug: str) -> str:
    player = Player(_files(collection, slug))
    layout = lay_out(player.record, player, [player.record.path])
    return render_template(
        "staff/play.html", record=player.record, player=player, layout=layout, timelines=timelines
    )


@blueprint.get(f"{RECORD}/media")
def recording(collection: Collection, slug: str) -> Response:
    return record_media.recording(_files(collection, slug))


@blueprint.get(f"{RECORD}/media/pictures/<token>")
def picture(collection: Collection, slug: str, token: str) -> Response:
    return record_media.picture(_files(collection, slug), token)


@blueprint.get(f"{RECORD}/media/captions.vtt")
def captions(collection: Collection, slug: str) -> Response:
    return record_media.captions(_files(collection, slug))


def _files(collection: Collection, slug: str) -> RecordFiles:
    """To a reader, a record that is private or under embargo is as if it did not exist."""
    version, is_reader = stored(collection, slug), account().is_reader
    record = _view(collection, version, ("staff",) if is_reader else (), dates.today()) or abort(404)
    path = f"{PREFIX[1:]}/collections/{collection.name}/records/{slug}/media"
    return RecordFiles(catalog(), record, closed_files(snapshot()), account().may_see, path)


@lru_cache(maxsize=16)
def _view(
    collection: Collection, version: Version, hidden: tuple[str, ...], day: date
) -> PublicRecord | None:
    """A film's page asks for hundreds of pictures, so its record is read once. The day decides an embargo."""
    profile, record = collection.profile, version.record
    if not record or (hidden and not closure_of(profile, record.content).is_public):
        return None
    content = view_without(hidden, profile.record, record.content)
    title = profile.title_of(content) or record.key
    return PublicRecord(
        version.record_id, collection, record.key, title, content, browse_path=(), datestamp=""
    )
