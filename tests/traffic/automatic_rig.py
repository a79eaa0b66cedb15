"""The demo in the hands of automatic route setting, judged by the simulator's own record."""

from dataclasses import dataclass, field, replace
from statistics import mean
from zoneinfo import ZoneInfo

from app.control.access import Role, User
from app.control.authority import Place
from app.railway.timetable import Timetable
from app.traffic.automatic import Delegation, State
from backends.simulator.record import Move
from tests.backends.simulator.bench import START, demo
from tests.control.rig import Rig, demo_part

ANNA = User("anna", frozenset({Role.DISPATCHER}))
BORIS = User("boris", frozenset({Role.DISPATCHER, Role.SUPERVISOR}))
WORKED = ("berezovka", "yasenets", "lipki", "sosnovka", "ozerki", "dubrava")
WARM_UP = 420
LONGEST_STAND = 1200
"""Seconds that a train may go without reaching or leaving a station."""


def section(*stations, services=()):
    return replace(demo_part(*stations), timetable=Timetable(tuple(services)))


class AutoRig(Rig):
    def __init__(self, project=None, **options):
        super().__init__(project or demo(), [ANNA, BORIS], **options)

    @property
    def auto(self):
        return self.core.auto_routing

    def hand_over(self, *stations):
        for station in stations:
            self.field.set_attended(station, True)
            self.do(self.desk.take_control, ANNA, Place(station))
            self.do(self.auto.hand_over, ANNA, station)

    def state(self, station):
        """With the reason, if it has stood back."""
        delegation = self.auto.delegation(station)
        if pause := self.auto.pauses.get(station):
            return "paused", pause.reason
        cause = delegation and delegation.stages[-1].cause
        return delegation.status if delegation else "off", cause and cause.reason

    def waits(self, station):
        return [wait.cause.reason for wait in self.auto.setter.waits.get(station, ())]


@dataclass
class Result:
    delays: list[float] = field(default_factory=list)
    """Of each train as it leaves its last station."""
    astray: int = 0
    """Trains that left by another station than their run's last."""
    longest: float = 0
    faults: list[str] = field(default_factory=list)

    def __str__(self):
        late = sorted(self.delays) or [0]
        return (
            f"{len(self.delays) + self.astray} trains, {self.astray} astray; delay mean "
            f"{mean(late):.0f} s, 95% {late[len(late) * 95 // 100]:.0f} s, most {late[-1]:.0f} s; "
            f"longest stand {self.longest:.0f} s; {len(self.faults)} faults"
        )


def run_alone(seed, hours, worked=WORKED):
    """The simulator works the other stations."""
    rig, result, last = AutoRig(seed=seed, traffic=True, timetabled=True, brisk=True), Result(), {}
    # Trains that stand on their tracks at the start are not known until they have moved.
    rig.wait(WARM_UP)
    rig.hand_over(*worked)
    while rig.elapsed < WARM_UP + hours * 3600 and not result.faults:
        rig.wait(60)
        record = rig.field.record
        while record.movements:
            _note(record.movements.popleft(), last, rig, result)
        for train, movement in last.items():
            result.longest = max(result.longest, rig.elapsed - movement.at)
            if rig.elapsed - movement.at > LONGEST_STAND:
                result.faults.append(f"train {train} is stuck after {movement}")
        while record.received:
            tu = record.received.popleft()
            command = rig.model.stations[tu.station].commands[tu.name]
            if command.responsible or command.is_preliminary:
                result.faults.append(f"a responsible TU: {tu}")
        result.faults += [f"{a.station}: {a.text.say()}" for a in rig.core.monitor.alarms.open()]
        working = {d.station for d in rig.desk.book.open(Delegation) if d.status == State.WORKING}
        result.faults += [f"{s} stood back: {rig.state(s)}" for s in worked if s not in working]
    if result.faults:
        result.faults.append(f"at {rig.elapsed:.0f} s, waiting: {rig.auto.setter.waits}")
    return result


def _note(movement, last, rig, result):
    before, last[movement.train] = last.get(movement.train), movement
    if movement.move in (Move.REMOVED, Move.PASSED_AT_DANGER):
        result.faults.append(str(movement))
    if movement.move is Move.LEFT:
        del last[movement.train]
        project, at = rig.model.project, START.wall + before.at
        runs = project.timetable.runs(at - 7200, at + 3600, ZoneInfo(project.timezone))
        run = next(run for run in runs if run.number == movement.number)
        if run.stops[-1].station == before.station:
            result.delays.append(at - run.end)
        else:
            result.astray += 1
