import shutil

import pytest

from tests.conftest import FIXTURES


@pytest.fixture
def format_1(catalog):
    """Makes `catalog` a data directory of format 1 that nothing has opened yet, and gives its ledger's path."""
    catalog.path.mkdir()
    return shutil.copy(FIXTURES / "format-1" / "ledger.sqlite", catalog.path / "ledger.sqlite")
