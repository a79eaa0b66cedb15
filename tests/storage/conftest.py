import pytest

from app.storage.database import Database, sqlite_url


@pytest.fixture
def url(tmp_path):
    return sqlite_url(tmp_path)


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
