"""Sends a record's recording, pictures and captions, to whoever its ``RecordFiles`` were made for."""

from flask import Response, abort, current_app, request

from reelgraph.catalog.files.record_files import RecordFiles
from reelgraph.catalog.model.media import MediaSource
from reelgraph.catalog.problem import Message
from reelgraph.exchange.iiif import webvtt
from reelgraph.server.web.responses import documents, transfer

CAPTIONS = documents.Format("vtt", "WebVTT", webvtt.MEDIA_TYPE)
MISSING = Message("The catalogue names a media file, but the file is not on this server.")


def recording(files: RecordFiles) -> Response:
    if not files.named:
        abort(404)
    if files.is_withheld:
        abort(404, Message("This recording is not available."))
    return _send(files, MediaSource.of(files.named) or abort(404, MISSING))


def picture(files: RecordFiles, token: str) -> Response:
    return _send(files, files.by_token.get(token) or abort(404))


def captions(files: RecordFiles) -> Response:
    spoken = webvtt.passages(files.record) or abort(404)
    return documents.send(webvtt.webvtt(spoken), CAPTIONS, {})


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
