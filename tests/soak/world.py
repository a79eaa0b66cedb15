"""The field, the network and the servers of one seed, and the passing of time."""

import hashlib
from collections import Counter, deque
from functools import cache
from itertools import count
from random import Random

from sqlalchemy import StaticPool, create_engine

from app.control.authority import Hold
from app.railway.clock import Instant
from app.railway.model import ProjectModel
from app.storage.archive import ArchiveReader
from app.storage.archive.recent import KEPT
from app.storage.database import Database
from app.storage.schema import archive_blocks, archive_runs, archive_tail
from backends.simulator import Field
from backends.trakt.options import TraktOptions
from backends.wire import BitArray, Ts
from tests.backends.simulator.bench import START
from tests.control.rig import LINK, demo_part
from tests.control.shift import CAST
from tests.soak.archive_oracle import ArchiveOracle
from tests.soak.command_oracle import CommandOracle
from tests.soak.journal import Journal
from tests.soak.network import STEP, Way
from tests.soak.server import Server
from tests.soak.truth import Report, impulses_in

SECTIONS = (("lipki", "sosnovka"), ("lipki", "yasenets"))
FLUSH_EVERY = 24
"""Steps. Far rarer than in production, which only makes a crash lose more."""


@cache
def _model(stations):
    return ProjectModel(demo_part(*stations))


class World:
    def __init__(self, seed):
        self.chance, self.totals = Random(seed), Counter()
        self.model = _model(self.chance.choice(SECTIONS))
        project = self.model.project
        self.options = TraktOptions.model_validate(project.links[LINK].options)
        self.codec = self.options.codec()
        self.step, self.offsets = 0, {"server": 0, "field": 0}
        self.users = {user.name: user for user in CAST}
        self.new_id = map("r{}".format, count(1)).__next__
        self.commands, self.archive = CommandOracle(self), ArchiveOracle(self)
        self.journal = Journal(self.commands)
        self.db = Database(create_engine("sqlite://", poolclass=StaticPool))
        for table in (archive_runs, archive_blocks, archive_tail):
            table.create(self.db.engine)
        self.field = Field(self.model, seed)
        self.field.record.witness = self.commands
        self.inward, self.outward = ([Way(self.chance, self.totals) for _ in "12"] for _ in "io")
        self.epochs = Counter()
        self.latest = {}
        """By station: its last report, and the arrays that carried it."""
        self.digest = hashlib.sha256()
        """Of every datagram, to show that a seed repeats."""
        self._stations = {station.address: station for station in project.stations}
        self._serials, self._meanings = count(), {}
        self._standby_moments = deque(maxlen=round(KEPT / STEP))
        self._written_until = self._stepped_at = 0
        self.leader, self.standby = None, Server(self)
        self.take_over()

    @property
    def steady(self):
        return START.steady + self.step * STEP

    @property
    def clocks_agree(self):
        return self.offsets["server"] == self.offsets["field"]

    def server_clock(self):
        return Instant(START.wall + self.step * STEP + self.offsets["server"], self.steady)

    def field_clock(self):
        return Instant(START.wall + self.step * STEP + self.offsets["field"], self.steady)

    def advance(self):
        self.step += 1
        servers = [s for s in (self.leader, self.standby) if s and not s.frozen]
        for gateway, way in enumerate(self.outward):
            for data, _ in way.arrivals(self.step):
                self.field.receive(LINK, gateway, data, self.field_clock())
        reports = {}
        for _, gateway, data in self.field.advance(self.field_clock()):
            self.digest.update(data)
            self.inward[gateway].put(data, self._report_in(data, reports), self.step)
        for gateway, way in enumerate(self.inward):
            for data, report in way.arrivals(self.step):
                for server in servers:
                    server.receive(gateway, data, report)
        for server in servers:
            server.tick()
        self._note_moment()

    def transmit(self, gateway, data, ticket):
        self.digest.update(data)
        for tu in self.codec.decode(data).messages:
            self.commands.depart(self._stations[tu.header.receiver].id, tu, gateway, ticket)
        self.outward[gateway].put(data, None, self.step)

    def note_shown(self, station, on):
        self.commands.shown[station].append((self.steady, on))
        self.archive.note_change(station, on)
        self.totals["checked", "frames" if on is not None else "frames of a stale station"] += 1

    def flush(self):
        self.leader.archive.flush()
        assert self.leader.archive.problem is None, self.leader.archive.problem
        self.archive.written()
        self._written_until = self.step

    def close(self):
        for server in filter(None, (self.leader, self.standby)):
            server.viewer.leave()
        self.db.close()

    def crash(self):
        self.leader.viewer.leave()
        self.leader = None
        self.archive.lost()

    def take_over(self):
        """The standby leads. It fills the archive's gap from what it has lately heard itself."""
        self.leader, self.standby = self.standby, None
        joint = max(
            self._written_until, self._standby_moments[0][0] if self._standby_moments else 0
        )
        stepped = self._stepped_at >= self._written_until - 2 / STEP
        for step, wall, screens in self._standby_moments:
            if step > self._written_until or stepped:
                # At the joint a change may take the time that either server gave it.
                loose = stepped or (step - joint) * STEP <= 2
                self.archive.note_moment(wall, None if loose else screens)
        self._standby_moments.clear()
        for station, screen in self.leader.viewer.screens.items():
            self.commands.shown[station].append((self.steady, screen.on))
        wall, span = self.server_clock().wall, ArchiveReader(self.db).span()
        if span and 0 <= span.end - wall <= 2:
            # To the archive, a start with the clock just short of its end is a small step back.
            self.archive.note_small_step(span.end, wall - span.end)
        self.archive.note_moment(wall, self.leader.viewer.screens)
        self.leader.lead()

    def set_users(self, users):
        self.users = {user.name: user for user in users}
        self.leader.desk.set_users(self.users.values(), self.leader.catch_up())

    def step_clock(self, whose, seconds):
        wall = self.server_clock().wall
        self.offsets[whose] += seconds
        if whose == "field":
            self.epochs.update(self.model.stations.keys())
            return
        self._stepped_at = self.step
        if abs(seconds) <= 2:
            self.archive.note_small_step(wall, seconds)

    def _note_moment(self):
        wall = self.server_clock().wall
        if self.standby:
            self._standby_moments.append((self.step, wall, dict(self.standby.viewer.screens)))
        if self.leader is None:
            self.archive.note_outage(wall)
        elif self.leader.frozen:
            self.archive.note_moment(wall, None)
        else:
            self.archive.note_moment(wall, self.leader.viewer.screens)
            if self.step % FLUSH_EVERY == 1:
                self.flush()
                for station in self.model.stations:
                    self.field.set_attended(
                        station, bool(self.leader.desk.book.open(Hold, station))
                    )

    def _report_in(self, data, reports):
        arrays = tuple(m for m in self.codec.decode(data).messages if isinstance(m, BitArray))
        if not arrays or not isinstance(arrays[0], Ts):
            return None
        if arrays not in reports:
            report = reports[arrays] = self.report_of(arrays)
            self.latest[report.station] = report, arrays
        return reports[arrays]

    def report_of(self, arrays):
        station = self._stations[arrays[0].header.sender]
        key = station.id, *(array.bits for array in arrays)
        if key not in self._meanings:
            self._meanings[key] = impulses_in(arrays, station.ts)
        serial, epoch = next(self._serials), self.epochs[station.id]
        return Report(station.id, serial, self.steady, epoch, self._meanings[key])
