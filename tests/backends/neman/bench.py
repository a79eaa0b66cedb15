"""Station В behind a line set, with the link's dialogue and the live core, in virtual time."""

from collections import Counter
from dataclasses import replace
from functools import cache

from app.control.access import Role, User
from app.link import Mishap, MishapKind
from app.monitoring.equipment import station_view
from app.railway.model import ProjectModel
from app.railway.project import LinkSettings, Project
from app.railway.tables import TsRow, TuRow
from backends.neman.link import NemanDialogue
from backends.simulator import Field
from tests.backends.simulator.bench import demo
from tests.monitoring.rig import Rig

MAINTAINER = User("ШН", frozenset({Role.MAINTAINER}))


@cache
def model():
    v = next(station for station in demo().stations if station.id == "v")
    ts = (*v.ts, TsRow(500, "КомплА"), TsRow(501, "КомплБ"))
    v = replace(v, ts=ts, tu=(*v.tu, TuRow(1, "ПКомпл")))
    links = {"main": LinkSettings("neman", {"ports": ["one", "two"]})}
    return ProjectModel(Project("В", "UTC", links, (v,)))


class Bench(Rig):
    def __init__(self):
        super().__init__(model())
        project = self.model.project
        self.field = Field(project, seed=1)
        self.field.set_traffic(False)
        self.counters = Counter()
        self.link = NemanDialogue(self.field.links["main"], project.stations, self.counters, self)
        self.core.situation.users[MAINTAINER.name] = MAINTAINER
        self.picture = self.pictures["v"]
        self.said, self.sent = [], []
        self.wait(10)

    def is_open(self, channel):
        return True

    is_free = is_open

    def transmit(self, channel, packet):
        self.sent.append(packet)
        self.field.receive("main", channel, packet, self.now)
        return True

    def tick(self):
        now, link, core = self.now, self.link, self.core
        said = self.field.advance(now)
        self.said += said
        events = [event for _, channel, data in said for event in link.receive(channel, data, now)]
        for event in (*events, *link.tick(now)):
            core.hear("main", event, now)
        self.links["main"] = link.state(now)[0]
        super().tick()
        if self.book.has_unsaved:
            for order in core.release(core.desk.take_batch(), True, now):
                for event in link.send(order, now):
                    core.hear("main", event, now)

    def fail(self, *subjects, active=True, wait=1):
        for subject in subjects:
            self.field.set_mishap(Mishap(MishapKind.MODULE, "v", subject), active)
        self.wait(wait)

    def command(self, user, name, wait=2):
        record = self.core.desk.command(user, "v", name, str(self.now.steady), "", self.now)
        self.wait(wait)
        return record

    def view(self):
        station = self.link.diagnostics(self.now).stations["v"]
        return station_view(station, self.picture.fresh, self.now.steady)

    def active_set(self):
        return next(each["name"] for each in self.view()["matrix"]["sets"] if each["active"])

    def ringing(self):
        return [alarm.text.say() for alarm in self.alarms.open() if alarm.active]

    def carried_out(self):
        return [entry.name for entry in self.field.record.carried_out]
