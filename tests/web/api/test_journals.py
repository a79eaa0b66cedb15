import csv
import io
from datetime import datetime
from zipfile import ZipFile

import pytest
from python_calamine import CalamineWorkbook

from app.control.flights import CommandRecord, Status
from app.control.records import Stage
from app.control.route_jobs import JobStatus
from app.monitoring.node import NodeStatus
from app.storage.journal import entry_of
from app.storage.sessions import SignInEvent
from app.web.journals import table
from app.web.journals.catalogue import JOURNALS
from tests.web.server import answer, refusal, until

NOON = datetime.fromisoformat("2020-03-01T12:00+03:00").timestamp()
THAT_DAY = {"from": "2020-03-01T00:00", "to": "2020-03-02T00:00"}


@pytest.fixture(scope="module", autouse=True)
def past(shared):
    """A command a minute from noon on, entered by a clock that stepped back before the last."""

    def command(n):
        at, user = NOON + 60 * (n if n < 249 else -1), "anna" if n % 2 else "=boris"
        stages = [
            Stage(status="approved", at=at, user="chief" if n == 7 else ""),
            Stage(status="done" if n % 50 else "failed", at=at + 1),
        ]
        station, reason = "lipki" if n else "v", "<b>Ложная</b>\nзанятость" if n == 3 else ""
        fields = {"station": station, "user": user, "reason": reason, "stages": stages}
        return CommandRecord(id=f"c{n}", name="1.му", code=n, open=False, **fields)

    shared.store.journal.save([entry_of(command(n)) for n in range(250)])


def read(server, as_user="maintainer", **query):
    return answer(server[as_user].get("journals", params=query))


def codes(items):
    return [int(item["subject"].split("[")[1].split("]")[0]) for item in items]


def test_pages_follow_the_order_of_entry(shared):
    found, page = [], {"next": 2**31 - 1}
    while page["next"]:
        page = read(shared, cursor=page["next"], limit=125, **THAT_DAY)
        found.append(codes(page["items"]))
    assert found == [[*range(249, 124, -1)], [*range(124, -1, -1)]]


@pytest.mark.parametrize(
    ("query", "wanted"),
    [
        ({"station": "v"}, [0]),
        ({"as_user": "outsider"}, [0]),
        ({"user": "chief"}, [7]),
        ({"user": "%"}, []),
        ({"status": "failed", "station": "lipki", "user": ""}, [200, 150, 100, 50]),
        ({"text": "ЗАНЯТОСТЬ ложная"}, [3]),
        ({"from": "2020-03-01T12:01:01", "to": "2020-03-01T09:02Z"}, [2, 1]),
    ],
)
def test_filters(shared, query, wanted):
    assert codes(read(shared, **THAT_DAY | query)["items"]) == wanted


def test_a_long_search_stops_and_can_go_on(shared, monkeypatch):
    monkeypatch.setattr(table, "SEARCHED_AT_ONCE", 200)
    first = read(shared, text="ложная", **THAT_DAY)
    rest = read(shared, text="ложная", cursor=first["next"], **THAT_DAY)
    assert (first["items"], codes(rest["items"]), rest["next"]) == ([], [3], None)


@pytest.mark.parametrize(
    ("user", "query", "outcome"),
    [
        ("admin", {"from": "2021-01-01", "to": "2020-01-01"}, (422, "bad_range")),
        ("admin", {"from": "0001-01-01"}, (422, "malformed")),
        ("admin", {"to": "yesterday"}, (422, "malformed")),
        ("admin", {"status": "lifted"}, (422, "unknown_status")),
        ("admin", {"journal": "diary"}, (404, "not_found")),
        ("dispatcher", {"journal": "sign-ins"}, (403, "no_right")),
        ("viewer", {"journal": "sign-ins", "format": "csv"}, (403, "no_right")),
    ],
)
def test_refusals(shared, user, query, outcome):
    assert refusal(shared[user].get("journals", params=query)) == outcome
    page = shared[user].get(f"{shared.url}/maintainer/journals", params=query)
    assert page.status_code == outcome[0]


