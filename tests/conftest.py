import pytest

from app.storage.database import sqlite_url
from tests.services import PrivateNats, PrivatePostgres, scratch_database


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
