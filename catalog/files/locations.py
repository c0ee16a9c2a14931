"""Where on this machine the file is that a record names."""

from pathlib import Path

from reelgraph.catalog.catalog import Catalog
from reelgraph.catalog.files import pictures
from reelgraph.catalog.model.media import MediaSource


def media_folder(catalog: Catalog) -> Path | None:
    name = catalog.settings.media_folder
    return (catalog.path.resolve() / name).resolve() if name else None


def location_of(catalog: Catalog, source: MediaSource) -> Path | None:
    """None if it is not there. Nothing is asked here about who may have it."""
    if kept := pictures.path_of(catalog, str(source.name)):
        return kept
    folder, data = media_folder(catalog), catalog.path.resolve()
    path = source.under(folder) if folder else None
    # A media folder that holds the data directory must not give away the ledger.
    is_data = folder and path and path.is_relative_to(data) and data.is_relative_to(folder)
    return None if is_data else path
