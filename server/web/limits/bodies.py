"""Reads the body of an anonymous request, which may be too large, or may never come to an end.

granian has no time-out on reading a body, so a read holds its thread until the client finishes or hangs up. Nor can
it be left to another thread: a response that is sent while its body is being read freezes the whole process.
"""

import io

from flask import abort, request

from reelgraph.server.web.limits.places import BODIES

MOST_FIELDS = 50_000


def receive(most_bytes: int) -> None:
    """Call this before using ``request.form``, which then waits for nothing."""
    if request.method == "POST":
        request.stream = io.BytesIO(read(most_bytes))


def read(most_bytes: int) -> bytes:
    """The body, for a route that parses it by itself."""
    if (request.content_length or 0) > most_bytes:
        abort(413)
    stream, body = request.stream, b""
    with BODIES.place():
        while block := stream.read(most_bytes + 1 - len(body)):
            body += block
            if len(body) > most_bytes:
                abort(413)
    if body.count(b"&") >= MOST_FIELDS and request.mimetype == "application/x-www-form-urlencoded":
        abort(413)
    return body
