"""A cast of users, and a rig with short ways to do what they do at one station.

Липки, where most tests take place. Signals named Н and М1 face right.

                                  Ч2 ── 2П ── Н2
                                 /              \\
    Ясенец ── 1Н ── Н ── НП ── М1 ── 1 ─ Ч1 ── 1П ── Н1 ─ 2 ── М2 ── ЧП ── Ч ── 1Ч ── Сосновка
     line Н                        1СП                  2СП                          line Ч
"""

from contextlib import contextmanager
from itertools import count

import pytest

from app.control.access import Role, User
from app.control.authority import Place
from app.control.protection import Block
from app.control.refusals import Refusal
from app.control.route_choice import choose
from tests.control.rig import Rig, demo_part


def _user(number, name, role, *stations):
    return User(name, frozenset({role}), frozenset(stations) or None, id=number)


DISPATCHER = _user(1, "dispatcher", Role.DISPATCHER)
RELIEF = _user(2, "relief", Role.DISPATCHER)
SUPERVISOR = _user(3, "supervisor", Role.SUPERVISOR)
OPERATOR = _user(4, "operator", Role.STATION_OPERATOR, "lipki", "karyernaya", "v")
NEXT_OPERATOR = _user(5, "next", Role.STATION_OPERATOR, "lipki")
HUB = _user(6, "hub", Role.STATION_OPERATOR, "yasenets")
ENERGY = _user(7, "energy", Role.ENERGY)
MAINTAINER = _user(8, "maintainer", Role.MAINTAINER)
ADMIN = _user(9, "admin", Role.ADMIN)
VIEWER = _user(10, "viewer", Role.VIEWER)
CAST = (
    *(DISPATCHER, RELIEF, SUPERVISOR, OPERATOR, NEXT_OPERATOR, HUB),
    *(ENERGY, MAINTAINER, ADMIN, VIEWER),
)


@contextmanager
def refused(reason):
    with pytest.raises(Refusal) as caught:
        yield
    assert caught.value.cause.reason == reason


class Shift(Rig):
    """Works at the first of `stations`, which `holder` controls."""

    def __init__(self, *stations, project=None, holder=DISPATCHER):
        super().__init__(project or demo_part(*stations), CAST)
        self.station = stations[0]
        self.place = Place(self.station)
        self._requests = map(str, count())
        if holder:
            self.take(holder)

    def take(self, user, place=None):
        return self.do(self.desk.take_control, user, place or self.place)

    def command(self, name, user=DISPATCHER, reason="", station=None):
        station = station or self.station
        return self.do(self.desk.command, user, station, name, next(self._requests), reason)

    def route(self, entry, exit_, user=DISPATCHER, *, kind=None, variant=1, queue=False):
        way = choose(self.model.stations[self.station], entry, exit_, kind, variant)
        return self.do(
            self.desk.routes.request, user, self.station, way, next(self._requests), queue
        )

    def cancel(self, route_id, user=DISPATCHER):
        return self.do(self.desk.routes.cancel, user, self.station, route_id, next(self._requests))

    def automate(self, route_id, on=True):
        self.do(self.desk.routes.automate, DISPATCHER, self.station, route_id, on)

    def block(self, object_id, user=DISPATCHER, note="men at work", station=None):
        block = Block(station=station or self.station, object=object_id, note=note)
        return self.do(self.desk.protection.block, user, block)

    def offer(self, giver, taker, *places):
        """With no `places`, the whole shift."""
        return self.do(self.desk.handovers.offer, giver, taker.name, places or None, "")

    def accept(self, user, handover):
        self.do(self.desk.handovers.accept, user, handover)

    def hand_over(self, giver, taker, *places):
        handover = self.offer(giver, taker, *places)
        self.wait(1)
        self.accept(taker, handover)
        self.wait(1)

    def step(self, step, record, user=DISPATCHER):
        self.do(getattr(self.desk.responsible, step), user, record)

    def responsible(self, name, stage="sent", user=DISPATCHER):
        """Asks for a responsible command and takes it as far as `stage`."""
        record = self.command(name, user, reason="test")
        for step, who in (
            ("approve", SUPERVISOR),
            ("prepare", user),
            ("", None),
            ("execute", user),
        ):
            if record.status == stage:
                break
            if step:
                self.step(step, record, who)
            else:
                self.until(lambda: record.status == "armed", limit=5)
        assert record.status == stage
        return record

    def fault(self, kind, subject="", active=True):
        self.mishap(kind, self.station, subject, active)
        self.wait(0.5)

    def outcome(self, record):
        """Waits for the journal to hold a final outcome: its status, then reason and object."""
        self.until(lambda: not self.journal.entries.get(record.id, {"open": True})["open"])
        last = self.journal.get(record.id).stages[-1]
        cause = (last.cause.reason, last.cause.object) if last.cause else ()
        return " ".join(filter(None, (last.status, *cause)))

    def state(self, object_id):
        return self.core.situation.pictures[self.station].state(object_id)

    def holder(self, place=None):
        hold = self.desk.authority.holder(place or self.place)
        return hold and hold.user

    @property
    def mode(self):
        return self.desk.authority.mode(self.station)

    @property
    def wire(self):
        """The TUs that the KPs have received, by their own record."""
        return [tu.name for tu in self.field.record.received]
