"""The whole field as one value: datagrams and the time go in, datagrams come out."""

from collections.abc import Mapping
from random import Random
from typing import Any

from app.link import Mishap
from app.railway.clock import Instant
from app.railway.model import ProjectModel
from app.railway.project import Project
from backends.common.options import MessageOptions
from backends.simulator.agenda import SCAN, Agenda
from backends.simulator.block import find_ends
from backends.simulator.far_end import Datagram, FarEnd, Site, playable_links
from backends.simulator.kp import Kp
from backends.simulator.mishaps import Switch, station_switches
from backends.simulator.record import Record
from backends.simulator.schedule import Schedule
from backends.simulator.station import RelayRoom
from backends.simulator.traffic import Traffic
from backends.simulator.trains import Train
from backends.simulator.ways import Ways

ATTENDED_FOR = 180.0
"""Seconds after a TU, at a station of which `set_attended` has said nothing."""


class Field:
    """The same project, seed and calls give the same bytes. Time begins with the first `now`.

    The project must be one that passes its check. A link with no far end is not played.
    Given its model, the field only reads that, and is spared building one.
    `verbose` adds what only the maintainer's screens show: KP diagnostics and oscilloscope frames.
    `timetabled` runs the project's timetable, if it has one, in place of trains at random;
    `delays` makes those trains enter late.
    """

    def __init__(
        self,
        project: Project | ProjectModel,
        seed: int,
        *,
        verbose: bool = False,
        timetabled: bool = False,
        delays: bool = True,
    ) -> None:
        model = project if isinstance(project, ProjectModel) else ProjectModel(project)
        project = model.project

        def schedule(ways: Mapping[str, Ways]) -> Schedule:
            return Schedule(ways, model.project if timetabled else None, seed, delays=delays)

        random = Random(seed)
        agendas = {station: Agenda() for station in model.stations}
        ends = find_ends(model, agendas)
        self.record = Record()
        self._rooms = {
            s: RelayRoom(m, agendas[s], ends[s], seed) for s, m in model.stations.items()
        }
        self._kps: dict[str, Kp] = {}
        self.far_ends: dict[str, FarEnd[Any]] = {}
        self._switches: dict[Mishap, Switch] = {}
        for link, (far_end, options) in playable_links(project).items():
            server = options.address if isinstance(options, MessageOptions) else 0
            rooms = [self._rooms[station.id] for station in project.stations_on(link)]
            kps = {r.model.id: Kp(r, server, self.record, verbose) for r in rooms}
            self._kps |= kps
            own, chance = list(kps.values()), Random(f"{seed} {link}")
            site = Site(link, project, own, lambda: self.trains, chance, verbose)
            self.far_ends[link] = far_end(options, site)
            self._switches |= self.far_ends[link].switches()
        self.links = {link: end.options for link, end in self.far_ends.items()}
        self._playing = list(self.far_ends.values())
        self._pulses = dict.fromkeys(self._playing, 0.0)
        for kp in self._kps.values():
            self._switches |= station_switches(kp, random)
        self._attended: dict[str, bool] = {}
        self._began: float | None = None
        self._next = 0.0
        self._outbox: list[Datagram] = []
        interlockings = {station: room.interlocking for station, room in self._rooms.items()}
        self._traffic = Traffic(interlockings, self._is_attended, random, self.record, schedule)

    def advance(self, now: Instant) -> list[Datagram]:
        """Run up to `now`. Returns all that the far ends have sent since the last call."""
        self._catch_up(now)
        sent, self._outbox = self._outbox, []
        return sent

    def receive(self, link: str, gateway: int, datagram: bytes, now: Instant) -> None:
        self._catch_up(now)
        end, elapsed = self.far_ends[link], now.steady - (self._began or 0)
        if end.ways[gateway].name not in end.down:
            self._outbox += end.receive(gateway, datagram, elapsed, now.wall)

    def set_attended(self, station: str, attended: bool) -> None:
        self._attended[station] = attended

    def mishaps(self) -> dict[Mishap, bool]:
        return {mishap: switch.active for mishap, switch in self._switches.items()}

    def set_mishap(self, mishap: Mishap, active: bool) -> None:
        """Raises `ValueError` for one that `mishaps` does not list."""
        if mishap not in self._switches:
            what = f"{mishap.kind} {mishap.subject}".strip()
            raise ValueError(f"There is no mishap {what} at {mishap.place}")
        self._switches[mishap].turn(active)
        if room := self._rooms.get(mishap.place):
            room.agenda.stirred = True

    def add_train(self, station: str, boundary: str) -> bool:
        return self._traffic.add(station, boundary)

    @property
    def trains(self) -> tuple[Train, ...]:
        return tuple(self._traffic.trains)

    @property
    def traffic(self) -> bool:
        return self._traffic.running

    def set_traffic(self, running: bool) -> None:
        self._traffic.set_running(running)

    def follow(self, project: Project) -> None:
        """Takes up the timetable of a later version that has the same track."""
        self._traffic.schedule.follow(project)

    def set_repeats(self, seldom: int) -> None:
        """What has not changed is sent at once, and then this many times less often than usual.

        Oscilloscope frames are sent only at the usual pace.
        """
        for kp in self._kps.values():
            kp.set_repeats(seldom)
        for end in self.far_ends.values():
            end.set_repeats(seldom)

    def set_past(self, past: bool) -> None:
        """In a quick run of the past, only the far ends that say so are played."""
        self._playing = [end for end in self.far_ends.values() if end.plays_past or not past]
        self._pulses = dict.fromkeys(self._playing, self._next)

    def shift_clock(self, seconds: float) -> None:
        """From now on the steady clock that the field is given reads this much more."""
        if self._began is not None:
            self._began += seconds

    def _is_attended(self, station: str) -> bool:
        if station in self._attended:
            return self._attended[station]
        kp = self._kps.get(station)
        return kp is not None and kp.last_tu is not None and self._next - kp.last_tu < ATTENDED_FOR

    def _catch_up(self, now: Instant) -> None:
        if self._began is None:
            self._began = now.steady
        # The margin keeps rounding from putting off a step that falls exactly on `now`.
        elapsed = now.steady - self._began + 1e-6
        while self._next <= elapsed:
            self._pulse(self._next, now.wall - elapsed)
            self._step(self._next, now.wall - max(elapsed - self._next - 2e-6, 0))
            self._next += SCAN
        self._pulse(elapsed, now.wall - elapsed)

    def _pulse(self, until: float, wall_began: float) -> None:
        for end, due in self._pulses.items():
            while end.period and due < until:
                self._outbox += end.pulse(due, wall_began + due)
                self._pulses[end] = due = due + end.period

    def _step(self, now: float, wall: float) -> None:
        for room in self._rooms.values():
            room.agenda.advance(now)
        for kp in self._kps.values():
            kp.work()
        self._traffic.step(now, wall)
        for room in self._rooms.values():
            if room.agenda.stirred:
                room.settle()
        for end in self._playing:
            self._outbox += end.scan(now, wall)
