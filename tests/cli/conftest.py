import pytest

from app.exchange.folder import write_folder
from tests.web.gateway import free_addresses, small_project


@pytest.fixture(autouse=True)
def data(tmp_path, monkeypatch):
    """The data folder, which every command finds in the environment."""
    monkeypatch.delenv("TRAKT_DATABASE", raising=False)
    monkeypatch.setenv("TRAKT_DATA", str(tmp_path / "data"))
    return tmp_path / "data"


@pytest.fixture
def folder(tmp_path):
    write_folder(small_project(*free_addresses()), tmp_path / "проект")
    return tmp_path / "проект"
