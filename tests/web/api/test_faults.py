"""A full disk and a locked database, under a running server."""

import asyncio
import sqlite3
from contextlib import closing, contextmanager

import pytest
from sqlalchemy import event

from app.live import housekeeping
from app.monitoring.node import RECOVERED_AFTER
from app.storage.journal import Selection
from app.storage.retention import DAY, Limits
from tests.web.server import answer, next_frame, refusal, until


@pytest.fixture(autouse=True)
def on_sqlite(monkeypatch):
    """These faults are made with its pragmas."""
    monkeypatch.delenv("TRAKT_TEST_POSTGRES", raising=False)


@contextmanager
def pragma(server, setting):
    engine = server.store.db.engine

    def apply(connection, *_):
        connection.execute(f"PRAGMA {setting}")

    event.listen(engine, "checkout", apply)
    yield
    event.remove(engine, "checkout", apply)
    engine.dispose()


@contextmanager
def full(server):
    with pragma(server, "max_page_count = 1"):
        yield "database or disk is full"


@contextmanager
def locked(server):
    path = server.store.db.engine.url.database
    with pragma(server, "busy_timeout = 50"), closing(sqlite3.connect(path)) as other:
        other.execute("BEGIN EXCLUSIVE")
        yield "database is locked"


def storage_alarms(client):
    return [alarm for alarm in answer(client.get("alarms"))["items"] if alarm["kind"] == "storage"]


@pytest.mark.parametrize("fault", [full, locked])
def test_one_alarm_while_the_picture_goes_on_and_then_all_recovers(server, fault):
    client, old = server.take("lipki"), server.socket("viewer", "lipki")
    start = server.clock().wall
    with fault(server) as cause:
        # Too long for the room left in any page.
        block = {"object": "signal:Ч", "note": "я" * 2000, "request_id": "block"}
        route = {"entry": "Н", "exit": "Н1", "request_id": "route"}
        for path, body in (("blocks", block), ("routes", route)):
            response = client.post(f"stations/lipki/{path}", json=body)
            assert refusal(response) == (503, "journal_failed")
        (alarm,) = until(lambda: storage_alarms(client))
        assert alarm["text"] == f"The database cannot be written: {cause}."
        new = server.socket("maintainer", "lipki")
        assert next_frame(new, "snapshot")["fresh"]
        server.show("lipki", "1.мк", off=["1.пк"])
        for socket in (old, new):
            assert next_frame(socket, "change")["on"] == ["1.мк"]
        assert client.get(f"{server.url}/dispatcher/lipki").status_code == 200
        assert server.store.journal.get(alarm["id"]) is None
    until(lambda: answer(client.get(f"{server.url}/healthz"))["status"] == "ok")
    server.skip(RECOVERED_AFTER)
    until(lambda: (stored := server.store.journal.get(alarm["id"])) and not stored.active)
    assert [(a["id"], a["count"]) for a in storage_alarms(client)] == [(alarm["id"], 1)]
    assert server.store.journal.requested("dispatcher", "block").open
    assert server.store.journal.requested("dispatcher", "route").status == "refused"
    assert server.gateway.tus() == []
    events = answer(client.get("journals", params={"journal": "node", "text": "journal"}))["items"]
    assert [item["status"] for item in events] == ["journal_recovered", "journal_failed"]
    frames = server.store.archive.frames("lipki", start, start + RECOVERED_AFTER)
    assert len([frame for frame in frames if frame.impulses]) == 2, "the change was archived"


def test_the_server_purges_by_itself_and_spares_an_alarm_that_nobody_has_seen(server, monkeypatch):
    def alarms():
        return server.store.journal.page(Selection("alarm", ["lipki"]), 9).records

    server.show("lipki", "КПП")
    (unseen,) = until(alarms)
    server.show("lipki")
    until(lambda: alarms()[0].status == "returned")
    server.store.sessions.note_failure("anna", server.clock().wall, "")
    server.stop()
    server.skip(500 * DAY)
    monkeypatch.setattr(housekeeping, "ROUND", 0)
    server.start()
    until(lambda: server.system.housekeeping.last_purge)
    assert server.store.sessions.journal() == []
    assert unseen.id in [alarm.id for alarm in alarms()]


def test_a_purge_reports_its_failure_and_then_its_cut(server):
    chores, long_ago = server.system.housekeeping, server.clock().wall - 5 * DAY
    chores.limits = Limits(megabytes=1)
    with server.store.db.engine.begin() as connection:
        rows = [(long_ago, "x" * 5000)] * 300
        connection.exec_driver_sql("INSERT INTO sign_ins VALUES (NULL, ?, ?, '', 'failure')", rows)

    def page_after_purge():
        task = server.call(lambda: asyncio.ensure_future(chores.purge()))
        until(task.done)
        return server["viewer"].get(f"{server.url}/maintainer/storage").text

    with locked(server):
        assert "Old records cannot be deleted: database is locked." in page_after_purge()
    assert "The size limit took the records before" in page_after_purge()
    status = answer(server["viewer"].get("storage"))
    assert (status["purge"]["entries"], status["purge_problem"]) == (300, None)
    assert until(
        lambda: answer(server["viewer"].get("journals?journal=node&status=trimmed"))["items"]
    )


def test_a_fault_in_the_logic_is_counted_on_its_link_and_the_picture_goes_on(server, monkeypatch):
    server.show("lipki", "1.пк")
    with monkeypatch.context() as patch:
        patch.setattr(server.system.core.tracker, "observe", lambda *_: 1 / 0)
        server.show("lipki", "1.мк", off=["1.пк"])
        until(lambda: "backend_errors" in server.call(server.system.links["main"].status).counters)
    socket = server.socket("viewer", "lipki")
    next_frame(socket, "snapshot")
    server.show("lipki", "1.мк", "КПП", off=["1.пк"])
    assert next_frame(socket, "change")["on"] == ["КПП"]
