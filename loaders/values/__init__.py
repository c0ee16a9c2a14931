"""Parsers that turn one cell into one value. Each gives the value or raises `Unreadable`.

Start with ``text.py``, which the others build on, and then ``numbers.py``, the simplest parser.
"""

from reelgraph.catalog.problem import Message


class Unreadable(ValueError):
    """A cell that holds no value of the kind asked for. The message quotes it, with cause and way out."""

    def __init__(self, message: Message) -> None:
        super().__init__(message)
        self.message = message