def test_a_file_holds_every_page_and_no_formula(shared):
    def file(form):
        return shared["viewer"].get("journals", params=THAT_DAY | {"format": form}).content

    header, *rows = csv.reader(io.StringIO(file("csv").decode("utf-8-sig")))
    assert (header[:3], len(rows)) == (["Time", "Station", "Who did it"], 250)
    assert rows[-1][:3] == ["2020-03-01T12:00:00.000+03:00", "Станция В", "'=boris"]
    noon = datetime.fromisoformat("2020-03-01T12:00")
    cells = CalamineWorkbook.from_filelike(io.BytesIO(file("xlsx"))).get_sheet_by_index(0)
    assert cells.to_python()[250][:3] == [noon, "Станция В", "=boris"]


def test_every_status_has_its_word():
    named = {"commands": Status, "routes": JobStatus, "node": NodeStatus, "sign-ins": SignInEvent}
    for name, statuses in named.items():
        assert set(statuses) <= set(JOURNALS[name].statuses)


def test_a_shift_shows_in_every_journal(server):
    client = server.take("lipki")
    answer(client.post("stations/lipki/commands", json={"name": "1.му", "request_id": "c"}), 202)
    server.gateway.react("lipki", server.gateway.next_tu(), 0)
    track = {"object": "section:1П", "note": "x"}
    client.post("stations/lipki/blocks", json=track | {"request_id": "b"})
    client.post("stations/lipki/restrictions", json=track | {"request_id": "s", "limit": 25})
    client.post("stations/lipki/routes", json={"entry": "Н", "exit": "Н1", "request_id": "r"})
    server["relief"].post("stations/lipki/control/request", json={"reason": "Смена"})
    server.show("lipki", "КПП")
    until(lambda: read(server, journal="alarms")["items"])
    server.restart()
    until(lambda: len(read(server, journal="node", text="server")["items"]) == 3)
    readers = dict.fromkeys(JOURNALS, "maintainer") | {"audit": "admin"}
    found = {name: read(server, user, journal=name)["items"] for name, user in readers.items()}
    (stored,) = answer(client.get("journal/command"))["items"]
    assert found["commands"][0]["raw"] == stored["reactions"][0]["raw"] != ""
    assert [item["subject"].split("\n")[0] for item in found["protection"] + found["control"]] == [
        "Speed on 1П: 25 km/h",
        "Block on 1П",
        "Hand-over: dispatcher → relief",
        "Control by the dispatcher",
    ]
    assert "control asked for (relief)" in found["control"][0]["stages"]
    assert "1П is blocked: x" in found["routes"][0]["stages"]
    assert {item["status"] for item in found["sign-ins"]} == {"success"}
    node = [item["status"] for item in reversed(found["node"])]
    assert [s for s in node if "link" not in s] == ["published", "started", "stopped", "started"]
    assert "Link main, on the main stream." in [item["subject"] for item in found["node"]]


def test_protocols_come_by_the_hour(shared):
    def get(start, end, user="viewer"):
        query = {"from": f"2020-03-01T{start}", "to": f"2020-03-01T{end}"}
        return shared[user].get("protocols", params=query)

    with ZipFile(io.BytesIO(get("12:30", "14:00").content)) as bundle:
        assert bundle.namelist() == ["2020-03-01_12+0300.txt", "2020-03-01_13+0300.txt"]
        text = bundle.read("2020-03-01_13+0300.txt")
    assert text == get("13:00", "14:00").content
    lines = text.decode("utf-8-sig").splitlines()
    assert lines[1] == "13:00:00.000\tЛипки\tGAP\tno data until 13:59:59.999"
    assert sum("\tTU\t" in line for line in lines) == 120
    assert "Липки" not in get("12:00", "13:00", "outsider").text
    assert refusal(get("13:00", "12:00")) == (422, "bad_range")
    assert refusal(shared["viewer"].get("protocols?from=2020-01-01")) == (422, "bad_range")
