"""The desk and the logic checks behind a 5.376 s cycle, in virtual time."""

from dataclasses import replace

import pytest

from app.control.records import Book
from app.link import MishapKind, Pace
from app.live.core import Core
from app.monitoring.alarms import Alarm
from app.railway.project import LinkSettings
from backends.common.counters import Counters
from backends.neva import NevaOptions
from backends.neva.link import NevaDialogue
from backends.simulator import Field
from tests.backends.neva.air import CYCLE, line_set
from tests.control.rig import LINK, STEP
from tests.control.shift import DISPATCHER, Shift
from tests.monitoring.rig import Loop


class NevaShift(Shift):
    """The rig's gateway gives way to the adapter, and the rig itself is the serial line."""

    def __init__(self, *stations, traffic=False, seed=1):
        self._traffic, self._seed = traffic, seed
        super().__init__(*stations, holder=None)
        self.wait(12)
        if not traffic:
            self.take(DISPATCHER)

    def is_free(self, channel):
        return True

    def transmit(self, channel, packet):
        self.field.receive(LINK, channel, packet, self.now)
        return True

    def wait(self, seconds):
        for _ in range(round(seconds / STEP)):
            self.now = self.now.after(STEP)
            self._hear(self._sender.receive(0, self._slices(), self.now))
            self._hear(self._sender.tick(self.now))
            self.core.tick(self.now, {LINK: self._sender.state(self.now)[0]})
            self._write()

    @property
    def alarms(self):
        return [(alarm.alarm.value, alarm.object) for alarm in self.journal.records(Alarm)]

    def _slices(self):
        return b"".join(datagram.data for datagram in self.field.advance(self.now))

    def _boot(self):
        project = self.model.project
        sets = {s.id: line_set(n, n + 1, 3, 9) for n, s in enumerate(project.stations)}
        written = {"port": "adapter", "stations": sets}
        options = NevaOptions.model_validate(written)
        self.field = Field(
            replace(project, links={LINK: LinkSettings("neva", written)}), self._seed
        )
        if not self._traffic:
            self.field.set_traffic(False)
            self.field.set_attended(project.stations[0].id, True)
        self.field.advance(self.now)
        self.counters = Counters()
        self._sender = NevaDialogue(options, project.stations, self.counters, self)
        self._writing, book = None, Book(lambda: f"r{next(self._ids)}")
        stale_after, paces = {LINK: options.stale_after}, {LINK: options.pace()}
        self.core = Core(self.model, stale_after, book, 0, self._shown, self.now, paces)
        self.desk = self.core.desk
        self.core.recover([], self.users.values(), self.now)


@pytest.mark.parametrize("phase", range(5))
def test_a_route_is_set_and_cancelled_at_any_moment_of_the_cycle(phase):
    shift = NevaShift("lipki")
    shift.wait(phase)
    job = shift.route("Н", "Н2")
    assert shift.outcome(job) == "done"
    assert (shift.state("point:1"), shift.state("signal:Н")) == ("minus", "open")
    shift.wait(phase)
    assert shift.outcome(shift.cancel(job.routes[0])) == "done"
    shift.wait(30)
    assert shift.state("signal:Н") == "closed"
    assert len(shift.wire) == 4
    assert shift.alarms == []


def test_a_route_of_many_points_waits_for_the_line():
    shift = NevaShift("yasenets")
    routes = shift.model.stations["yasenets"].routes.values()
    longest = max(routes, key=lambda route: [*route.points.values()].count("minus"))
    way = [longest]
    job = shift.do(shift.desk.routes.request, DISPATCHER, "yasenets", way, "1", False)
    assert shift.outcome(job) == "done"
    assert len(shift.wire) == len(set(shift.wire)) >= 3


def test_commands_that_would_be_late_are_not_sent():
    shift = NevaShift("lipki")
    model = shift.model.stations["lipki"]
    names = [model.command_for(f"point:{n}", "minus").name for n in (1, 2)]
    records = [shift.command(name) for name in names] + [shift.command("ОТг")]
    assert [shift.outcome(record) for record in records] == ["done", "done", "refused undelivered"]
    assert shift.wire == names


def test_a_silent_line_set_goes_stale_alone():
    shift = NevaShift("lipki", "sosnovka")
    shift.fault(MishapKind.KP)
    shift.wait(22)
    assert [picture.fresh for picture in shift.core.situation.pictures.values()] == [False, True]
    assert [kind for kind, _ in shift.alarms] == ["link_lost"]


def test_trains_on_a_bad_line_raise_no_alarm_but_a_real_fault_does():
    shift = NevaShift("lipki", "sosnovka", traffic=True)
    shift.fault(MishapKind.LINE_JITTER)
    shift.until(lambda: shift.state("section:1СП") == "occupied", limit=1800)
    shift.wait(900)
    assert shift.alarms == []
    shift.fault(MishapKind.POINT_LOST, "point:1")
    shift.wait(30)
    assert ("point_lost", "point:1") in shift.alarms


def test_the_cycles_that_noise_takes_raise_no_alarm_and_seldom_cost_a_train_its_number():
    shift, tracked = NevaShift("lipki", "sosnovka", traffic=True), set()
    shift.core.tracker.watch(lambda train, *_: tracked.add(train.id))
    for station in shift.model.stations:
        shift.mishap(MishapKind.LINE_NOISE, station)
    shift.wait(3600)
    real = {passage.train for passage in shift.field.record.passages}
    assert len(tracked) <= len(real) + 1, "one train is lost at Сосновка, and taken for a new one"
    assert shift.counters["dropped_unconfirmed"] > 50
    assert dict(shift.alarms).keys() <= {"link_lost"}


@pytest.mark.parametrize(
    ("script", "alarms"),
    [
        ("-1.СП 6 +2.СПз 5.25 +2.СП", set()),
        ("-1.СП 11.25 +2.СП", {"passed_at_danger"}),
        ("-1.СП -1.пк +1.мк", set()),
        ("-1.СП 12 -1.П", {"false_clear"}),
    ],
    ids=["signal unseen", "no route", "point thrown behind", "train vanishes"],
)
def test_what_one_cycle_can_hide_is_no_fault_but_the_like_of_it_is(script, alarms):
    rig = Loop()
    rig.core.situation.paces = {LINK: Pace(CYCLE)}
    rig.monitor.renew({"a"}, set(), rig.now)
    rig.play("+Н.ВС +Н.КПз 12 +1Н.ПУз 12 -Н.КПз 12 +1.СП -Н.ВС 12 +1.П 12 -1Н.ПУз 12")
    assert {kind for kind, _ in rig.play(f"{script} 30").listed()} == alarms
