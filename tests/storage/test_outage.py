"""PostgreSQL killed, frozen or cut off: calls fail instead of hanging, and then work again."""

import time
from contextlib import closing

import pytest
from sqlalchemy import text
from sqlalchemy.exc import DBAPIError, OperationalError

from app.storage import postgres
from app.storage.database import Database
from tests.services import Cable


@pytest.fixture(autouse=True)
def short_silence(monkeypatch):
    monkeypatch.setattr(postgres, "SILENCE", 1.0)


def ask(db, query="SELECT 1"):
    with db.engine.connect() as connection:
        return connection.scalar(text(query))


def wait_until_back(db):
    deadline = time.monotonic() + 60
    while not db.reachable and time.monotonic() < deadline:
        time.sleep(0.05)
    assert ask(db) == 1


def test_calls_fail_during_each_kind_of_outage_and_work_after_it(private_postgres):
    server = private_postgres
    with Cable(server.url) as cable, closing(Database.open(cable.url, "node a")) as db:
        assert ask(db, "SHOW application_name") == "node a"
        outages = (server.kill, server.start), (server.pause, server.resume)
        for begin, end in outages:
            begin()
            with pytest.raises(OperationalError):
                ask(db)
            assert not db.reachable
            with pytest.raises(OperationalError, match="does not answer"):
                ask(db)
            end()
            wait_until_back(db)

        with pytest.raises(OperationalError, match="does not answer"), db.exclusive():
            cable.cut()
        assert not db.reachable
        cable.mend()
        wait_until_back(db)

        server.kill()
        server.start()
        assert ask(db) == 1, "a restart between two calls goes unnoticed"


def test_a_query_may_outlast_the_limit_on_silence(postgres_url):
    with closing(Database.open(postgres_url)) as db:
        assert ask(db, "SELECT 7 FROM pg_sleep(1.5)") == 7


def test_a_stalled_client_loses_its_lock(postgres_url, monkeypatch):
    with closing(Database.open(postgres_url)) as other:
        monkeypatch.setattr(postgres, "STALL", 0.5)
        with closing(Database.open(postgres_url)) as stalled:
            with pytest.raises(DBAPIError), stalled.exclusive(), other.exclusive() as connection:
                answer = connection.scalar(text("SELECT 1"))
            assert answer == 1
