"""Invented films whose recordings are in a media folder."""

import json

from reelgraph.loaders import batch
from reelgraph.loaders.options import Options
from tests.conftest import ROOT

NAME = "山村/小米（一） #1.webm"
CLOSED = "山村/祭典.webm"


def with_media(catalog, folder):
    """The sample films, each naming the file NAME but the closed F003. Returns where that file belongs."""
    (folder / NAME).parent.mkdir(parents=True, exist_ok=True)
    (folder / CLOSED).write_bytes(b"closed")
    catalog.set("media_folder", str(folder))
    assert not batch.load(catalog, "taiwan-film", [ROOT / "samples/taiwan-film"]).refused
    films = [{"film": key, "media": NAME.replace("/", "\\")} for key in ("F001", "F002", "F004")]
    films.append({"film": "F003", "media": CLOSED})
    update(catalog, *films)
    return folder / NAME


def update(catalog, *films):
    """Changes some fields. The rows of a group that are not named stay as they are."""
    with catalog.ledger() as ledger:
        stored = {version.key: version.record.content for version in ledger.of_collection("taiwan-film")}
    for film in films:
        for name in film.keys() & stored[film["film"]].parts.keys():
            kept = {row.first("id"): {"id": row.first("id")} for row in stored[film["film"]].parts[name]}
            film[name] = list((kept | {row["id"]: row for row in film[name]}).values())
    (path := catalog.path.parent / "films.json").write_text(json.dumps(films))
    report = batch.load(catalog, "taiwan-film", [path], Options(update=True))
    assert not report.refused, report.problems
