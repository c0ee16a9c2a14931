"""Sends long responses: dumps, large files, the CSV of a search, and a query's largest answers.

Each holds one of a process's threads for as long as its client takes to read it, so each needs a place.
"""

import threading
from collections.abc import Iterator
from contextlib import ExitStack

from flask import Response

from reelgraph.server.web.limits.places import DOWNLOADS

BLOCK_BYTES = 65_536
WHOLE_BYTES = 8 * 2**20
"""An answer that is handed to the server whole stays in memory until it is read, and nothing counts those."""

_turn = threading.Lock()


def stream(response: Response, blocks: Iterator[bytes], resources: ExitStack) -> None:
    """Makes the blocks a response's body, or ends the request with a 503 if too many are being sent.

    The response outlives the request. So it takes over ``resources``, and closes them when it ends or is hung up on.
    """
    resources.enter_context(DOWNLOADS.place())
    held = resources.pop_all()
    response.response = _closing(blocks, held)
    response.call_on_close(held.close)  # For a response that is closed before it has begun.


def streamed_if_large(response: Response) -> Response:
    """Counts an answer that is made already as a long response, if it is too large to hand over whole."""
    body = response.get_data()
    if len(body) > WHOLE_BYTES:
        blocks = (body[start : start + BLOCK_BYTES] for start in range(0, len(body), BLOCK_BYTES))
        response.direct_passthrough = False
        stream(response, blocks, ExitStack())
    return response


def in_turn(steps: Iterator[bytes]) -> Iterator[bytes]:
    """Blocks that take work to make. Responses take turns, so together they use no more of the processor than one."""
    while block := _next_block(steps):
        yield block


def _next_block(steps: Iterator[bytes]) -> bytes:
    block = bytearray()
    with _turn:
        for step in steps:
            block += step
            if len(block) >= BLOCK_BYTES:
                break
    return bytes(block)


def _closing(blocks: Iterator[bytes], held: ExitStack) -> Iterator[bytes]:
    with held:
        yield from blocks
