"""A worker process: it takes one job at a time on standard input, and replies on standard output."""

import pickle
import select
import signal
import sys
from typing import Any

from reelgraph.catalog.sparql.errors import QueryError, out_of_memory
from reelgraph.catalog.sparql.formats import MB
from reelgraph.catalog.sparql.workers import jobs
from reelgraph.catalog.sparql.workers.sandbox import confine, limit_memory

IDLE_SECONDS = 1.0


def work() -> None:
    requests, replies = sys.stdin.buffer, sys.stdout.buffer
    while True:
        while not select.select([requests], [], [], IDLE_SECONDS if jobs.checkpoint.path else None)[0]:
            if jobs.checkpoint.is_gone():  # Open files would keep its disk space taken.
                jobs.checkpoint.close()
        try:
            request = pickle.load(requests)
        except EOFError:
            return
        pickle.dump(_reply(*request), replies)
        replies.flush()


def _reply(job: str, seconds: float, arguments: tuple[Any, ...]) -> object:
    settings = arguments[0]
    limit_memory(settings.query_memory_mb * MB)
    signal.setitimer(signal.ITIMER_REAL, seconds)  # Unhandled, so the kernel ends the process.
    try:
        return getattr(jobs, job)(*arguments)
    except QueryError as error:
        return error
    except MemoryError:
        return out_of_memory(settings)
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)


if __name__ == "__main__":
    confine(lifeline=int(sys.argv[1]))
    work()
