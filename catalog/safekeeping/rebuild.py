"""Remakes the graph and the index at an administrator's word."""

from contextlib import suppress

from reelgraph.catalog.access.closure import Closure
from reelgraph.catalog.access.openings import Opening, openings_of
from reelgraph.catalog.catalog import Catalog
from reelgraph.catalog.storage import audit, directory
from reelgraph.catalog.storage.database import DAMAGE
from reelgraph.catalog.storage.ledger_copy import verify
from reelgraph.catalog.storage.writer import Writer


def rebuild(catalog: Catalog, author: str, *, open: bool = False) -> list[Opening]:
    """``open`` accepts a ledger that lacks batches which were published. Returns what that has opened."""
    catalog.require()
    with catalog.writing(catch_up=False) as writer:
        if not open:
            writer.refuse_if_cut_short()
        before = _closures(writer) if open else {}
        writer.rebuild_thoroughly()
        after = _closures(writer) if before else {}
        openings = [
            one for name in before if name in after for one in openings_of(*name, before[name], after[name])
        ]
        if open:
            with writer.changing() as ledger:
                audit.log(ledger, author, "restore", directory.LEDGER, "rebuild --open")
                audit.log_openings(ledger, author, None, openings)
        try:
            verify(writer.ledger._db)
            directory.clear_damage_note(catalog.path)
        except DAMAGE as error:
            directory.note_damage(catalog.path, str(error))
    return openings


def _closures(writer: Writer) -> dict[tuple[str, str], Closure]:
    """As the index has them, if it can be read."""
    with suppress(*DAMAGE):
        rows = writer._index.execute("SELECT collection, key, state != 'public', restricted FROM record")
        return {
            (name, key): Closure(bool(closed), restricted=bool(limited))
            for name, key, closed, limited in rows
        }
    return {}
