"""Errors as a page for a browser, and as plain text for any other client. Neither shows a traceback."""

from flask import Flask, Response, current_app, render_template, request
from werkzeug.exceptions import HTTPException

from reelgraph.catalog.problem import Message, Refused
from reelgraph.server.web.context import catalog, snapshot
from reelgraph.server.web.language import translate
from reelgraph.server.web.responses.negotiation import preferred

RETRY_SECONDS = 5
EXPLANATIONS = {
    400: (Message("The request was not understood"), Message("Check the address, and try again.")),
    403: (Message("Not allowed"), Message("You do not have permission to see this page.")),
    404: (
        Message("Not found"),
        Message("There is nothing at this address. Check it, or search the catalogue."),
    ),
    405: (Message("Not allowed"), Message("This address does not take that kind of request.")),
    410: (Message("No longer published"), Message("What this address named has been withdrawn.")),
    413: (Message("Too large"), Message("The request is larger than this site accepts.")),
    429: (
        Message("Too many requests"),
        Message("Your address has sent too many requests. Wait a moment, and try again."),
    ),
    500: (
        Message("Something went wrong"),
        Message("The fault is ours, and it has been logged. Please try again later."),
    ),
    503: (
        Message("The catalogue is not available"),
        Message("Try again in a moment. If this goes on, the server's log gives the cause."),
    ),
}


def init_app(app: Flask) -> None:
    app.register_error_handler(HTTPException, _http_error)
    app.register_error_handler(Refused, _refused)


def status_of_absent(path: str) -> int:
    """For an IRI that names nothing now. A damaged record is not gone: it is waiting to be mended."""
    if not snapshot().was_public(path):
        return 404
    return 503 if snapshot().is_damaged(path) else 410


def _http_error(error: HTTPException) -> Response:
    """Flask logs an unexpected exception, and hands it on as a 500 that says nothing of it."""
    cause = getattr(error, "original_exception", None)
    if cause and catalog().note_if_damage(cause):
        return _refused(Refused(f"The data directory is damaged: {cause}. Run reelgraph check."))
    given = error.description if error.description != type(error).description else None
    response = _explain(error.code or 500, given)
    response.headers.extend((name, text) for name, text in error.get_headers() if name != "Content-Type")
    return response


def _refused(error: Refused) -> Response:
    """The cause may name the server's files, so it goes to the log."""
    current_app.logger.error("%s", error.problem)
    response = _explain(503)
    response.headers["Retry-After"] = str(RETRY_SECONDS)
    return response


def _explain(status: int, cause: str | None = None) -> Response:
    heading, advice = EXPLANATIONS.get(status) or EXPLANATIONS[500 if status >= 500 else 400]
    if preferred(("text/plain", "text/html")) == "text/html":
        page = render_template("error.html", status=status, heading=heading, advice=cause or advice)
        response = Response(page, status)
    else:
        text = cause or advice
        response = Response(
            f"{translate(text) if request.accept_languages else text}\n", status, mimetype="text/plain"
        )
    response.vary.add("Accept")
    response.cache_control.no_cache = True  # Browsers keep a 410 for good, but staff can undo a withdrawal.
    return response
