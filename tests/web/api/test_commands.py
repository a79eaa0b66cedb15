import asyncio
from concurrent.futures import ThreadPoolExecutor
from datetime import UTC, datetime
from threading import Event

from tests.storage.dialects import failing_journal
from tests.web.server import answer, refusal, until

THROW, PRELIMINARY, EXECUTIVE = 2102, 2301, 2302
DONE, REFUSED = 4, -3


def send(client, name="1.му", request_id="r1", headers=None, **more):
    body = {"name": name, "request_id": request_id, **more}
    return client.post("stations/lipki/commands", json=body, headers=headers)


def reaches(client, command, status):
    def look():
        found = answer(client.get(f"commands/{command['id']}"))
        return found["status"] == status and found

    return until(look)


def codes(server):
    return [tu.code for tu in server.gateway.tus()]


def test_a_command_is_done_only_when_the_field_shows_it(server):
    client = server.take("lipki")
    command = answer(send(client), 202)
    tu = server.gateway.next_tu()
    assert (command["status"], tu.code, tu.header.receiver) == ("sent", THROW, 0x0330)
    server.gateway.react("lipki", tu, DONE)
    reaches(client, command, "accepted")
    assert server.state("lipki")["objects"]["point:1"]["state"] == "plus"
    server.show("lipki", "1.мк", off=["1.пк"])
    stages = reaches(client, command, "done")["stages"]
    assert [stage["status"] for stage in stages] == ["sent", "accepted", "done"]
    assert datetime.fromisoformat(stages[0]["at"]).utcoffset().seconds == 3 * 3600


def test_refusal_and_silence_are_final_and_never_retried(server):
    client = server.take("lipki")
    refused = answer(send(client), 202)
    server.gateway.react("lipki", server.gateway.next_tu(), REFUSED)
    cause = reaches(client, refused, "failed")["cause"]
    assert cause["text"] == "The station refused: refused by conditions."
    russian = client.get(f"commands/{refused['id']}", headers={"Cookie": "lang=ru"}).json()
    assert russian["reactions"][0]["text"] == "не выполнены условия"
    unanswered = answer(send(client, request_id="r2"), 202)
    server.skip(30)
    assert reaches(client, unanswered, "unknown")["cause"]["reason"] == "no_answer"
    assert codes(server) == [THROW]


def test_what_is_refused_sends_nothing(server):
    client = server["dispatcher"]
    answer(client.post("stations/lipki/control"))
    stale = send(client)
    assert refusal(stale) == (409, "stale")
    assert answer(client.get(f"commands/{stale.json()['id']}"))["status"] == "refused"
    server.show("lipki")
    assert refusal(send(client)) == (409, "stale"), "a repeat gets the first answer"
    assert refusal(send(server["relief"])) == (409, "not_controller")
    assert refusal(send(server["admin"])) == (403, "no_right")
    assert refusal(send(client, "ДГАп", "r2")) == (403, "no_right")
    assert refusal(send(client, "9.му", "r3")) == (422, "unknown_command")
    assert refusal(send(client, "Н.САп", "r4")) == (409, "preliminary_alone")
    assert refusal(send(client, "Н.СА", "r5")) == (422, "reason_required")
    old = datetime.fromtimestamp(server.clock().wall - 6, UTC).isoformat()
    assert refusal(send(client, "1.му", "r6", {"X-Seen-At": old})) == (409, "too_late")
    for seen in ("soon", "2100-01-01T00:00:00"):
        assert refusal(send(client, "1.му", "r7", {"X-Seen-At": seen})) == (422, "malformed")
    assert codes(server) == []
    answer(send(client, "1.му", "r8", {"X-Seen-At": server.state("lipki")["at"]}), 202)
    answer(send(server["energy"], "ДГАп"), 202)
    assert codes(server) == [THROW, 2403]


def test_the_journal_comes_before_the_wire_and_a_slow_one_sends_nothing(server, monkeypatch):
    client, save = server.take("lipki"), server.store.journal.save
    entered, proceed = Event(), Event()

    def slow_save(entries):
        if any(entry["kind"] == "command" for entry in entries):
            entered.set()
            assert proceed.wait(10)
        save(entries)

    monkeypatch.setattr(server.store.journal, "save", slow_save)
    with ThreadPoolExecutor(1) as pool:
        pending = pool.submit(send, client)
        assert entered.wait(10)
        assert codes(server) == []
        proceed.set()
        assert server.gateway.next_tu().code == THROW
        assert server.store.journal.requested("dispatcher", "r1").status == "sent"
        answer(pending.result(), 202)

        entered.clear(), proceed.clear()
        pending = pool.submit(send, client, "2.му", "r2")
        assert entered.wait(10)
        server.skip(3)
        proceed.set()
        assert refusal(pending.result()) == (409, "too_late")
    assert codes(server) == []


