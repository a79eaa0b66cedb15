import pytest

from tests.web.server import Server


@pytest.fixture
def server(tmp_path):
    with Server(tmp_path) as server:
        yield server


@pytest.fixture(scope="module")
def shared(tmp_path_factory):
    """One server for a module's tests that leave nothing behind for each other."""
    with Server(tmp_path_factory.mktemp("server")) as server:
        yield server
