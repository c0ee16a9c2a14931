"""Spreads the work of a large batch over the machine's cores."""

import gc
import multiprocessing
import os
import signal
import threading
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from contextlib import contextmanager
from itertools import islice
from typing import Any, TypeVar

from reelgraph.catalog.problem import Refused

Item = TypeVar("Item")
Result = TypeVar("Result")

CHUNK = 100
WORTH_WORKERS = 2500
"""Below this many items, starting processes takes longer than it saves."""
MOST_WORKERS = 4
RARELY = 200_000
"""A batch makes millions of small objects, and at its usual rate Python would spend a fifth of the time on cycles."""

_work: Callable[[list[Any]], Any]


def in_chunks(
    make_work: Callable[[], Callable[[list[Item]], list[Result]]], items: Iterable[Item], count: int
) -> Iterator[Result]:
    """The results of some work on chunks of items, in order. ``make_work`` runs once in each process."""
    remaining = iter(items)
    chunks = iter(lambda: list(islice(remaining, CHUNK)), [])
    workers = min(os.cpu_count() or 1, MOST_WORKERS)
    if count < WORTH_WORKERS or workers == 1 or multiprocessing.current_process().daemon:
        work = make_work()
        for chunk in chunks:
            yield from work(chunk)
        return
    pool = ProcessPoolExecutor(workers, multiprocessing.get_context("spawn"), _start, (make_work,))
    running: deque[Future[list[Result]]] = deque()
    usual = gc.get_threshold()
    gc.set_threshold(RARELY)
    try:
        for chunk in chunks:
            with _ctrl_c_held_back():
                running.append(pool.submit(_run, chunk))
            if len(running) > 2 * workers:
                yield from running.popleft().result()
        while running:
            yield from running.popleft().result()
    except BrokenProcessPool:
        raise Refused("A worker process died, perhaps for want of memory. Run the command again.") from None
    finally:
        gc.set_threshold(*usual)
        pool.shutdown(cancel_futures=True)


@contextmanager
def _ctrl_c_held_back() -> Iterator[None]:
    """A worker that starts meanwhile inherits this, so that Ctrl-C cannot break into its imports."""
    usual = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, usual)


def _start(make_work: Callable[[], Callable[[list[Any]], Any]]) -> None:
    global _work
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=_die_with_parent, daemon=True).start()
    _work = make_work()
    gc.set_threshold(RARELY)


def _die_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)


def _run(chunk: list[Any]) -> Any:
    return _work(chunk)
