"""Long lists, a page at a time."""

from collections.abc import Callable
from dataclasses import dataclass

from flask import abort, request

PAGE_SIZE = 25
COUNTED_AHEAD = 10


@dataclass(frozen=True)
class Page:
    number: int
    size: int
    total: int
    open_ended: bool = False
    """Counting stopped at ``total``, and there are more."""

    @property
    def last(self) -> int:
        return max(1, -(-self.total // self.size))

    @property
    def offset(self) -> int:
        return (self.number - 1) * self.size


def page_of(total: int, size: int = PAGE_SIZE) -> Page:
    """The page that ``?page=`` asks for. One that does not exist is a 404."""
    page = Page(_asked(), size, total)
    if not 1 <= page.number <= page.last:
        abort(404)
    return page


def page_ahead(count: Callable[[int], int], size: int) -> Page:
    """The same for a list whose length is not known. ``count`` is told where it may stop."""
    most = (_asked() + COUNTED_AHEAD - 1) * size
    total = count(most + 1)
    return Page(page_of(total, size).number, size, min(total, most), total > most)


def _asked() -> int:
    text = request.args.get("page") or "1"
    return int(text) if text.isdecimal() and len(text) < 10 else 0
