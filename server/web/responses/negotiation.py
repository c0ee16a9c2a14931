"""Choosing a media type by the request's ``Accept`` header (RFC 9110, section 12.5.1)."""

from collections.abc import Sequence
from functools import lru_cache

from flask import abort, request
from werkzeug.http import parse_list_header, parse_options_header


def choose(offers: Sequence[str]) -> str:
    """The offer that this request prefers. If it accepts none, abort with a 406 that lists them."""
    choice = preferred(offers)
    if choice is None:
        abort(406, f"The Accept header allows none of the formats on offer: {', '.join(offers)}.")
    return choice


def preferred(offers: Sequence[str]) -> str | None:
    """The offer with the highest quality; among equals, one named outright, and then the first."""
    return _best(request.environ.get("HTTP_ACCEPT", ""), tuple(offers))


@lru_cache(maxsize=256)
def _best(accept: str, offers: tuple[str, ...]) -> str | None:
    qualities = _qualities(accept) or {"*/*": 1.0}

    def rank(offer: str) -> tuple[float, int]:
        ranges = (offer, f"{offer.partition('/')[0]}/*", "*/*")
        matches = (
            (qualities[name], -vagueness) for vagueness, name in enumerate(ranges) if name in qualities
        )
        return next(matches, (0.0, 0))

    best = max(offers, key=rank)
    return best if rank(best)[0] > 0 else None


def _qualities(accept: str) -> dict[str, float]:
    """The quality of each media range. Other parameters, such as charset and profile, are ignored."""
    qualities: dict[str, float] = {}
    for item in parse_list_header(accept):
        name, parameters = parse_options_header(item)
        name = "*/*" if name == "*" else name.lower()
        try:
            quality = float(parameters.get("q", 1))
        except ValueError:
            quality = 1.0
        if name:
            qualities[name] = max(qualities.get(name, 0.0), min(quality, 1.0))
    return qualities
