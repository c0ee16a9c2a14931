"""The numbers that a form offers: the next free serial, the next key, and what its fields generate."""

import re
from collections.abc import Callable
from itertools import count

from reelgraph.catalog.model.collection import Collection
from reelgraph.catalog.model.formula import blanks, fill
from reelgraph.catalog.model.profile import SECONDS_TYPES, Field, Profile
from reelgraph.catalog.model.record import Value
from reelgraph.loaders.mapping.defaults import complete, tidied
from reelgraph.server.staff.forms.form_data import FormData, is_typed
from reelgraph.server.staff.forms.saving import Submission
from reelgraph.server.web.context import catalog

_LAST_NUMBER = re.compile(r"(.*?)([0-9]{1,18})([^0-9]*)", re.DOTALL)
_GAP = "\0"


def serial_field(profile: Profile) -> Field | None:
    """The number that staff give for a generated key, such as a session within a year."""
    sources = (profile.fields[blank.field] for blank in blanks(profile.key.generate))
    return next(
        (one for one in sources if one.type == "integer" and is_typed(one) and one.path == one.name), None
    )


def offer_serial(collection: Collection, data: FormData) -> None:
    """Fills an empty serial with the one after the highest ever used, once the rest of the key is known."""
    profile, serial = collection.profile, serial_field(collection.profile)
    if not serial or data.first(serial.name):
        return
    content = Submission(profile, None, data).draft().content
    content.values[serial.name] = [Value(_GAP, _GAP)]
    before, gap, after = fill(profile.key.generate, profile.record, content).partition(_GAP)
    if gap:
        with catalog().ledger() as ledger:
            keys = ledger.numbered_keys(collection.name, before)
        used = (key.removeprefix(before).removesuffix(after) for key in keys)
        highest = max((int(text) for text in used if text.isdecimal()), default=0)
        data.set(serial.name, str(highest + 1).zfill(serial.pad))


def generated(profile: Profile, data: FormData) -> dict[str, str]:
    """The text of each generated field of the record, as a save would make it."""
    draft = Submission(profile, None, FormData(data.inputs)).draft()
    content = tidied(draft.content)
    complete(draft, profile.record, content, None, "")
    made = (member.name for member in profile.record.leaves.values() if member.generate)
    return {name: "、".join(value.text for value in content.values.get(name, ())) for name in made}


def successor(key: str, taken: Callable[[str], object]) -> str:
    """The first free key after this one: LV0096 after LV0095."""
    found = _LAST_NUMBER.fullmatch(key)
    before, digits, after = found.groups() if found else (f"{key}-", "1", "")
    keys = (f"{before}{number:0{len(digits)}}{after}" for number in count(int(digits) + 1))
    return next(key for key in keys if not taken(key))


def next_tape(collection: Collection, source: FormData) -> FormData:
    """A copy under the next key, less what belongs to one tape alone: its length, its media and its parts."""
    profile, copy = collection.profile, source.copy()
    copy.extra = {}
    for name, member in profile.record.leaves.items():
        if not is_typed(member) or member.type in SECONDS_TYPES or member.visibility == "restricted":
            copy.inputs.pop(name, None)
    copy.rows = {name: rows for name, rows in copy.rows.items() if not profile.record.groups[name].sheet}
    if serial := serial_field(profile):
        copy.inputs.pop(serial.name, None)
        offer_serial(collection, copy)
    elif not profile.key.generate:
        old = source.first(profile.key.name)
        with catalog().ledger() as ledger:
            new = successor(old, lambda key: ledger.current(collection.name, key))
        for name in (profile.key.name, *(blank.field for blank in blanks(profile.key.default))):
            if source.first(name) == old:
                copy.set(name, new)
    return copy
