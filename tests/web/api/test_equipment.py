from app.exchange.project import check_project
from app.link import Link
from app.monitoring.equipment import ring_view
from app.railway.diagnostics import Condition, Stop
from backends.trakt.link import TraktLink
from backends.wire import AnalogChannel, Header
from tests.web.gateway import CODEC, GATEWAY, SERVER, small_project
from tests.web.server import answer, refusal, until


def test_a_user_sees_only_their_own_stations_and_channels(server):
    # Липки, station В and the TU channel.
    for id, channel in enumerate(("3003", "1003", "0000")):
        data = bytes.fromhex(f"4f534331 {channel} e803 01 01 0104 0100 ff")
        header = Header(SERVER, GATEWAY, int(server.clock().wall), id)
        server.gateway.send(CODEC.encode(AnalogChannel(header, data)))

    def channels(user):
        return [each["id"] for each in answer(server[user].get("oscilloscope"))["channels"]]

    until(lambda: channels("maintainer") == ["main/ts-lipki", "main/ts-v", "main/tu"])
    assert channels("outsider") == ["main/ts-v"]
    for user, shown in (("maintainer", True), ("outsider", False)):
        scope = answer(server[user].get("oscilloscope", params={"channel": "main/ts-lipki"}))
        assert bool(scope["frame"]) == shown
    (link,) = answer(server["outsider"].get("equipment"))["items"]
    assert [station["id"] for station in link["stations"]] == ["v"]
    assert [stop["station"] for stop in link["rings"][0] if stop["sides"]] == ["v"]
    assert (
        server["outsider"].get(f"{server.url}/maintainer/equipment?station=lipki").status_code
        == 403
    )
    assert refusal(server["maintainer"].get("stations/x/equipment")) == (404, "unknown_station")


def test_a_link_that_reports_no_diagnostics_still_has_its_rows(server, monkeypatch):
    monkeypatch.setattr(TraktLink, "diagnostics", Link.diagnostics)
    server.show("lipki")
    (link,) = answer(server["maintainer"].get("equipment"))["items"]
    assert (link["streams"], link["rings"], link["counters"][0]["name"]) == ([], [], "received")
    station = answer(server["maintainer"].get("stations/lipki/equipment"))
    assert (station["fresh"], station["health"], station["sides"]) == (True, "unknown", None)


def test_of_a_ring_a_user_sees_the_spans_next_to_their_stations():
    ring = [Stop(station, Condition.FAILED) for station in (None, *"abcde")]
    shown = [(s["station"], s["onward"], bool(s["sides"])) for s in ring_view(ring, {"c"})]
    assert shown == [
        (None, None, False),
        ("b", "failed", False),
        ("c", "failed", True),
        ("d", None, False),
    ]
    assert ring_view(ring, {"x"}) == []


def test_the_check_names_a_ring_station_that_the_link_lacks():
    files = small_project("127.0.0.1:1", "127.0.0.1:2")
    files["project.toml"] += '\n[[links.main.rings]]\nstations = ["lipki", "w"]\n'
    problems = [str(problem) for problem in check_project(files).problems]
    assert any("project.toml:" in p and "link main has no station w" in p for p in problems)
