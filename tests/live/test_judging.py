"""A change is shown first and judged afterwards, and the logic misses none."""

from itertools import count

import pytest

from app.control.records import Book
from app.exchange.project import load_project
from app.link import LinkState, Reading
from app.live import core as core_module
from app.live.core import Core
from app.monitoring.alarms import Alarm
from app.railway.clock import Instant

NOW = Instant(1.8e9, 100.0)
STATIONS = ("a", "b", "c")
SETTINGS = """format = 1
name = "Bursts"
timezone = "UTC"
[links.main]
backend = "trakt"
listen = ["127.0.0.1:47001"]
gateways = ["127.0.0.1:47002"]
"""


class Section:
    def __init__(self):
        files = {"project.toml": SETTINGS}
        for address, name in enumerate(STATIONS, 0x1000):
            files["project.toml"] += (
                f'[[stations]]\nid = "{name}"\nname = "{name}"\n'
                f'link = "main"\naddress = {address}\n'
            )
            files[f"stations/{name}/ts.csv"] = "bit,name\n0,КПП\n1,1.пк\n2,1.мк\n"
        ids, self.shown = count(), []
        book = Book(lambda: str(next(ids)))
        self.core = Core(load_project(files), {"main": 6}, book, 0, self._show, NOW)
        self.send(STATIONS, "1.пк")
        self.core.catch_up(NOW)
        self.shown.clear()

    def send(self, stations, *on, after=0):
        now = NOW.after(after)
        for name in stations:
            inputs = self.core.stations[name].picture.model.table.encode(on)
            self.core.hear("main", Reading(name, inputs, now.steady), now)

    def tick(self, after):
        self.core.tick(NOW.after(after), {"main": LinkState.UP})

    def alarmed(self):
        return sorted(a.station for a in self.core.monitor.alarms.open() if a.alarm == "fuse")

    def _show(self, station, _change, _now):
        self.shown.append((station.id, station.picture.fresh))


@pytest.fixture
def section(monkeypatch):
    monkeypatch.setattr(core_module, "BURST", 2)
    monkeypatch.setattr(core_module, "BURSTS_IN_A_TICK", 1)
    section = Section()
    section.send(STATIONS, "1.мк", "КПП")
    return section


def test_every_screen_comes_first_and_the_logic_takes_a_share_at_each_tick(section):
    assert section.shown == [("a", True), ("b", True), ("c", True)]
    assert section.alarmed() == []
    for done in (1, 2, 3):
        section.tick(done / 10)
        assert section.alarmed() == list(STATIONS[:done])


def test_all_are_judged_before_any_decision(section):
    section.core.catch_up(NOW)
    assert section.alarmed() == list(STATIONS)


def test_a_fault_that_has_gone_by_the_next_message_is_still_an_alarm(section):
    section.send(["c"], "1.пк")
    assert section.alarmed() == ["c"]


def test_stations_go_stale_in_time_while_the_logic_is_behind(section):
    section.tick(6)
    assert section.shown[3:] == [("a", False), ("b", False), ("c", False)]
    assert section.alarmed() == list(STATIONS)


@pytest.mark.parametrize(
    "then",
    [
        lambda section: section.tick(0.1),
        lambda section: section.core.catch_up(NOW.after(0.1)),
        lambda section: section.send(["a"], "1.пк", after=0.1),
    ],
    ids=["tick", "decision", "next message"],
)
def test_small_changes_are_judged_together_in_order_and_as_of_when_they_were_shown(then):
    section = Section()
    for number, name in enumerate("cab", 1):
        section.send([name], "1.пк", "КПП", after=number / 64)
    assert (len(section.shown), section.alarmed()) == (3, [])
    then(section)
    raised = [(a.station, (a.at - NOW.wall) * 64) for a in section.core.desk.book.remembered(Alarm)]
    assert raised == [("c", 1), ("a", 2), ("b", 3)]


def test_a_fault_in_judging_one_change_costs_no_other(monkeypatch):
    section, failed = Section(), []
    observe = section.core.monitor.observe
    monkeypatch.setattr(
        section.core.monitor,
        "observe",
        lambda at, *rest: 1 / 0 if at == "a" else observe(at, *rest),
    )
    section.core.on_error = lambda link, error: failed.append((link, type(error)))
    section.send(["a", "b"], "1.пк", "КПП")
    section.send(["b"], "1.мк", "КПП")
    assert (failed, section.alarmed()) == ([("main", ZeroDivisionError)], ["b"])
    assert section.core.stations["b"].picture.state("point:1") == "minus"
