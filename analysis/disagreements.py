"""Where the catalogue says one thing of a recording, and its file another."""

import re
from collections.abc import Iterator

from reelgraph.analysis.media import Facts
from reelgraph.analysis.timeline import Timeline, code_of
from reelgraph.catalog.clock import clock
from reelgraph.catalog.model.profile import Field, Profile
from reelgraph.catalog.model.record import Part, Value
from reelgraph.catalog.problem import Problem
from reelgraph.catalog.terms.namespaces import expand

SECONDS, BYTES = expand("rg:seconds"), expand("dcat:byteSize")
LENGTH_SLACK = 1.0
LEAST_CHANNELS = {"second": 2, "split": 2, "stereo": 2}
"""The fewest channels that each code for sound implies. Any other code implies one."""
_HERTZ = re.compile(r"(\d+(?:\.\d+)?)\s*(?:k|khz|hz)?", re.IGNORECASE)


def disagreements(profile: Profile, content: Part, facts: Facts) -> Iterator[Problem]:
    """A field with several values agrees if one does: the others may be of other versions or reels."""
    timeline = Timeline.of(profile)
    for path, field in profile.fields.items():
        values = [value for value in content.every(path) if value.value]
        if timeline and path == f"{timeline.group.name}.{timeline.name('end')}":
            values = sorted(values, key=lambda value: float(value.value))[-1:]
            found = [_length(value, facts) for value in values]
        else:
            found = [_contradiction(field, value, facts) for value in values]
        if found and all(found):
            text = values[0].text
            message = f'The catalogue says "{text}", but the file {found[0]}. Check the file, or correct the record.'
            yield Problem(message, "warning", column=field.label.zh, value=text, field=path)


def _contradiction(field: Field, value: Value, facts: Facts) -> str:
    """What the file has instead, or nothing if it agrees or cannot tell."""
    predicates = {statement.predicate for statement in field.statements}
    if SECONDS in predicates:
        return _length(value, facts)
    if BYTES in predicates and field.type == "integer" and int(value.value) != facts.bytes:
        return f"has {facts.bytes:,} bytes"
    if field.type == "rate" and facts.frame_rate and abs(float(value.value) - facts.frame_rate) > 0.01:
        return f"has {facts.frame_rate:g} frames a second"
    stated = _HERTZ.fullmatch(value.value) if field.name == "frequency" else None
    if stated and facts.sample_rate:
        number = float(stated[1])
        hertz = number * 1000 if number < 1000 else number
        return f"is sampled at {facts.sample_rate:,} Hz" if abs(hertz - facts.sample_rate) > 100 else ""
    if field.name in ("channels", "sound") and field.type == "code":
        return _channels(code_of(field, value.value), facts.channels or 0)
    return ""


def _length(value: Value, facts: Facts) -> str:
    return f"lasts {clock(facts.duration)}" if abs(float(value.value) - facts.duration) > LENGTH_SLACK else ""


def _channels(code: str, channels: int) -> str:
    # Silent film is often transferred with an empty track, and mono sound with two.
    if code == "silent" or channels >= LEAST_CHANNELS.get(code, 1):
        return ""
    return "has one channel of sound" if channels else "has no sound"
