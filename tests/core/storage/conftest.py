import pytest

from tests.site import Site


@pytest.fixture
def site(transactional_db, settings, tmp_path):
    """Its writes are committed, and it has a data folder of its own."""
    settings.DATA_DIR = tmp_path / "data"
    settings.BACKUP_DIR = tmp_path / "backups"
    settings.DATA_DIR.mkdir()
    return Site()
