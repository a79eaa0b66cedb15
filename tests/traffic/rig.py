"""One passing loop (drawn in `bench.loop`) under the tracker, and a train's way through it."""

from dataclasses import replace

from app.railway.impulses import Impulses
from app.railway.model import ProjectModel
from app.railway.timetable import Timetable
from app.traffic.numbering import Renumbering
from tests.backends.simulator.bench import loop, section
from tests.monitoring.rig import AT_REST, START, Loop, Rig

COMES = "+Н.ВС +Н.КПз 10 +1Н.ПУз 10 -Н.КПз 10"
ENTERS = "+1.СП -Н.ВС 4 +1.П 4 -1Н.ПУз 4 -1.СП"
LEAVES = "+Н1.С 5 +2.СП -Н1.С 4 +1Ч.ПУз 4 -1.П 4 -2.СП 4"
GOES = "+Ч.КПз 5 -1Ч.ПУз 10 -Ч.КПз 1"


class Station(Loop):
    def __init__(self, *on, services=(), saved=(), now=START, next_to=""):
        names = "a" + next_to
        loops = [loop(name, 0x0310 + 16 * place) for place, name in enumerate(names)]
        project = replace(section(*loops), timezone="UTC", timetable=Timetable(services))
        Rig.__init__(self, ProjectModel(project), now)
        self.on, self.silent = {name: {*AT_REST, *on} for name in names}, set()
        self.tracker, self.events = self.core.tracker, []
        self.tracker.listen(lambda event, _: self.events.append(event))
        self.tracker.restore(saved, now)
        self.tick()

    def tick(self):
        self._show()
        self.tracker.advance(self.now)

    def _show(self):
        for name, picture in self.pictures.items():
            table = picture.model.table
            heard = Impulses(table.mask(self.on[name]), table.mask(table.names))
            if change := picture.apply(None if self.silent else heard):
                self.monitor.observe(name, change, self.now)
                self.tracker.observe(name, change, self.now.steady, self.now)

    @property
    def train(self):
        (train,) = self.tracker.trains.values()
        return train

    def where(self):
        trains = self.tracker.trains.values()
        return {t.number: " ".join(s.object.partition(":")[2] for s in t.spots) for t in trains}

    def told(self):
        return [(e.kind, e.at - START.wall, e.track) for e in self.events]

    def journal(self):
        return [(r.status, r.was, r.number, r.user) for r in self.book.remembered(Renumbering)]
