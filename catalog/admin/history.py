"""Batches that take something back: withdrawal and undo."""

from collections import Counter

from reelgraph.catalog.catalog import Catalog
from reelgraph.catalog.problem import Message, Refused
from reelgraph.catalog.storage.ledger import NEVER_LOADED, Batch, Ledger, Version


def withdraw(catalog: Catalog, collection: str, key: str, author: str, wait: float | None = None) -> Batch:
    """Takes a record out of the catalogue. Its IRI answers 410, and the ledger keeps its versions."""
    with catalog.writing(wait) as writer, writer.changing() as ledger:
        current = ledger.current(collection, key)
        if not (current and current.body):
            raise Refused(
                Message(
                    '{collection} has no record "{key}", or it is withdrawn already. Check the key.',
                    collection=collection,
                    key=key,
                )
            )
        batch = ledger.begin_batch("withdraw", author, collection, key)
        ledger.add_version(batch, collection, key, None, public=False)
        ledger.count_batch(batch, 0, 0, 1)
        return ledger.batch(batch)


def undo(catalog: Catalog, number: int, author: str, wait: float | None = None) -> Batch:
    """Puts back what a batch changed, as a new batch, which can be undone in its turn."""
    with catalog.writing(wait) as writer, writer.changing() as ledger:
        batch, undone = ledger.batch(number), ledger.undone()
        if number in undone:
            raise Refused(
                Message(
                    "Batch {batch} is undone already, by batch {undo}.", batch=number, undo=undone[number]
                )
            )
        _refuse_if_built_upon(ledger, batch, undone)
        new = ledger.begin_batch("undo", author, batch.collection, f"batch {number}", undoes=number)
        changes: Counter[tuple[bool, bool]] = Counter()
        for version in ledger.of_batch(number):
            earlier = (v for v in ledger.history(version.collection, version.key) if v.id < version.id)
            before = next(earlier, None)
            record = before and before.record
            body, origin = (before.body, before.origin) if before else (None, NEVER_LOADED)
            ledger.add_version(
                new, version.collection, version.key, body, bool(record and not record.private), origin
            )
            changes[bool(version.body), bool(body)] += 1
        ledger.count_batch(new, changes[False, True], changes[True, True], changes[True, False])
        return ledger.batch(new)


def _refuse_if_built_upon(ledger: Ledger, batch: Batch, undone: dict[int, int]) -> None:
    later: set[int] = set()
    examples: list[str] = []
    for version in ledger.of_batch(batch.id):
        history = ledger.history(version.collection, version.key)
        if history[0].origin != version.origin:
            later.update(_standing(history, version, undone))
            examples.append(version.key)
    later |= _later_decisions(ledger, batch)
    if later:
        raise Refused(
            Message(
                "Batch {batch} cannot be undone, because later batches changed the same {what}: {later}. "
                "Undo those first, newest first.",
                batch=batch.id,
                what=Message("records (such as {keys})", keys=", ".join(examples[:3]))
                if examples
                else Message("names"),
                later=", ".join(map(str, sorted(later))),
            )
        )


def _standing(history: list[Version], version: Version, undone: dict[int, int]) -> list[int]:
    """The later batches that touched a record, less each that was undone and the undo that did it."""
    batches = [later.batch for later in history if later.id > version.id]
    cancelled = {batch for pair in undone.items() if pair[0] > version.batch for batch in pair}
    return [batch for batch in batches if batch not in cancelled] or batches


def _later_decisions(ledger: Ledger, batch: Batch) -> set[int]:
    """The later decisions in force about the nodes that this batch decided on, or undid a decision on."""
    first = batch
    while first.undoes:
        first = ledger.batch(first.undoes)
    decision = ledger.decision(first.id)
    if not decision:
        return set()
    return {n for n, other in ledger.decisions().items() if n > first.id and other.nodes & decision.nodes}
