import pytest

from app.storage.database import Database, sqlite_url
from tests.services import scratch_database


@pytest.fixture(scope="session")
def migrated_postgres():
    """Copying a database is quicker than migrating one."""
    with scratch_database() as url:
        Database.open(url).close()
        yield url


@pytest.fixture(params=["sqlite", "postgres"])
def url(request, tmp_path):
    """Of a database with no rows. A test that uses it runs on both kinds."""
    if request.param == "sqlite":
        yield sqlite_url(tmp_path)
    else:
        with scratch_database(request.getfixturevalue("migrated_postgres")) as url:
            yield url


@pytest.fixture
def db(url):
    # A short busy timeout keeps the tests that lock the database quick.
    database = Database.open(f"{url}?timeout=0.05")
    yield database
    database.close()


@pytest.fixture
def patient_db(url):
    database = Database.open(url)
    yield database
    database.close()
