"""The ways in which a query can go unanswered. Each names the HTTP status that reports it."""

from reelgraph.catalog.problem import Message, Refused
from reelgraph.catalog.settings import Settings


class QueryError(Refused):
    status = 500

    @property
    def message(self) -> str:
        return self.problem.message


class BadQuery(QueryError):
    """The query is malformed. ``line`` and ``column`` count from 1 in the text as it was given."""

    status = 400

    def __init__(self, reason: str, line: int | None = None, column: int | None = None) -> None:
        super().__init__(reason)
        self.line = line
        self.column = column


class NotAllowed(QueryError):
    """An update, or a call to another endpoint."""

    status = 403


class Unwritable(QueryError):
    """The results cannot be put in the format that was asked for."""

    status = 406


class QueryTooLong(QueryError):
    status = 413


class TooComplex(QueryError):
    """The query crashed the engine."""

    status = 422


class OutOfMemory(QueryError):
    status = 422


class ResultTooLarge(QueryError):
    status = 422


class StoreFailed(QueryError):
    """The remote store is down, or did not give a whole answer."""

    status = 502


class WorkersBusy(QueryError):
    status = 503


class TimedOut(QueryError):
    status = 504


def update_refused() -> NotAllowed:
    return NotAllowed(Message("Updates are not allowed. Send a SELECT, ASK, CONSTRUCT or DESCRIBE query."))


def query_too_long(settings: Settings) -> QueryTooLong:
    return QueryTooLong(
        Message(
            "The query is longer than the limit of {limit} KB. Split it into smaller queries.",
            limit=settings.query_size_kb,
        )
    )


def timed_out(settings: Settings) -> TimedOut:
    return TimedOut(
        Message(
            "The query was stopped at the time limit of {limit} s. Narrow it, or add a LIMIT.",
            limit=f"{settings.query_seconds:g}",
        )
    )


def out_of_memory(settings: Settings) -> OutOfMemory:
    return OutOfMemory(
        Message(
            "The query was stopped at the memory limit of {limit} MB. Sort, group or join fewer rows.",
            limit=settings.query_memory_mb,
        )
    )


def result_too_large(settings: Settings) -> ResultTooLarge:
    return ResultTooLarge(
        Message(
            "The results are larger than the limit of {limit} MB. Fetch them in parts with LIMIT and OFFSET.",
            limit=settings.result_size_mb,
        )
    )
