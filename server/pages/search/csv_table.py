"""All the results of a search, as a table for a spreadsheet."""

import csv
import io
from collections.abc import Iterator, Sequence
from contextlib import ExitStack

from flask import Response

from reelgraph.catalog.model.formula import shown
from reelgraph.catalog.model.profile import AGENT_TYPES, Field
from reelgraph.catalog.published.snapshot import PublicRecord, Snapshot
from reelgraph.catalog.search.fields import is_subject
from reelgraph.catalog.search.request import Search
from reelgraph.catalog.search.results import find
from reelgraph.loaders.readers import guard
from reelgraph.server.web.context import catalog
from reelgraph.server.web.responses.streaming import in_turn, stream

COLUMNS = ("uri", "collection", "key", "title", "date", "agents", "places", "subjects")
RECORDS_AT_ONCE = 200


def respond(search: Search) -> Response:
    """A long table outlives the request, so it has a snapshot of its own."""
    response = Response(iter(()), mimetype="text/csv")
    response.headers["Content-Disposition"] = 'attachment; filename="search.csv"'
    with ExitStack() as stack:
        snapshot = stack.enter_context(catalog().snapshot())
        ids = find(snapshot, search).ids
        if len(ids) <= RECORDS_AT_ONCE:
            response.set_data(b"".join(_blocks(snapshot, ids)))
        else:
            stream(response, in_turn(_blocks(snapshot, ids)), stack)
    return response


def _blocks(snapshot: Snapshot, ids: Sequence[int]) -> Iterator[bytes]:
    yield f"{','.join(COLUMNS)}\r\n".encode("utf-8-sig")
    for start in range(0, len(ids), RECORDS_AT_ONCE):
        text = io.StringIO()
        writer = csv.writer(text)
        for record in snapshot.records(ids[start : start + RECORDS_AT_ONCE]):
            writer.writerow(map(guard, _cells(snapshot.base, record)))
        yield text.getvalue().encode()


def _cells(base: str, record: PublicRecord) -> list[str]:
    def joined(fields: list[Field]) -> str:
        texts = (shown(field, value) for field in fields for value in record.content.every(field.path))
        return " | ".join(dict.fromkeys(texts))

    fields = record.profile.fields.values()
    return [
        base + record.path,
        record.collection.name,
        record.key,
        record.title,
        record.profile.date_of(record.content),
        joined([field for field in fields if field.type in AGENT_TYPES]),
        joined([field for field in fields if field.type == "place"]),
        joined([field for field in fields if is_subject(field)]),
    ]
