"""Keeps what has been worked out from one publication, until the next."""

from collections.abc import Callable, Hashable
from functools import lru_cache, wraps
from typing import Concatenate, ParamSpec, TypeVar

from reelgraph.catalog.published.snapshot import Snapshot

P = ParamSpec("P")
T = TypeVar("T")


def remembered(
    size: int,
) -> Callable[[Callable[Concatenate[Snapshot, P], T]], Callable[Concatenate[Snapshot, P], T]]:
    """Like ``lru_cache``, but keyed by the name of the snapshot's checkpoint, so that no snapshot is kept alive."""

    def decorate(work: Callable[Concatenate[Snapshot, P], T]) -> Callable[Concatenate[Snapshot, P], T]:
        @lru_cache(maxsize=size)
        def slot(key: Hashable) -> list[T]:
            return []

        @wraps(work)
        def recall(snapshot: Snapshot, /, *args: P.args, **kwargs: P.kwargs) -> T:
            held = slot((snapshot.checkpoint_name, args, tuple(kwargs.items())))
            if not held:
                held.append(work(snapshot, *args, **kwargs))
            return held[0]

        return recall

    return decorate
