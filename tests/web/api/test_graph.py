from datetime import UTC, datetime
from itertools import pairwise

import pytest

from tests.web.server import Server, answer, refusal, until
from tests.web.threads import NOON, record_late_train, timetabled

AROUND_NOON = {"from": "2025-06-02T11:00+02:00", "to": "2025-06-02T14:00+02:00"}


@pytest.fixture
def server(tmp_path):
    with Server(tmp_path, timetabled) as server:
        yield server


def iso(at):
    return datetime.fromtimestamp(at, UTC).isoformat()


def executed(server, user="viewer", **query):
    return answer(server[user].get("graph/executed", params=query))


def correct(server, event, at, request_id="one", reason="The circuit was slow"):
    body = {"at": iso(at), "reason": reason, "request_id": request_id}
    return server["dispatcher"].post(f"graph/events/{event}/correction", json=body)


def test_a_train_is_shown_against_its_plan_and_only_at_the_user_s_stations(server):
    record_late_train(server.store)
    [item] = answer(server["viewer"].get("graph", params=AROUND_NOON))["items"]
    assert item["number"] == "301"
    first = {"station": "lipki", "kind": "arrival", "at": "2025-06-02T12:05:00.000+02:00"}
    assert item["events"][0].items() >= first.items()
    [plan] = answer(server["viewer"].get("graph/planned", params=AROUND_NOON))["threads"]
    [thread] = executed(server, **AROUND_NOON)["threads"]
    assert (thread["plan"], thread["colour"], thread["standing"]) == (plan["id"], "red", False)
    at_v = ["v", NOON + 1920, NOON + 1920, ""]
    assert thread["stops"] == [["lipki", NOON + 300, NOON + 720, "1П"], at_v]
    events = answer(server["viewer"].get("graph/trains/301"))["events"]
    assert [event["delay"] for event in events] == [300, 120, 120]
    assert executed(server, "outsider", **AROUND_NOON)["threads"][0]["stops"] == [at_v]
    assert len(answer(server["outsider"].get("graph/trains/301"))["events"]) == 1
    assert executed(server, **AROUND_NOON, since=iso(NOON + 2000))["threads"] == []
    too_long = {"from": "2025-06-01T00:00Z", "to": "2025-06-05T00:00Z"}
    assert refusal(server["viewer"].get("graph", params=too_long)) == (422, "bad_range")


def test_a_night_train_keeps_its_clock_times_when_the_clocks_change(server):
    for day, minutes in (("2025-03-30", 160), ("2025-06-02", 220), ("2025-10-26", 280)):
        night = {"from": f"{day}T00:00Z", "to": f"{day}T00:30Z"}
        [thread] = answer(server["viewer"].get("graph/planned", params=night))["threads"]
        assert thread["stops"][1][1] - thread["stops"][0][2] == minutes * 60


def test_a_correction_keeps_the_original_and_is_journalled_once(server):
    arrival, departure, _ = record_late_train(server.store)
    first = answer(correct(server, arrival, NOON + 60))
    answer(correct(server, arrival, NOON + 120, "two"))
    assert answer(correct(server, arrival, NOON + 60)) == first
    assert refusal(correct(server, departure, NOON + 700)) == (409, "request_id_reused")
    for at in (NOON + 721, NOON - 13 * 3600, server.clock().wall + 60):
        assert refusal(correct(server, arrival, at, "bad")) == (422, "bad_time")
    assert refusal(correct(server, arrival, NOON, "bad", " ")) == (422, "reason_required")
    assert refusal(correct(server, 999, NOON, "bad")) == (404, "not_found")

    event = answer(server["viewer"].get("graph/trains/301"))["events"][0]
    assert (event["at"][11:19], event["original"][11:19]) == ("12:02:00", "12:05:00")
    assert (event["delay"], event["corrected_by"]) == (120, "dispatcher")
    [note] = executed(server, **AROUND_NOON)["threads"][0]["notes"]
    assert (note["at"], note["original"]) == (NOON + 120, NOON + 300)
    entries = answer(server["viewer"].get("journals", params={"journal": "graph"}))["items"]
    assert len(entries) == 2
    assert "12:01:00 → 02.06.2025 12:02:00" in entries[0]["subject"]


