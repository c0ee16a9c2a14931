"""``/media/``: a record's recording, pictures and captions."""

from functools import lru_cache

from flask import Blueprint, Response, abort, current_app, request

from reelgraph.catalog.catalog import Catalog
from reelgraph.catalog.files.record_files import RecordFiles
from reelgraph.catalog.model.media import MediaSource
from reelgraph.catalog.problem import Message
from reelgraph.exchange.iiif import webvtt
from reelgraph.server.web.context import catalog, snapshot
from reelgraph.server.web.responses import documents, transfer

blueprint = Blueprint("media", __name__, url_prefix="/media/<collection>/<slug>")
CAPTIONS = documents.Format("vtt", "WebVTT", webvtt.MEDIA_TYPE)
MISSING = Message("The catalogue names a media file, but the file is not on this server.")


@blueprint.after_request
def _revocable(response: Response) -> Response:
    """A cache must ask before each use, so that a later restriction takes effect."""
    response.cache_control.no_cache = response.cache_control.private = True
    documents.open_to_all(response).headers["Access-Control-Expose-Headers"] += (
        ", Accept-Ranges, Content-Range"
    )
    return response


@blueprint.get("")
def recording(collection: str, slug: str) -> Response:
    files = _open(collection, slug)
    if not files.named:
        abort(404)
    return _send(files, MediaSource.of(files.named) or abort(404, MISSING))


@blueprint.get("/pictures/<token>")
def picture(collection: str, slug: str, token: str) -> Response:
    files = _open(collection, slug)
    return _send(files, files.by_token.get(token) or abort(404))


@blueprint.get("/captions.vtt")
def captions(collection: str, slug: str) -> Response:
    spoken = webvtt.passages(_open(collection, slug).record) or abort(404)
    return documents.send(webvtt.webvtt(spoken), CAPTIONS, {})


def files_of(collection: str, slug: str) -> RecordFiles:
    """Ends the request unless the record is public."""
    published, path = snapshot(), f"id/record/{collection}/{slug}"
    return RecordFiles(
        catalog(), published.record_at(path) or abort(410 if published.was_public(path) else 404)
    )


@lru_cache(maxsize=16)
def _recent(catalog: Catalog, checkpoint_name: str, collection: str, slug: str) -> RecordFiles:
    """A film's page asks for hundreds of pictures and ranges, so its record is read once for each publication."""
    return files_of(collection, slug)


def _open(collection: str, slug: str) -> RecordFiles:
    files = _recent(catalog(), snapshot().checkpoint_name, collection, slug)
    if files.record.restricted:
        abort(403, Message("The holder has not opened this item's media to the public."))
    return files


def _send(files: RecordFiles, source: MediaSource) -> Response:
    """The request's snapshot is let go before the first byte is sent."""
    if source.address:
        return Response(status=302, headers={"Location": source.uri}, mimetype="text/plain")
    path = files.file_of(source) or abort(404, MISSING)
    try:
        return transfer.send(path, source.name.name, source.format)
    except OSError as error:
        current_app.logger.error("%s cannot be read for %s: %s", path, request.path, error.strerror)
        abort(404, MISSING)
