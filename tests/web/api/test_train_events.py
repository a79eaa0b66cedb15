from datetime import UTC, datetime

from app.storage.retention import DAY, Limits, Purge
from app.storage.trains import Step
from app.traffic.trains import Train
from tests.web.server import answer, refusal
from tests.web.threads import record_train


def read(server, cursor="", user="viewer", **query):
    return answer(server[user].get("train-events", params={"cursor": cursor, **query}))


def test_the_feed_resumes_across_a_restart_and_tells_of_later_changes(server):
    at = int(server.clock().wall) - 600
    record_train(server.store, "2001", ("lipki", "arrival", at), ("lipki", "departure", at + 60))
    first = read(server, limit=1)
    assert [item["kind"] for item in first["items"]] == ["arrival"]
    server.restart()
    # Committed later, though it happened earlier.
    record_train(server.store, "2002", ("v", "pass", at - 100))
    server.store.trains.save([Step(at + 70, Train("2001", "2003", False, ()))], [])
    to = datetime.fromtimestamp(at - 30, UTC)
    body = {"at": to.isoformat(), "reason": "x", "request_id": "r"}
    for _ in range(2):
        answer(server["dispatcher"].post("graph/events/1/correction", json=body))
    rest = read(server, first["next"])
    assert [(item["change"], item["event"], item["number"]) for item in rest["items"]] == [
        ("new", 2, "2001"),
        ("new", 3, "2002"),
        ("renumbered", 1, "2003"),
        ("renumbered", 2, "2003"),
        ("corrected", 1, "2003"),
    ]
    corrected = rest["items"][-1]
    assert datetime.fromisoformat(corrected["at"]) == to
    assert corrected["tracked_at"] == first["items"][0]["at"]
    assert read(server, rest["cursor"]) == {"items": [], "next": None, "cursor": "6"}
    assert read(server, limit=1) == first
    theirs = read(server, user="outsider")
    assert ([item["station"] for item in theirs["items"]], theirs["cursor"]) == (["v"], "6")


def test_a_cursor_that_retention_has_passed_is_refused(server):
    now = server.clock().wall
    for number in ("1", "2", "3"):
        record_train(server.store, number, ("v", "pass", now - 10 * DAY))
    list(Purge(server.store.db, Limits(journal_days=5), now, 1).steps())
    record_train(server.store, "4", ("v", "pass", now))
    for cursor in ("", "2"):
        assert [item["cursor"] for item in read(server, cursor)["items"]] == ["3", "4"]
    for cursor, reason in (("0", "cursor_expired"), ("1", "cursor_expired"), ("5", "cursor_ahead")):
        assert refusal(server["viewer"].get(f"train-events?cursor={cursor}")) == (409, reason)
    assert refusal(server["viewer"].get("train-events?cursor=-1"))[0] == 422
