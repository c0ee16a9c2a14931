"""The one limit on long responses: dumps, large files and the CSV of a search.

Each holds one of a process's threads for as long as its client takes to read it. The rest are kept for pages.
"""

import threading
from collections.abc import Iterator
from contextlib import ExitStack

from flask import Response
from werkzeug.exceptions import ServiceUnavailable

from reelgraph.catalog.problem import Message

AT_ONCE = 8
RETRY_SECONDS = 30
BLOCK_BYTES = 65_536

_places = threading.BoundedSemaphore(AT_ONCE)


def stream(response: Response, blocks: Iterator[bytes], resources: ExitStack) -> None:
    """Makes the blocks a response's body, or ends the request with a 503 if too many are being sent.

    The response outlives the request. So it takes over ``resources``, and closes them when it ends or is hung up on.
    """
    if not _places.acquire(blocking=False):
        message = Message("Too many files are being downloaded. Try again in a moment.")
        raise ServiceUnavailable(message, retry_after=RETRY_SECONDS)
    resources.callback(_places.release)
    held = resources.pop_all()
    response.response = _closing(blocks, held)
    response.call_on_close(held.close)  # For a response that is closed before it has begun.


def _closing(blocks: Iterator[bytes], held: ExitStack) -> Iterator[bytes]:
    with held:
        yield from blocks