def test_a_delay_reason_is_given_and_withdrawn(server):
    arrival, *_ = record_late_train(server.store)

    def explain(cause, text=""):
        body = {"cause": cause, "text": text, "request_id": f"{cause}{text}"}
        return server["dispatcher"].post(f"graph/events/{arrival}/delay", json=body)

    def reason():
        event = answer(server["viewer"].get("graph/trains/301"))["events"][0]
        return event["cause"], event["cause_text"]

    assert refusal(explain("gremlins")) == (422, "unknown_cause")
    assert refusal(explain("other")) == (422, "reason_required")
    answer(explain("track", "km 31: a broken rail"))
    assert reason() == ("track", "km 31: a broken rail")
    answer(explain(None))
    assert reason() == (None, "")


def test_past_blocks_restrictions_and_outages_are_bands(server):
    def bands(kind, station="lipki", **query):
        found = executed(server, **query)["bands"]
        return [band for band in found if (band["kind"], band["station"]) == (kind, station)]

    client, began = server.take("lipki"), server.clock().wall
    body = {"object": "section:1П", "note": "Works", "request_id": "block"}
    block = answer(client.post("stations/lipki/blocks", json=body), 201)
    body |= {"limit": 25, "end": iso(began + 3600), "request_id": "slow"}
    answer(client.post("stations/lipki/restrictions", json=body), 201)
    assert [(band["name"], band["end"]) for band in bands("block")] == [("1П", None)]
    answer(client.delete(f"blocks/{block['id']}"))
    assert bands("outage") == []

    server.skip(100)
    # The archive's gap, which has an end, may be written before the alarm that has none.
    until(lambda: [band["end"] for band in bands("outage")] == [None])
    server.show("lipki")
    until(lambda: bands("outage")[0]["end"])
    [past], [slow] = bands("block"), bands("restriction")
    assert began <= past["start"] <= past["end"] < began + 100
    assert (slow["limit"], slow["end"]) == (25, pytest.approx(began + 3600))
    assert bands("block", **{"from": iso(began + 99)}) == []

    server.stop()
    server.skip(600)
    server.start()
    until(lambda: any((b["end"] or 0) - b["start"] >= 600 for b in bands("outage")))
    assert all(one["end"] < other["start"] for one, other in pairwise(bands("outage")))


def test_the_draft_s_timetable_is_edited_by_whoever_saw_it_last(server):
    def read():
        return answer(server["admin"].get("draft/timetable", params=AROUND_NOON))

    def save(seen, train, number="301"):
        body = {"seen": seen, "replaces": {"number": number}, "train": train}
        return server["admin"].post("draft/timetable", json=body)

    seen = read()["seen"]
    train = {"number": "303", "calls": [["lipki", None, 45_000, ""], ["v", 46_000, None, ""]]}
    assert refusal(save(seen, train | {"days": "often"})) == (422, "bad_days")
    assert refusal(save(seen, train, "9")) == (409, "unknown_train")
    assert answer(save(seen, train))["train"] == train | {"days": "daily"}
    assert refusal(save(seen, None)) == (409, "edited_meanwhile")
    assert refusal(save(seen, None, "6002")) == (409, "edited_meanwhile")
    assert [thread["number"] for thread in read()["threads"]] == ["303"]
    [published] = answer(server["admin"].get("graph/planned", params=AROUND_NOON))["threads"]
    assert published["number"] == "301"

    broken = {"seen": read()["seen"], "text": 'train,station\n"'}
    answer(server["admin"].put("draft/files/timetable.csv", json=broken))
    assert read()["problems"][0].startswith("timetable.csv:")
    assert refusal(save(read()["seen"], train)) == (422, "bad_project")
