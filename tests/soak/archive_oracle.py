"""Keeps what the screens showed, and in the end holds the archive against it."""

from bisect import bisect_right
from collections import defaultdict

from app.storage.archive import ArchiveReader
from tests.soak.network import STEP
from tests.soak.truth import require

EQUAL = "the archive equals what was shown"


class ArchiveOracle:
    def __init__(self, world):
        self._world = world
        self._moments = {}
        """By wall time, every station. A clock that is set back writes over its first pass."""
        self._changes = defaultdict(list)
        self._waived_until = 0
        self._unwritten_moments, self._unwritten_changes = [], []

    def note_change(self, station, on):
        self._unwritten_changes.append((station, on))

    def note_moment(self, wall, screens):
        """`screens` is None where the archive may have anything."""
        if self._world.steady <= self._waived_until:
            screens = None
        pictures = screens and {station: screen.on for station, screen in screens.items()}
        self._unwritten_moments.append((wall, pictures))

    def note_outage(self, wall):
        self._moments.setdefault(wall, dict.fromkeys(self._world.model.stations))

    def note_small_step(self, wall, seconds):
        """The archive rides it out by holding its own time still, or by stretching it."""
        for step in range(round(abs(seconds) / STEP) + 1):
            self.note_moment(wall + min(seconds, 0) + step * STEP, None)
        self._waived_until = max(self._waived_until, self._world.steady) + max(-seconds, 0)

    def written(self):
        self._moments.update(self._unwritten_moments)
        for station, on in self._unwritten_changes:
            self._changes[station].append(on)
        self._unwritten_moments, self._unwritten_changes = [], []

    def lost(self):
        """A crash takes what had not been flushed, and must leave a gap in its place."""
        for wall, pictures in self._unwritten_moments:
            if pictures:
                self.note_outage(wall)
        self._unwritten_moments, self._unwritten_changes = [], []

    def check(self):
        reader, span = ArchiveReader(self._world.db), (min(self._moments), max(self._moments))
        for station, model in self._world.model.stations.items():
            frames = list(reader.shown_frames(station, *span))
            times, pictures = [frame.at for frame in frames], _pictures(frames, model)
            for wall, shown in self._moments.items():
                if shown:
                    kept = pictures[bisect_right(times, wall) - 1]
                    require(kept == shown[station], EQUAL, station, f"at {wall}")
            # This sees passes of the clock that were written over, and changes within a step.
            kept, last = iter(_pictures(reader.frames(station, *span), model)), None
            for on in filter(None, self._changes[station]):
                require(on == last or on in kept, EQUAL, station, "a change is missing")
                last = on
            self._world.totals["checked", "changes in the archive"] += len(self._changes[station])


def _pictures(frames, model):
    return [f.impulses and frozenset(model.table.named(f.impulses.on)) for f in frames]
