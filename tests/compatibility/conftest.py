import pytest

from tests.compatibility.archive import Archive
from tests.compatibility.feed import serving_feed
from tests.compatibility.installation import installed_release, working_tree


@pytest.fixture(scope="session")
def release():
    return installed_release()


@pytest.fixture(scope="session")
def tree():
    return working_tree()


@pytest.fixture(scope="session")
def feed():
    with serving_feed() as server:
        yield server


@pytest.fixture(scope="session")
def archive(release, feed, tmp_path_factory):
    """What the release stored. Tests open a copy of it."""
    return Archive(release, tmp_path_factory.mktemp("archive"), feed)


@pytest.fixture(scope="session")
def old_site(release, archive, tmp_path_factory):
    """The address of the release's server on the archive. Tests change no record in it."""
    with release.serving(archive.copy(tmp_path_factory.mktemp("old-site"))) as address:
        yield address


@pytest.fixture(scope="session")
def new_site(tree, archive, tmp_path_factory):
    """The same for the working tree, whose server is the first to open this copy."""
    with tree.serving(archive.copy(tmp_path_factory.mktemp("new-site"))) as address:
        yield address
