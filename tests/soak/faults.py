"""Things that go wrong at random. Each is a generator that yields the seconds that it lasts."""

from app.link import Mishap, MishapKind
from tests.soak.forger import FORGERIES, forge
from tests.soak.network import AILMENTS, STEP
from tests.soak.server import Server

_ODDS = {
    "network": 22,
    "jam": 1,
    "forgery": 6,
    "clock": 3,
    "journal": 4,
    "kp": 2,
    "gateway": 3,
    "station": 8,
    "restart": 1,
    "take_over": 1,
    "freeze": 1,
}
_AT_A_STATION = (
    *(MishapKind.FLICKER, MishapKind.FALSE_OCCUPANCY, MishapKind.POINT_LOST),
    *(MishapKind.POINT_SLOW, MishapKind.RESERVE_KEY, MishapKind.MODULE, MishapKind.RING),
)


class Faults:
    def __init__(self, world):
        self._world, self._chance = world, world.chance
        # Each seed has a temper of its own, so that some dwell on a few kinds and their meetings.
        self._odds = [odds * self._chance.choice([0.2, 1, 1, 3]) for odds in _ODDS.values()]
        self._mishaps = sorted(world.field.mishaps(), key=str)
        self._under_way, self._busy = [], set()

    @property
    def over(self):
        return not self._under_way

    def begin(self):
        (kind,) = self._chance.choices(list(_ODDS), self._odds)
        self._under_way.append((self._world.step, getattr(self, kind)()))

    def advance(self):
        step = self._world.step
        for entry in [entry for entry in self._under_way if entry[0] <= step]:
            self._under_way.remove(entry)
            if seconds := next(entry[1], None):
                self._under_way.append((step + round(seconds / STEP), entry[1]))

    def network(self):
        world, chance = self._world, self._chance
        ailment, inward = chance.choice(AILMENTS), chance.random() < 0.7
        ways = chance.sample(world.inward if inward else world.outward, chance.randint(1, 2))
        self._count(f"{ailment} on the way {'in' if inward else 'out'}")
        for way in ways:
            way.ailments[ailment] = chance.uniform(0.2, 1)
        yield self._a_while()
        for way in ways:
            way.ailments.pop(ailment, None)

    def jam(self):
        """Nothing comes in for a long time, and then all that was held up comes in disorder."""
        self._count("both ways in jammed")
        for way in self._world.inward:
            way.ailments["held"] = 1
        yield 16
        for way in self._world.inward:
            way.ailments.pop("held", None)

    def forgery(self):
        kind = self._chance.choice(FORGERIES)
        self._count(f"forged: {kind}")
        for _ in range(self._chance.randint(1, 3)):
            forge(self._world, kind)
            yield 1

    def clock(self):
        world, chance = self._world, self._chance
        clocks = chance.choice([["server"], ["field"], ["server", "field"]])
        seconds = chance.choice([1, 4, 30, 3600]) * chance.choice([-1, 1])
        self._count(f"clock stepped: {' and '.join(clocks)}")
        for whose in clocks:
            world.step_clock(whose, seconds)
        if len(clocks) == 1:
            yield self._a_while()
            world.step_clock(clocks[0], -seconds)

    def journal(self):
        ailment = self._chance.choice(["failing", "stalled", "unanswering"])
        self._count(f"journal {ailment}")
        setattr(self._world.journal, ailment, True)
        yield self._chance.choice([1, 2, 3, 8])
        setattr(self._world.journal, ailment, False)

    def kp(self):
        station = self._chance.choice(list(self._world.model.stations))
        yield from self._mishap(Mishap(MishapKind.KP, station, ""), "KP restarted")
        self._world.epochs[station] += 1

    def gateway(self):
        yield from self._mishap(self._any(MishapKind.GATEWAY), "gateway restarted")

    def station(self):
        mishap = self._any(self._chance.choice(_AT_A_STATION))
        yield from self._mishap(mishap, "at a station")

    def restart(self):
        world = self._world
        if self._claim("server", "server restarted"):
            world.crash()
            yield self._chance.choice([0.5, 3, 10])
            world.standby = Server(world)
            world.take_over()
            self._busy.remove("server")

    def take_over(self):
        world = self._world
        if self._claim("server", "standby took over"):
            world.standby = Server(world)
            yield self._a_while()
            world.crash()
            yield self._chance.choice([0.5, 2.5])
            world.take_over()
            self._busy.remove("server")

    def freeze(self):
        """What reaches a stopped process is lost: the real port drops it as a backlog."""
        if self._claim("server", "server frozen"):
            self._world.leader.frozen = True
            yield self._chance.choice([1.5, 4, 12])
            self._world.leader.frozen = False
            self._busy.remove("server")

    def _mishap(self, mishap, name):
        if self._claim(mishap, name):
            self._world.field.set_mishap(mishap, True)
            yield self._a_while()
            self._world.field.set_mishap(mishap, False)
            self._busy.remove(mishap)

    def _any(self, kind):
        return self._chance.choice([mishap for mishap in self._mishaps if mishap.kind is kind])

    def _claim(self, what, name):
        if what in self._busy:
            return False
        self._busy.add(what)
        self._count(name)
        return True

    def _a_while(self):
        return self._chance.choice([0.5, 2, 5, 8, 14, 25])

    def _count(self, name):
        self._world.totals["faults", name] += 1
