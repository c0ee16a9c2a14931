"""Sends a file, or a range of it, without letting slow clients take the threads that pages need."""

import os
from collections.abc import Iterator
from contextlib import ExitStack
from pathlib import Path
from typing import BinaryIO
from urllib.parse import quote

from flask import Response, request
from werkzeug.datastructures import ContentRange
from werkzeug.exceptions import RequestedRangeNotSatisfiable

from reelgraph.catalog.model.media import MediaFormat
from reelgraph.server.web.responses.streaming import BLOCK_BYTES, stream

PIECE_BYTES = 2 * 2**20
"""An answer up to this size is handed to the server whole, and then needs no thread."""
PLAYED = "play"
"""The parameter that a page adds to the address in its player, and to no link."""


def send(path: Path, name: str, form: MediaFormat) -> Response:
    with ExitStack() as stack:
        file = stack.enter_context(path.open("rb"))
        stat = os.fstat(file.fileno())
        response = Response(iter(()), mimetype=form.media_type)
        version = f"{stat.st_ino:x}-{stat.st_mtime_ns:x}-{stat.st_size:x}"
        response.set_etag(version)
        response.accept_ranges = "bytes"
        disposition = "inline" if form.inline else "attachment"
        response.headers["Content-Disposition"] = f"{disposition}; filename*=UTF-8''{quote(name, safe='')}"
        if request.if_none_match.contains_weak(version):
            response.status_code = 304
            return response
        if span := _asked(stat.st_size, version):
            response.status_code, response.content_range = 206, ContentRange("bytes", *span, stat.st_size)
        start, stop = span or (0, stat.st_size)
        length = stop - start
        response.content_length = length
        if request.method == "HEAD":
            return response
        file.seek(start)
        if length <= PIECE_BYTES:
            response.response, response.direct_passthrough = [file.read(length)], True
            return response
        stream(response, _blocks(file, length), stack)
        return response


def _asked(size: int, version: str) -> tuple[int, int] | None:
    """The bytes to send, or None for the whole file. Several ranges at once get the whole."""
    asked = request.range
    is_current = request.headers.get("If-Range", f'"{version}"') == f'"{version}"'
    if not (asked and is_current and asked.units == "bytes" and len(asked.ranges) == 1):
        return None
    start, stop = asked.ranges[0]
    if start < 0:
        start = max(0, size + start)
    stop = min(stop or size, size)
    if start >= size:
        raise RequestedRangeNotSatisfiable(size)
    if _is_player():
        stop = min(stop, start + PIECE_BYTES)
    return start, stop


def _is_player() -> bool:
    """A browser's player asks again after a short range. A resumed download would take it for the end.

    The user agent cannot tell the two apart, since downloaders give a browser's.
    """
    if destination := request.headers.get("Sec-Fetch-Dest"):
        return destination in ("audio", "video")
    # Browsers name no destination to a site without TLS, so our pages mark the address that they play.
    # If that address is copied to a downloader, it has no Referer. If Chromium saves it, it has no Accept.
    return PLAYED in request.args and "Referer" in request.headers and "Accept" in request.headers


def _blocks(file: BinaryIO, length: int) -> Iterator[bytes]:
    while block := file.read(min(BLOCK_BYTES, length)):
        length -= len(block)
        yield block