def test_one_request_id_is_one_command_at_once_and_after_a_restart(server):
    client = server.take("lipki")
    with ThreadPoolExecutor(8) as pool:
        ids = set(pool.map(lambda _: answer(send(client), 202)["id"], range(8)))
    assert len(ids) == 1
    assert refusal(send(client, "2.му")) == (409, "request_id_reused")
    assert codes(server) == [THROW]
    for _ in range(2):  # The first restart finds it open, the second in the journal alone.
        server.restart()
        server.show("lipki")
        again = answer(send(client), 202)
        assert ({again["id"]}, again["status"]) == (ids, "unknown")
    assert codes(server) == []


def test_a_failing_journal_sends_nothing_then_or_later(server):
    client = server.take("lipki")
    sent = answer(send(client), 202)
    assert codes(server) == [THROW]
    with failing_journal(server.store.db):
        assert refusal(send(client, "2.му", "r2")) == (503, "journal_failed")
        assert answer(client.get(f"{server.url}/healthz"))["status"] == "degraded"
        assert answer(send(client), 202)["id"] == sent["id"], "this one did go"
    entry = until(lambda: server.store.journal.requested("dispatcher", "r2"))
    assert entry.status == "refused"
    assert refusal(send(client, "2.му", "r2")) == (409, "journal_failed")
    assert codes(server) == []


def test_a_responsible_command_takes_two_people_and_two_tus(server):
    client, supervisor = server.take("lipki"), server["supervisor"]
    table = {row["name"]: row for row in answer(client.get("stations/lipki/commands"))["items"]}
    assert table["Н.СА"]["responsible"] and "Н.САп" not in table
    command = answer(send(client, "Н.СА", reason="<b>ложная занятость</b>"), 202)
    assert command["status"] == "awaiting_approval"
    path = f"commands/{command['id']}"
    assert refusal(client.post(f"{path}/prepare")) == (409, "wrong_stage")
    assert refusal(client.post(f"{path}/approve")) == (403, "no_right")
    assert answer(supervisor.post(f"{path}/approve"))["status"] == "approved"
    assert refusal(supervisor.post(f"{path}/prepare")) == (403, "not_yours")
    assert codes(server) == []
    assert answer(client.post(f"{path}/prepare"))["status"] == "preparing"
    for step in ("prepare", "execute"):
        assert refusal(client.post(f"{path}/{step}")) == (409, "wrong_stage")
    assert refusal(send(client, "1.му", "r2")) == (409, "responsible_under_way")
    server.show("lipki", "Н.САп")
    assert reaches(client, command, "armed")["reason"] == "<b>ложная занятость</b>"
    assert answer(client.post(f"{path}/execute"))["status"] == "sent"
    assert refusal(client.post(f"{path}/execute")) == (409, "wrong_stage")
    assert codes(server) == [PRELIMINARY, EXECUTIVE]


def test_a_responsible_command_ends_by_cancelling_or_a_restart(server):
    client = server.take("lipki")
    first = answer(send(client, "Н.СА", reason="x"), 202)
    assert answer(client.post(f"commands/{first['id']}/cancel"))["status"] == "cancelled"
    second = answer(send(client, "Н.СА", "r2", reason="x"), 202)
    answer(server["supervisor"].post(f"commands/{second['id']}/approve"))
    server.restart()
    server.show("lipki")
    assert refusal(client.post(f"commands/{second['id']}/prepare")) == (409, "wrong_stage")
    assert reaches(client, second, "cancelled")["cause"]["reason"] == "restart"
    assert codes(server) == []


def test_long_reads_that_take_every_worker_hold_up_no_command(server):
    client, done = server.take("lipki"), Event()
    loop = server.call(asyncio.get_running_loop)
    server.call(lambda: [loop.run_in_executor(None, done.wait) for _ in range(32)])
    try:
        answer(
            client.post("stations/lipki/commands", json={"name": "1.му", "request_id": "x"}), 202
        )
    finally:
        done.set()
    assert len(server.gateway.tus()) == 1
