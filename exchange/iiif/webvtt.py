"""A record's transcript as WebVTT captions."""

from html import escape

from reelgraph.catalog.published.snapshot import PublicRecord
from reelgraph.catalog.rdf.timeline import Moment, moments

MEDIA_TYPE = "text/vtt"
OPEN_SECONDS = 5
"""How long a passage with no end is shown, unless the next begins sooner."""


def passages(record: PublicRecord) -> list[Moment]:
    """The passages that have a time and a public text, in order of time."""
    found = moments(record.profile.record, record.content)
    spoken = (moment for moment in found if moment.is_speech and moment.fragment and moment.text("text"))
    return sorted(spoken, key=lambda passage: passage.start)


def webvtt(spoken: list[Moment]) -> str:
    cues = []
    for passage, following in zip(spoken, [*spoken[1:], None], strict=True):
        end = passage.end
        if end == passage.start:
            gap = following.start - passage.start if following else 0
            end += min(gap or OPEN_SECONDS, OPEN_SECONDS)
        cues.append(f"{passage.anchor}\n{_time(passage.start)} --> {_time(end)}\n{_payload(passage)}\n")
    return "\n".join(["WEBVTT\n", *cues])


def _payload(passage: Moment) -> str:
    """A blank line would end the cue, and a line break the voice."""
    lines = filter(None, map(str.strip, passage.text("text").splitlines()))
    text, speaker = escape("\n".join(lines), quote=False), " ".join(passage.text("speaker").split())
    return f"<v {escape(speaker, quote=False)}>{text}</v>" if speaker else text


def _time(seconds: float) -> str:
    minutes, thousandths = divmod(round(seconds * 1000), 60_000)
    return f"{minutes // 60:02}:{minutes % 60:02}:{thousandths / 1000:06.3f}"
