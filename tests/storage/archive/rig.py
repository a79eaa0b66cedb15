"""A writer and a reader on one database, in virtual time."""

from app.railway.clock import Instant
from app.railway.impulses import Impulses
from app.storage.archive import ArchiveReader, ArchiveWriter

KNOWN = (1 << 4000) - 1


def on(*bits):
    return Impulses(sum(1 << bit for bit in bits), KNOWN)


class Rig:
    def __init__(self, db, **options):
        self.now = Instant(1000.0, 0.0)
        self.reader = ArchiveReader(db)
        self._new_writer = lambda: ArchiveWriter(db, lambda: self.now, **options)
        self.restart()

    def restart(self):
        self.writer = self._new_writer()

    def record(self, impulses, station="v", version=1, simulated=False):
        self.writer.record(station, version, self.now.wall, impulses, simulated)

    def live(self, seconds):
        for _ in range(round(seconds * 2)):
            self.now = self.now.after(0.5)
            self.writer.alive(self.now.wall)

    def step_clock(self, seconds):
        self.now = self.now._replace(wall=self.now.wall + seconds)

    def history(self, start, end, station="v"):
        return [(frame.at, frame.impulses) for frame in self.reader.frames(station, start, end)]
