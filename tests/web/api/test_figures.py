import csv
import io
from datetime import datetime

import pytest
from python_calamine import CalamineWorkbook

from tests.web.gateway import small_project
from tests.web.server import Server, answer, refusal, until
from tests.web.threads import record_train

NIGHT = {"day": "2025-03-02", "shift": "night"}
START = datetime.fromisoformat("2025-03-02T19:00+03:00").timestamp()
ENGLISH = {"Cookie": "lang=en"}


def measured(listen, gateway):
    files = small_project(listen, gateway)
    text = files["project.toml"].replace("0x0330", "0x0330\nkm = 10").replace("Липки", "=Липки")
    return files | {"project.toml": f"{text}km = 25\n[rules]\nshift_start = 7\n"}


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    with Server(tmp_path_factory.mktemp("figures"), measured) as server:
        stop = ("lipki", "arrival", START + 600), ("lipki", "departure", START + 900)
        record_train(server.store, "6001", *stop, ("v", "pass", START + 1500))
        record_train(
            server.store, "2002", ("v", "pass", START + 700), ("lipki", "pass", START + 2500)
        )
        moved = {"at": "2025-03-02T19:30+03:00", "reason": "x", "request_id": "r"}
        answer(server["dispatcher"].post("graph/events/3/correction", json=moved))
        yield server


def figures(server, user="viewer", **query):
    return server[user].get("figures", params=query, headers=ENGLISH)


def test_a_shift_by_its_corrected_times_with_the_unrecorded_time_stated(server):
    got = answer(figures(server, **NIGHT))
    assert (got["from"][:16], got["to"][:16]) == ("2025-03-02T19:00", "2025-03-03T07:00")
    trains = [(row["key"], row["odd"], row["even"]) for row in got["trains"]]
    assert trains == [("suburban", 1, 0), ("freight", 0, 1), ("all", 1, 1)]
    # 15 km in 15 minutes, and in 30.
    assert [row["technical"] for row in got["speed"]] == [60, 30, 40]
    assert [(row["key"], row["mean"]) for row in got["dwell"]] == [("lipki", 5)]
    assert [(row["minutes"], row["stations"]) for row in got["outages"]] == [(10, "All stations")]
    assert "Indications were missing" in got["notes"][0] and "by hand: 1" in got["notes"][1]
    assert answer(figures(server, "outsider", **NIGHT))["dwell"] == []


def test_the_present_shift_counts_operations_and_a_lost_station(server):
    client = server.take("lipki")
    answer(client.post("stations/lipki/commands", json={"name": "1.му", "request_id": "c"}), 202)
    server.skip(100)
    since = datetime.fromtimestamp(server.clock().wall - 1000, server.system.zone).isoformat()
    until(lambda: answer(client.get("alarms"))["items"])
    server.skip(10)
    got = answer(figures(server, **{"from": since}))
    assert [(r["user"], r["command"], r["graph"]) for r in got["operations"]] == [
        ("dispatcher", 1, 1)
    ]
    assert got["outages"][-1]["to"] == got["to"]
    assert not answer(figures(server))["complete"]


def test_files_hold_the_same_and_text_stays_text(server):
    text = figures(server, **NIGHT, format="csv").content.decode("utf-8-sig")
    assert ["'=Липки", "1", "5.0", "5.0", "5.0"] in list(csv.reader(io.StringIO(text)))
    book = CalamineWorkbook.from_filelike(
        io.BytesIO(figures(server, **NIGHT, format="xlsx").content)
    )
    assert ["=Липки", 1, 5, 5, 5] in [row[:5] for row in book.get_sheet_by_index(0).to_python()]


@pytest.mark.parametrize(
    "query",
    [
        {"from": "2025-01-01T00:00", "to": "2025-03-01T00:00"},
        {"from": "2025-01-02T00:00", "to": "2025-01-01T00:00"},
        {"to": "2025-01-01T00:00"},
        {"from": "2025-01-01T00:00", **NIGHT},
        {"day": "0001-01-01"},
        {"shift": "evening"},
    ],
)
def test_a_bad_period_is_refused(server, query):
    assert refusal(figures(server, **query))[0] == 422
