"""A train's two units, in the simulator. They ride one running train after another."""

from math import cos, radians

from app.link import Mishap, MishapKind
from app.railway.onboard import Car, CarKind, Doors, Position, TrainState
from backends.onboard.codec import PERIOD, TRAIN_TYPE, encode
from backends.onboard.options import OnboardOptions
from backends.simulator.far_end import Datagram, FarEnd, Site
from backends.simulator.mishaps import Switch
from backends.simulator.trains import Train

FORMATION = (CarKind.HEAD, CarKind.HIGH_VOLTAGE, CarKind.TRAILER, CarKind.HEAD)
KILOMETRE_ZERO = Position(53.5, 27.0, 180)
"""An invented place, from which the section runs due east."""
DOORS_TAKE = 3.0
"""Seconds between stopping and opening, and between closing and starting."""

_KM_A_DEGREE = 111.32 * cos(radians(KILOMETRE_ZERO.latitude))
_UNTIMETABLED = 7000
_TOILET_SPELL = 40


class TrainUnits(FarEnd[OnboardOptions]):
    options_type = OnboardOptions

    def __init__(self, options: OnboardOptions, site: Site) -> None:
        super().__init__(options, site)
        # Only screens show the feed, so a run that has none is spared twenty packets a second.
        self.period = PERIOD if site.verbose else None
        self.train: Train | None = None
        self._stops: set[MishapKind] = set()
        self._valves: set[int] = set()
        self._page = 0
        feeds = [name for name, link in site.project.links.items() if link.backend == "onboard"]
        self._share = feeds.index(site.link), len(feeds)

    def switches(self) -> dict[Mishap, Switch]:
        link, stop = self.site.link, MishapKind.EMERGENCY_STOP
        valves = {n: Switch(self._valves, n) for n in range(1, len(FORMATION) + 1)}
        units = {way.name: Switch(self.down, way.name) for way in self.ways}
        return {
            Mishap(stop, link): Switch(self._stops, stop),
            **{Mishap(MishapKind.VALVE, link, str(n)): each for n, each in valves.items()},
            **{Mishap(MishapKind.TRAIN_UNIT, link, name): each for name, each in units.items()},
        }

    def receive(self, channel: int, data: bytes, now: float, wall: float) -> list[Datagram]:
        return []

    def scan(self, now: float, wall: float) -> list[Datagram]:
        trains = self.site.trains()
        if self.train not in trains:
            # The newest has the furthest to go. Two feeds never take the same train.
            place, feeds = self._share
            self.train = next((t for t in reversed(trains) if t.serial % feeds == place), None)
        if self.train:
            self.train.braked = bool(self._stops or self._valves)
        return []

    def pulse(self, now: float, wall: float) -> list[Datagram]:
        if self.train is None:
            return []
        self._page = self._page % len(FORMATION) + 1
        packet = encode(_state(self.train, wall), self._car(self._page, now))
        return [self.emit(channel, packet, now) for channel in self.working()]

    def _car(self, number: int, now: float) -> Car:
        spell = int(now) // _TOILET_SPELL + number
        toilets = spell % 4 == 0, spell % 7 == 0
        return Car(number, FORMATION[number - 1], 20 + number % 3, number in self._valves, toilets)


def _state(train: Train, wall: float) -> TrainState:
    timetabled = train.number.isdecimal() and int(train.number) <= 0xFFFF
    east = KILOMETRE_ZERO.longitude + train.km / _KM_A_DEGREE
    return TrainState(
        number=int(train.number) if timetabled else _UNTIMETABLED + train.serial % 1000,
        type=TRAIN_TYPE,
        reporting_car=1,
        car_count=len(FORMATION),
        time=int(wall),
        speed=round(train.speed * 3.6),
        outside_temperature=12,
        position=KILOMETRE_ZERO._replace(longitude=(east + 180) % 360 - 180),
        emergency_stop=train.braked,
        right=_doors(train, wall),
        lights=True,
    )


def _doors(train: Train, wall: float) -> Doors:
    head = train.legs[-1]
    if not train.stood or not head.is_track:
        return Doors()
    visit = train.visits.get(head.interlocking.model.id)
    calling = visit.stops and wall < visit.departure - DOORS_TAKE if visit else train.calls
    return Doors(released=calling, open=calling and train.stood >= DOORS_TAKE)
