"""The whole field as one value: datagrams and the time go in, datagrams come out."""

from collections.abc import Mapping
from random import Random

from pydantic import ValidationError

from app.link import LinkError, Mishap
from app.railway.clock import Instant
from app.railway.model import ProjectModel
from app.railway.project import Project
from backends.simulator.agenda import SCAN, Agenda
from backends.simulator.block import find_ends
from backends.simulator.gateways import Datagram, Gateways
from backends.simulator.kp import Kp
from backends.simulator.mishaps import Switch, gateway_switches, station_switches
from backends.simulator.record import Record
from backends.simulator.schedule import Schedule
from backends.simulator.station import RelayRoom
from backends.simulator.traffic import Traffic
from backends.simulator.trains import Train
from backends.simulator.ways import Ways
from backends.trakt.options import TraktOptions

ATTENDED_FOR = 180.0
"""Seconds after a TU, at a station of which `set_attended` has said nothing."""


class Field:
    """The same project, seed and calls give the same bytes. Time begins with the first `now`.

    The project must be one that passes its check. Only links of the `trakt` backend are played.
    `verbose` adds what only the maintainer's screens show: KP diagnostics and oscilloscope frames.
    `timetabled` runs the project's timetable, if it has one, in place of trains at random;
    `delays` makes those trains enter late.
    """

    def __init__(
        self,
        project: Project,
        seed: int,
        *,
        verbose: bool = False,
        timetabled: bool = False,
        delays: bool = True,
    ) -> None:
        def schedule(ways: Mapping[str, Ways]) -> Schedule:
            return Schedule(ways, project if timetabled else None, seed, delays=delays)

        random = Random(seed)
        model = ProjectModel(project)
        agendas = {station: Agenda() for station in model.stations}
        ends = find_ends(model, agendas)
        self.record = Record()
        self._rooms = {
            s: RelayRoom(m, agendas[s], ends[s], seed) for s, m in model.stations.items()
        }
        self._kps: dict[str, Kp] = {}
        self._gateways: dict[str, Gateways] = {}
        self._switches: dict[Mishap, Switch] = {}
        self.links = _trakt_links(project)
        for link, options in self.links.items():
            rooms = [self._rooms[station.id] for station in project.stations_on(link)]
            kps = {r.model.id: Kp(r, options.address, self.record, verbose) for r in rooms}
            self._kps |= kps
            self._gateways[link] = Gateways(link, options, list(kps.values()), verbose)
            self._switches |= gateway_switches(self._gateways[link])
        for kp in self._kps.values():
            self._switches |= station_switches(kp, random)
        self._attended: dict[str, bool] = {}
        self._began: float | None = None
        self._next = 0.0
        self._outbox: list[Datagram] = []
        interlockings = {station: room.interlocking for station, room in self._rooms.items()}
        self._traffic = Traffic(interlockings, self._is_attended, random, self.record, schedule)

    def advance(self, now: Instant) -> list[Datagram]:
        """Run up to `now`. Returns all that the gateways have sent since the last call."""
        self._catch_up(now)
        sent, self._outbox = self._outbox, []
        return sent

    def receive(self, link: str, gateway: int, datagram: bytes, now: Instant) -> None:
        self._catch_up(now)
        self._outbox += self._gateways[link].receive(gateway, datagram, now.wall)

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
        for gateways in self._gateways.values():
            gateways.set_repeats(seldom)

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
            self._step(self._next, now.wall - max(elapsed - self._next - 2e-6, 0))
            self._next += SCAN

    def _step(self, now: float, wall: float) -> None:
        for room in self._rooms.values():
            room.agenda.advance(now)
        for kp in self._kps.values():
            kp.work()
        self._traffic.step(now, wall)
        for room in self._rooms.values():
            if room.agenda.stirred:
                room.settle()
        for gateways in self._gateways.values():
            self._outbox += gateways.scan(now, wall)


def _trakt_links(project: Project) -> dict[str, TraktOptions]:
    links = {}
    for name, settings in project.links.items():
        if settings.backend == "trakt":
            try:
                links[name] = TraktOptions.model_validate(settings.options)
            except ValidationError as error:
                first = error.errors()[0]
                place = ".".join(map(str, ("links", name, *first["loc"])))
                raise LinkError(f"The simulator cannot use {place}: {first['msg']}.") from None
    return links
