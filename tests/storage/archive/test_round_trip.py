"""Whatever happens to the server, the archive replays what was live and nothing else."""

import math
from itertools import groupby
from unittest.mock import patch

from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from sqlalchemy import delete

from app.railway.impulses import Impulses
from app.storage.archive import runs
from app.storage.schema import archive_runs
from tests.storage.archive.rig import KNOWN, Rig

STATIONS = ("a", "б")
GAP = (0, None)

stations = st.sampled_from(STATIONS)
toggles = st.tuples(st.just("toggle"), stations, st.sets(st.integers(0, 3999), max_size=3))
ordinary = st.one_of(
    toggles,
    st.tuples(st.just("wait"), st.integers(1, 8)),
    st.tuples(st.just("flush")),
    st.tuples(st.just("resize"), stations, st.integers(0, 4000)),
    st.tuples(st.just("go_stale"), stations),
    st.tuples(st.just("publish")),
    st.tuples(st.just("restart"), st.booleans(), st.integers(1, 100)),
    st.tuples(st.just("step_clock"), st.integers(1, 7200)),
)
steps_back = st.tuples(st.just("step_clock"), st.integers(-7200, -1))
thorough = settings(
    max_examples=40,
    deadline=None,
    derandomize=True,
    suppress_health_check=[HealthCheck.function_scoped_fixture, HealthCheck.too_slow],
)


class Server:
    """Drives the writer, and notes in plain lists what a screen would have shown."""

    def __init__(self, db):
        self.rig = Rig(db)
        self.version = 1
        self.live = {}
        self.recorded = {station: [] for station in STATIONS}
        self.shown = {}

    def show(self, station, impulses):
        self.live[station] = GAP if impulses is None else (self.version, impulses)
        self.rig.record(impulses, station, self.version)
        self.recorded[station].append(self.live[station])
        self.shown[self.rig.now.wall] = dict(self.live)

    def impulses(self, station):
        return self.live.get(station, GAP)[1] or Impulses(0, KNOWN)

    def toggle(self, station, bits):
        on, known = self.impulses(station)
        self.show(station, Impulses((on ^ sum(1 << bit for bit in bits)) & known, known))

    def resize(self, station, size):
        known = (1 << size) - 1
        self.show(station, Impulses(self.impulses(station).on & known, known))

    def go_stale(self, station):
        self.show(station, None)

    def publish(self):
        self.version += 1
        for station, (_, impulses) in self.live.items():
            self.show(station, impulses)

    def wait(self, ticks):
        for _ in range(ticks):
            self.rig.live(0.5)
            self.shown[self.rig.now.wall] = dict(self.live)

    def flush(self):
        self.rig.writer.flush()

    def restart(self, cleanly, downtime):
        (self.rig.writer.stop if cleanly else self.rig.writer.flush)()
        self.shown[self.rig.now.wall + downtime / 2] = {}
        self.live = {}
        self.rig.now = self.rig.now.after(downtime)
        self.rig.restart()

    def step_clock(self, seconds):
        self.rig.step_clock(seconds)


def play(db, script, block_size):
    with db.engine.begin() as connection:
        connection.execute(delete(archive_runs))
    server = Server(db)
    with patch.object(runs, "BLOCK_SIZE", block_size):
        for action, *arguments in script:
            getattr(server, action)(*arguments)
        server.flush()
    assert server.rig.writer.problem is None
    return server


@thorough
@given(st.lists(ordinary, min_size=20, max_size=60), st.integers(1, 60))
def test_every_instant_replays_as_it_was_live(db, script, block_size):
    server = play(db, script, block_size)
    reader = server.rig.reader
    for station in STATIONS:
        frames = list(reader.frames(station, 0, math.inf))
        assert [frame.at for frame in frames] == sorted(frame.at for frame in frames)
        for at, live in server.shown.items():
            expected = live.get(station, GAP)
            state = reader.state_at(station, at)
            assert (state[1:3] if state else GAP) == expected
            assert [frame for frame in frames if frame.at <= at][-1][1:3] == expected


@thorough
@given(st.lists(ordinary | steps_back, min_size=20, max_size=60), st.integers(1, 60))
def test_no_clock_step_reorders_or_drops_a_record(db, script, block_size):
    def fresh_changes(states):
        return [state for state, _ in groupby(state for state in states if state != GAP)]

    server = play(db, script, block_size)
    for station in STATIONS:
        frames = server.rig.reader.frames(station, -math.inf, math.inf)
        replayed = fresh_changes(frame[1:3] for frame in frames)
        assert replayed == fresh_changes(server.recorded[station])
