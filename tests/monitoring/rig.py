"""The live core in virtual time."""

from functools import cache
from itertools import count

from app.control.access import Role, User
from app.control.authority import Place
from app.control.records import Book
from app.link import LinkState
from app.live.core import Core
from app.monitoring.alarms import Alarm
from app.railway.clock import Instant
from app.railway.impulses import Impulses
from app.railway.model import ProjectModel
from tests.backends.simulator import bench
from tests.backends.simulator.bench import loop, section

TICK = 0.25
STALE_AFTER = 6.0
START = Instant(1_800_000_000.0, 1000.0)
DISPATCHER = User("dnc", frozenset({Role.DISPATCHER}))


@cache
def demo():
    return ProjectModel(bench.demo())


class Rig:
    def __init__(self, model, now=START, records=()):
        self.model = model
        self.now = now
        ids = count(round(now.wall))
        self.book = Book(lambda: str(next(ids)))
        self.links = dict.fromkeys(self.model.project.links, LinkState.UP)
        stale_after = dict.fromkeys(self.links, STALE_AFTER)
        self.core = Core(self.model, stale_after, self.book, 0, lambda *_: None, now)
        self.core.recover(list(records), [DISPATCHER], now)
        self.pictures = self.core.situation.pictures
        self.monitor = self.core.monitor
        self.alarms = self.monitor.alarms

    def wait(self, seconds):
        for _ in range(round(seconds / TICK)):
            self.now = self.now.after(TICK)
            self.tick()

    def tick(self):
        self.core.tick(self.now, self.links)

    def hold(self, station):
        return self.core.desk.take_control(DISPATCHER, Place(station), self.now)

    def listed(self):
        return {(a.alarm, a.object) for a in self.alarms.open()}

    def active(self):
        return {(a.alarm, a.object) for a in self.alarms.open() if a.active}

    def only(self):
        (alarm,) = self.alarms.open()
        return alarm


AT_REST = frozenset({"1.пк", "2.пк", "Н.КПп", "Ч.КПо"})


class Loop(Rig):
    """Passing loops on one link (see `bench.loop`), whose impulses are set by hand."""

    def __init__(self, *on, stations="a", now=START, records=()):
        loops = [loop(name, 0x0310 + 16 * place) for place, name in enumerate(stations)]
        super().__init__(ProjectModel(section(*loops)), now, records)
        self.on = {station: {*AT_REST, *on} for station in stations}
        self.silent = set()
        self.unreported = set()
        self.tick()

    def play(self, script):
        """`+name` and `-name` turn station a's impulses on and off; a number lets seconds pass."""
        for word in script.split():
            if word[0] == "+":
                self.on["a"].add(word[1:])
            elif word[0] == "-":
                self.on["a"].remove(word[1:])
            else:
                self._show()
                self.wait(float(word))
        self._show()
        return self

    def restarted(self, *on, after=60):
        """A new server on the journal's open records, with a steady clock of its own."""
        stored = [Alarm.model_validate_json(a.model_dump_json()) for a in self.alarms.open()]
        now = Instant(self.now.wall + after, 7.0)
        return Loop(*on, stations="".join(self.on), now=now, records=stored)

    def tick(self):
        self._show()
        self.monitor.advance(self.now, self.links)

    def _show(self):
        for station, picture in self.pictures.items():
            table = picture.model.table
            known = table.mask(set(table.names) - self.unreported)
            heard = Impulses(table.mask(self.on[station]), known)
            if change := picture.apply(None if station in self.silent else heard):
                self.monitor.observe(station, change, self.now)
