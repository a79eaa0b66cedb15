import pytest

from tests.services import PrivateNats, PrivatePostgres, shared_postgres


@pytest.fixture
def postgres_url():
    """An empty database, which sorts text by a language's rules as most installations do."""
    server = shared_postgres()
    url = server.new_database("TEMPLATE template0 LOCALE_PROVIDER icu ICU_LOCALE 'ru'")
    yield url
    server.drop_database(url)


@pytest.fixture
def private_postgres():
    """A server that the test may kill or pause."""
    with PrivatePostgres() as server:
        yield server


@pytest.fixture
def private_nats():
    with PrivateNats() as server:
        yield server
