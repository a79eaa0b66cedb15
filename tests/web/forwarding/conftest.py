import pytest

from app.web.forwarding import archive, gathering, keepers, relay
from tests.web.gateway import PATIENCE


@pytest.fixture(autouse=True)
def patient(monkeypatch):
    """A loaded machine must not pass for a silent keeper."""
    monkeypatch.setattr(archive, "WRITE_WITHIN", PATIENCE)
    monkeypatch.setattr(gathering, "GATHER_WITHIN", PATIENCE)
    monkeypatch.setattr(keepers, "CONNECT_WITHIN", PATIENCE)
    monkeypatch.setattr(relay, "SILENCE", 5.0)  # One test waits it out.
