import gc

import pytest
from hypothesis import HealthCheck, settings

from app.storage.database import sqlite_url
from tests.services import PrivateNats, PrivatePostgres, scratch_database

# No test is timed: how long an example takes depends on what the other workers are doing.
settings.register_profile(
    "untimed", settings.default, deadline=None, suppress_health_check=[HealthCheck.too_slow]
)
settings.load_profile("untimed")
gc.set_threshold(20_000)


def pytest_collection_finish():
    """As a real server does. A walk through every module would stall a server in a thread."""
    gc.collect()
    gc.freeze()


@pytest.fixture
def postgres_url():
    """Of an empty database."""
    with scratch_database() as url:
        yield url


@pytest.fixture(params=["sqlite", "postgres"])
def empty_url(request, tmp_path):
    """Of a database with no tables. A test that uses it runs on both kinds."""
    if request.param == "sqlite":
        return sqlite_url(tmp_path / "empty")
    return request.getfixturevalue("postgres_url")


@pytest.fixture
def private_postgres():
    """A server that the test may kill or pause."""
    with PrivatePostgres() as server:
        yield server


@pytest.fixture
def private_nats():
    with PrivateNats() as server:
        yield server
