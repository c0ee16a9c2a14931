"""Asking somebody else's endpoint, through SPARQLWrapper."""

import sys
import warnings
from ast import literal_eval
from http.client import HTTPException
from urllib.error import HTTPError

from SPARQLWrapper import JSON, POST, TURTLE, SPARQLWrapper
from SPARQLWrapper.SPARQLExceptions import SPARQLWrapperException

from reelgraph.catalog.problem import Refused
from reelgraph.catalog.settings import Settings
from reelgraph.catalog.sparql import formats
from reelgraph.catalog.sparql.query import Query, spell_out
from reelgraph.catalog.sparql.remote import EXCERPT, PARTIAL
from reelgraph.catalog.sparql.service import Answer, admit
from reelgraph.catalog.terms.namespaces import STANDARD

UNLIMITED = Settings(query_size_kb=sys.maxsize, result_size_mb=sys.maxsize)
SILENCE_SECONDS = 120
LONGEST_GET = 600
"""A short query goes by GET, which survives a redirect; a longer one might not fit in an address."""


def ask_endpoint(address: str, query: Query) -> Answer:
    """The endpoint's whole answer. Standard prefixes that the query uses are declared for it."""
    if not address.lower().startswith(("http://", "https://")):
        raise _refusal(address, "is not a web address. Give one such as https://example.org/sparql.")
    admit(query, UNLIMITED)
    try:
        body, given = _ask(address, query)
    except (SPARQLWrapperException, HTTPError) as error:
        raise _refusal(address, f"refused the query. {_error_text(error)}") from None
    except (OSError, HTTPException, ValueError) as error:
        reason = getattr(error, "reason", error)
        raise _refusal(address, f"gave no answer ({reason}). Check the address, and try again.") from None
    media_type = formats.TURTLE if query.gives_graph else formats.JSON
    try:
        results = formats.read_foreign_results(body, given, graph=query.gives_graph)
        return Answer(formats.write_results(results, media_type, UNLIMITED), media_type, query.gives_graph)
    except (KeyError, SyntaxError):
        raise _refusal(address, "did not send whole SPARQL results. Check that it is an endpoint.") from None


def _ask(address: str, query: Query) -> tuple[bytes, str]:
    client = SPARQLWrapper(address, agent="Reelgraph")
    with warnings.catch_warnings(action="ignore"):  # It guesses at the form of the query, and can be wrong.
        client.setQuery(spell_out(query.text, STANDARD))
    client.queryType = "CONSTRUCT" if query.gives_graph else "SELECT"
    client.setReturnFormat(TURTLE if query.gives_graph else JSON)
    client.setOnlyConneg(True)
    client.setTimeout(SILENCE_SECONDS)
    if len(query.text.encode()) > LONGEST_GET or "?" in address:
        client.setMethod(POST)
    with client.query().response as response:
        if any(header in response.headers for header in PARTIAL):
            raise _refusal(address, "stopped at its own limit, with part of the answer. Narrow the query.")
        return response.read(), response.headers.get_content_type()


def _error_text(error: SPARQLWrapperException | HTTPError) -> str:
    """What the endpoint said. SPARQLWrapper has read the body of some errors, and keeps only its repr."""
    if isinstance(error, HTTPError):
        return f"Status {error.code}: {error.read(EXCERPT).decode(errors='replace').strip()}"
    body = str(error).partition("Response:\n")[2]
    said = literal_eval(body).decode(errors="replace").strip() if body.startswith(("b'", 'b"')) else body
    return f"Status {getattr(error.__context__, 'code', 400)}: {said[:EXCERPT]}"


def _refusal(address: str, reason: str) -> Refused:
    return Refused(f"{address} {reason}")
