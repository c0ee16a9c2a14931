"""Says what the release gave that is no longer given. A later version may add anything."""

import json
import re


def lost(old, new, where=""):
    """The losses between two JSON values. A list may gain items anywhere, but keeps its order."""
    if isinstance(old, dict) and isinstance(new, dict):
        losses = [f"{where}/{name} is gone" for name in old if name not in new]
        for name in old:
            if name in new:
                losses += lost(old[name], new[name], f"{where}/{name}")
        return losses
    if isinstance(old, list) and isinstance(new, list):
        return _lost_items(old, new, where)
    return [] if old == new else [f"{where} was {old!r}, and is {new!r}"]


def _lost_items(old, new, where):
    losses, start = [], 0
    for item in old:
        matches = (place for place in range(start, len(new)) if not lost(item, new[place]))
        place = next(matches, None)
        if place is None:
            losses.append(f"{where} lacks {item!r}")
        else:
            start = place + 1
    return losses


def table(printed):
    """The cells of each row of a table that a command printed."""
    return [re.split(r" {2,}|, ", line) for line in printed.splitlines()]


def whole_records(installation, data, folder):
    """Each collection's records, private ones and staff-only fields included."""
    installation.run(data, "export", "--format", "json", "--output", folder)
    return {file.stem: json.loads(file.read_bytes()) for file in folder.iterdir()}


def holdings(installation, data, folder):
    """All that the commands tell of a data directory."""
    return {
        "records": whole_records(installation, data, folder),
        "triples": set(installation.run(data, "export", "--format", "nt").splitlines()),
        "batches": table(installation.run(data, "batches")),
        "accounts": table(installation.run(data, "user", "list")),
        "settings": {name: value for name, *value in table(installation.run(data, "settings"))},
        "names": table(installation.run(data, "authority", "list")),
    }
