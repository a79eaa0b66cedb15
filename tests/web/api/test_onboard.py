import json
import time
from contextlib import ExitStack

import pytest

from app.exchange.project import check_project
from app.live.trial_project import free_addresses
from tests.backends.onboard.packets import PACKET, packet
from tests.web.gateway import address_of, small_project, udp_socket
from tests.web.server import Server, answer, next_frame, until

LINK = '\n[links.train]\nbackend = "onboard"\nlisten = "{}"\nunits = {}\n'


def with_feed(files, listen, units):
    return files | {"project.toml": files["project.toml"] + LINK.format(listen, json.dumps(units))}


class Train:
    def __init__(self, stack, folder):
        self.main, self.reserve, self.stranger = (stack.enter_context(udp_socket()) for _ in "abc")
        (listen,) = free_addresses(1)
        self.post = "127.0.0.1", int(listen.split(":")[1])
        units = [address_of(self.main), address_of(self.reserve)]
        self.server = stack.enter_context(
            Server(folder, lambda *ends: with_feed(small_project(*ends), listen, units))
        )

    def get(self, route, key):
        items = answer(self.server["viewer"].get(route))["items"]
        return next(item for item in items if item[key] == "train")

    def shown(self, source, *sendings):
        """Goes on sending until the API shows that source."""

        def look():
            for unit, data in sendings:
                unit.sendto(data, self.post)
            item = self.get("onboard", "link")
            return item["source"] == source and item

        return until(look)


@pytest.fixture
def train(tmp_path):
    with ExitStack() as stack:
        yield Train(stack, tmp_path)


def test_the_feed_is_shown_from_the_first_unit_then_the_second_then_not_at_all(train):
    second = train.reserve, packet(speed=0xFF, height="17fc", time="00000000")
    item = train.shown("main", (train.main, PACKET), second)
    assert item.pop("time").startswith("2023-11-1")
    shut = {"released": False, "open": False}
    car = {"number": 2, "kind": "high_voltage", "temperature": 21, "valve_pulled": False}
    assert item == {
        "link": "train",
        "source": "main",
        "train": 6123,
        "speed": 72,
        "latitude": 45.0,
        "longitude": 22.5,
        "height": 220,
        "emergency_stop": False,
        "valve_pulled": False,
        "doors": {"left": shut, "right": shut},
        "lights": True,
        "outside_temperature": -5,
        "train_type": 10,
        "reporting_car": 1,
        "car_count": 4,
        "cars": [car | {"toilets_occupied": [False, False]}],
    }
    unknown = {key for key, value in train.shown("reserve", second).items() if value is None}
    assert unknown == {"speed", "latitude", "longitude", "height", "time"}
    assert train.shown(None) == dict.fromkeys([*item, "time"]) | {"link": "train"}
    assert train.get("links", "name")["state"] == "idle"
    heartbeat = next_frame(train.server.socket("viewer"), "heartbeat")
    assert [link["name"] for link in heartbeat["links"]] == ["main"]


def test_both_units_are_answered_unasked_and_no_faster_than_every_50_ms(train):
    began, before = time.monotonic(), train.get("links", "name")["counters"]["sent"]
    for unit in (train.main, train.reserve) * 10:
        assert unit.recvfrom(100) == (bytes(18), train.post)
    sent = train.get("links", "name")["counters"]["sent"] - before
    assert sent <= 2 * ((time.monotonic() - began) / 0.05 + 2)


def test_bad_packets_are_counted_and_shown_only_in_the_monitor(train):
    maintainer, causes = train.server["maintainer"], {}
    bad = (train.stranger, PACKET), (train.main, PACKET[:29]), (train.reserve, packet(id=2))

    def all_seen():
        faulty = answer(maintainer.get("monitor/packets?faulty=1&link=train"))["items"]
        causes.update({row["stream"]: row["dropped"] for row in reversed(faulty)})
        train.shown(None, *bad)
        return len(causes) == 3 and ["dropped_backlog"] not in causes.values()

    until(all_seen)
    assert causes == {
        "": ["dropped_foreign_host"],
        "main": ["dropped_length"],
        "reserve": ["dropped_unknown_type"],
    }
    counters = train.get("links", "name")["counters"]
    assert all(counters[cause] for (cause,) in causes.values())


def test_an_emergency_outlasts_the_feed_and_a_restart(train):
    train.shown("main", (train.main, packet(flags=1)))
    train.shown(None)
    train.server.restart()
    alarm = train.get("alarms", "link")
    assert (alarm["kind"], alarm["priority"], alarm["active"]) == ("train_emergency", "high", True)


@pytest.mark.parametrize(
    ("listen", "units", "station_link", "problem"),
    [
        ("127.0.0.1:3", ["127.0.0.1:4", "127.0.0.1:5"], "main", None),
        ("127.0.0.1:3", ["127.0.0.1:4", "127.0.0.1:4"], "main", "127.0.0.1:4 is given twice"),
        ("127.0.0.1:3", [], "main", "one or two addresses"),
        ("nowhere", ["127.0.0.1:4"], "main", "is not host:port"),
        ("127.0.0.1:1", ["127.0.0.1:4"], "main", "link main listens on"),
        ("127.0.0.1:3", ["127.0.0.1:4"], "train", "carries no station"),
    ],
)
def test_the_projects_check(listen, units, station_link, problem):
    files = small_project("127.0.0.1:1", "127.0.0.1:2")
    usual = set(map(str, check_project(files)[1]))
    files["project.toml"] = files["project.toml"].replace(
        'link = "main"', f'link = "{station_link}"', 1
    )
    found = set(map(str, check_project(with_feed(files, listen, units))[1])) - usual
    assert [problem in text for text in found] == ([True] if problem else [])


def test_a_feed_alone_is_a_project(tmp_path):
    def project(listen, unit):
        top = 'format = 1\nname = "Depot"\ntimezone = "UTC"\n'
        return with_feed({"project.toml": top}, listen, [unit])

    assert list(check_project(project("127.0.0.1:1", "127.0.0.1:2"))[1]) == []
    with Server(tmp_path, project) as server:
        assert [item["link"] for item in answer(server["viewer"].get("onboard"))["items"]] == [
            "train"
        ]
        for page in ("dispatcher", "maintainer", "graph"):
            assert server["maintainer"].get(f"{server.url}/{page}").status_code == 200
