"""Everything that can be made to go wrong, each with the switch that does it."""

from collections.abc import Callable, Hashable, Iterator
from functools import partial
from random import Random
from typing import Any, NamedTuple

from app.link import Mishap
from app.link import MishapKind as Kind
from backends.simulator.crate import BUSES, CHANNELS, MASTERS, RESPONSIBLE, Crate, Path
from backends.simulator.interlocking import Interlocking
from backends.simulator.kp import Kp
from backends.wire import Module


class Switch(NamedTuple):
    """A mishap is in force while `member` is in `faults`; one that happens once removes itself."""

    faults: set[Any]
    member: Hashable
    then: Callable[[], object] | None = None

    @property
    def active(self) -> bool:
        return self.member in self.faults

    def turn(self, active: bool) -> None:
        if active != self.active:
            self.faults.symmetric_difference_update({self.member})
            if self.then:
                self.then()


_Entry = tuple[Kind, str, Switch]


def station_switches(kp: Kp, random: Random) -> dict[Mishap, Switch]:
    entries = (*_track(kp.room.interlocking, random), *_equipment(kp))
    return {Mishap(kind, kp.room.model.id, subject): switch for kind, subject, switch in entries}


def crate_switches(kp: Kp, rewire: Callable[[], object]) -> dict[Mishap, Switch]:
    """Only a Тракт KP has these. The parts of a subject are joined by a colon."""

    def settle() -> None:
        kp.check_crate()
        rewire()

    return {
        Mishap(kind, kp.room.model.id, subject): Switch(faults, member, settle)
        for kind, subject, faults, member in _crate(kp.crate)
    }


def _crate(crate: Crate) -> Iterator[tuple[Kind, str, set[Any], Hashable]]:
    names = {module: str(module.name).lower() for module in Module}
    for master in MASTERS:
        yield Kind.MASTER, f"{master}_master", crate.dead_masters, master
    for bus in BUSES:
        yield Kind.BUS, bus, crate.dead_buses, bus
        yield Kind.BUS, f"{bus}:noise", crate.noisy_buses, bus
    for module, name in names.items():
        yield Kind.MODULE, name, crate.failed, module
        for bus in BUSES:
            yield Kind.BUS, f"{bus}:{name}", crate.cut, Path(module, bus)
        for uso in range(crate.uso.get(module, 0)):
            yield Kind.USO, f"{name}:{uso + 1}", crate.dead_uso, (module, uso)
    for module in RESPONSIBLE:
        for channel in CHANNELS:
            yield Kind.MODULE, f"{names[module]}:channel_{channel}", crate.astray, (module, channel)


def _track(interlocking: Interlocking, random: Random) -> Iterator[_Entry]:
    model = interlocking.model
    for point_id, point in interlocking.points.items():
        for kind in (Kind.POINT_LOST, Kind.POINT_SLOW, Kind.POINT_MOVES):
            yield kind, point_id, Switch(point.faults, kind, point.move_unbidden)
    for signal in interlocking.signals.values():
        kinds = [Kind.LAMP] if model.objects[signal.id].has("lamp_failed") else []
        kinds.append(Kind.SIGNAL_DROPS)
        if signal.id in model.graph.signal_ports:
            kinds += Kind.SIGNAL_STICKS, Kind.SIGNAL_IGNORED
        for kind in kinds:
            yield kind, signal.id, Switch(signal.faults, kind, partial(interlocking.drop, signal))
    for item, circuit in interlocking.circuits.items():
        if model.objects[item].has("occupied"):
            for kind in (Kind.FALSE_OCCUPANCY, Kind.FALSE_CLEAR):
                yield kind, item, Switch(circuit.faults, kind, circuit.stir)
            flicker = partial(circuit.flicker, random)
            yield Kind.FLICKER, item, Switch(circuit.faults, Kind.FLICKER, flicker)


def _equipment(kp: Kp) -> Iterator[_Entry]:
    room = kp.room
    for feeder in room.power.feeders:
        yield Kind.FEEDER, feeder, Switch(room.power.dead, feeder)
    for item in room.model.objects.values():
        for _, impulse, meaning in item.bindings:
            if meaning and meaning.alarm and isinstance(impulse, str):
                yield Kind.INDICATION, impulse, Switch(room.forced, impulse)
    yield Kind.RESERVE_KEY, "", Switch(room.reserve, "key")
    yield Kind.KP, "", Switch(kp.down, "power", kp.restart)
