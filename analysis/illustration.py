"""Gives a film's segments their key frames as pictures, and the whole film its contact sheet."""

from pathlib import Path

from reelgraph.analysis.annotations import put
from reelgraph.analysis.drafts import Drafts
from reelgraph.analysis.timeline import ABSTRACT
from reelgraph.analysis.vision.contact_sheet import contact_sheet
from reelgraph.catalog.catalog import Catalog
from reelgraph.catalog.files import pictures
from reelgraph.catalog.model.record import Part


def illustrate(drafts: Drafts, catalog: Catalog, scratch: Path) -> list[Path]:
    """Returns the files that the rows now name. In an edited row, only an analysis's own pictures change."""
    timeline, authorship = drafts.timeline, drafts.authorship
    files: dict[str, Path] = {}

    def offer(row: Part, role: str, file: Path, may_set: bool) -> None:
        name = pictures.name_of(file.read_bytes())
        if may_set:
            put(timeline.group, row, {role: name})
        if timeline.get(row, role) == name:
            files[name] = file

    for key, row in drafts.rows.items():
        ours = authorship.traces[key].pictures if key in authorship.traces else {}
        picture, abstract = timeline.get(row, "picture"), timeline.get(row, ABSTRACT)
        time = timeline.key_time(row)
        is_open = key not in authorship.edited
        if still := drafts.stills.get(time):
            is_stale = picture in ours and (ours[picture] != time or not pictures.path_of(catalog, picture))
            offer(row, "picture", still, is_stale or (is_open and not picture))
        if timeline.get(row, "parent"):
            continue
        start, end = timeline.span(row)
        stills = [(time, still) for time, still in drafts.key_frames.items() if start <= time < end]
        if stills:
            sheet = scratch / f"sheet-{start}-{end}.jpg"
            sheet.write_bytes(contact_sheet(stills))
            offer(row, ABSTRACT, sheet, abstract in ours or (is_open and not abstract))
    return list(files.values())
