"""Readings rebuilt from a real archive, against those that were taken live."""

import asyncio

from app.exchange.project import load_project
from app.live.archive.history import Gap
from app.live.archive.measurements import LastReadings, rebuild
from app.live.archive.replay import Replay
from app.railway.meter import Measurement
from app.storage.archive import ArchiveWriter
from app.storage.database import sqlite_url
from app.storage.store import Store
from tests.control.measuring import USERS, start
from tests.control.rig import Rig
from tests.exchange.measured import FILE, FILES

RESCALED = FILES | {FILE: FILES[FILE].replace("scale = 0.1\n", "scale = 0.2\n")}


class Archived(Rig):
    def __init__(self, store):
        self.store, self.taken = store, []
        self.version = store.versions.publish(FILES, "", 0)
        self.writer = ArchiveWriter(store.db, lambda: self.now)
        super().__init__(load_project(FILES).project, USERS, shown=self._record)

    def _record(self, station, _, now):
        self.writer.record(station.id, self.version, now.wall, station.picture.impulses)

    def _write(self):
        super()._write()
        self.writer.alive(self.now.wall)
        self.taken += [m for m in self.core.situation.measured.values() if m not in self.taken]

    def publish(self, files):
        self.writer.stop()
        self.version = self.store.versions.publish(files, "", 0)
        self.writer = ArchiveWriter(self.store.db, lambda: self.now)
        self.model = load_project(files)
        self.restart()


def test_rebuilt_readings_equal_the_live_ones(tmp_path):
    rig = Archived(Store(sqlite_url(tmp_path)))
    began = rig.now.wall
    start(rig, group="Питание")
    rig.wait(30)
    start(rig, circuit="Фидер 2")
    rig.wait(3)
    rig.from_field.cut = True
    rig.wait(10)
    rig.from_field.cut = False
    rig.wait(3)
    start(rig, group="Изоляция")
    rig.wait(12)
    rig.publish(RESCALED)
    rig.wait(10)
    start(rig, circuit="Фидер 1")
    rig.wait(10)
    rig.writer.stop()

    replay, end = Replay(rig.store, rig.version, rig.model), rig.now.wall
    events = list(rebuild(replay, "lipki", began, end))
    assert [event for event in events if isinstance(event, Measurement)] == rig.taken
    assert [(e.circuit.name, e.verdict) if type(e) is Measurement else Gap for e in events] == [
        ("Фидер 1", "within"),
        ("Фидер 2", "within"),
        ("Батарея", "within"),
        Gap,
        ("Изоляция стрелок", "within"),
        Gap,
        ("Фидер 1", "high"),
    ]
    for taken in rig.taken:
        assert list(rebuild(replay, "lipki", taken.at - 1, taken.at)) == [taken]
    last = asyncio.run(LastReadings().of("lipki", rig.core.situation, replay, end))
    assert last == {taken.circuit.name: taken for taken in rig.taken}
    rig.store.close()
