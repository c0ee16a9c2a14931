"""What ``check`` reports besides damage: files that are missing or withheld, and records that staff should look at."""

from collections import defaultdict
from collections.abc import Iterator
from pathlib import PurePosixPath

from reelgraph.catalog.access.closure import closure_of
from reelgraph.catalog.catalog import Catalog
from reelgraph.catalog.files import pictures
from reelgraph.catalog.files.closed_files import closed_files
from reelgraph.catalog.files.locations import location_of, media_folder
from reelgraph.catalog.model.media import MediaSource, served_files
from reelgraph.catalog.model.profile import Profile
from reelgraph.catalog.model.profile_checks import leaks_in
from reelgraph.catalog.model.record import Record
from reelgraph.catalog.problem import Problem, Severity
from reelgraph.catalog.storage.derived.publication import SHARED

MOST_NAMED = 200
FROM_BACKUP = "Put them back with reelgraph mend FOLDER, from a backup that was made with --all"
HEADINGS = {
    "damaged picture": f"These records have pictures that are damaged. {FROM_BACKUP}",
    "missing picture": f"These records have pictures that are missing. {FROM_BACKUP}, or run analyse again",
    "missing media": f"These media files are not in the media folder. {FROM_BACKUP}, or correct the names",
    "no media folder": "These records name media files, but the setting media_folder is empty. Set it",
    "withheld": "These open records name a file that a closed record names too, so it is not served. Use a copy",
    "shared slug": "These records are kept private, as another has their IRI. Copy each to a new key, and withdraw it",
}


def find_oversights(catalog: Catalog) -> Iterator[Problem]:
    """A line for each kind, with its records. Only a damaged picture is an error."""
    found: dict[str, dict[str, None]] = defaultdict(dict)
    with catalog.ledger() as ledger, ledger.unchanging():
        collections = ledger.collections()
        for collection in collections.values():
            for version in ledger.of_collection(collection.name):
                record = version.record if version.is_sound else None
                for kind, name in _of_record(catalog, collection.profile, record) if record else ():
                    found[kind][name] = None
    with catalog._unguarded_snapshot() as snapshot:
        sql = "SELECT collection || '/' || key FROM record WHERE instr(slug, ?) AND state != 'withdrawn'"
        for (name,) in snapshot._index.execute(sql, (SHARED,)):
            found["shared slug"][name] = None
    for kind, names in found.items():
        listed = ", ".join(list(names)[:MOST_NAMED]) + (", …" if len(names) > MOST_NAMED else "")
        severity: Severity = "error" if kind == "damaged picture" else "warning"
        yield Problem(f"{HEADINGS.get(kind, kind)} ({len(names):,}): {listed}", severity)
    for profile in {collection.profile for collection in collections.values()}:
        for where, cause in leaks_in(profile):
            yield Problem(f"{cause}.", "warning", f"{profile.name}.yaml", column=where)


def _of_record(catalog: Catalog, profile: Profile, record: Record) -> Iterator[tuple[str, str]]:
    name, closure = f"{record.collection}/{record.key}", closure_of(profile, record.content)
    if profile.closed_without and not closure.restricted and not record.content.every(profile.closed_without):
        label = profile.fields[profile.closed_without].label
        yield (
            f"These records give no {label.zh} ({label}), and are open as they were. Give each a value",
            name,
        )
    for file in sorted(served_files(profile, record.content)):
        source = MediaSource(PurePosixPath(file))
        path = location_of(catalog, source)
        if pictures.NAME.fullmatch(file) and not (path and pictures.is_sound(path)):
            yield "damaged picture" if path else "missing picture", name
        elif not path:
            yield (
                ("missing media", f"{name} ({file})") if media_folder(catalog) else ("no media folder", name)
            )
        elif closure.is_open:
            with catalog.snapshot() as snapshot:
                if closed_files(snapshot).claims_on(source, path, media_folder(catalog)):
                    yield "withheld", f"{name} ({file})"
