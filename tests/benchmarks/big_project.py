"""A generated project of stations as large as a KP allows, and the trains that cross them.

Each station is a chain of passing loops with standard impulse names, a plan and commands, so that
objects, routes, alarms and logic checks all have their real work to do. One loop, left to right:

                          Ч2 ── 2.П ── Н2
    ── У0 ── Н1А ─ НП1 ─ 1 ─ Ч1 ── 1.П ── Н1 ─ 2 ─ ЧП1 ─ Ч1А ── У1 ──
"""

import random
from collections.abc import Iterator, Sequence
from itertools import cycle

from app.exchange.folder import PROJECT_FILE, station_file
from app.railway.tables import MAX_INPUTS, TsRow

LOOPS = 56
TRAINS = 7
FAULT_EVERY = 500
"""One change in so many is a fault that comes or goes, and so an alarm and a journal entry."""
FIRST_ADDRESS = 0x1000

_FAULTS = ("КПП", "Сз", "2.Фо")
_HEALTHY = ("1.Ф", "1.Фнал", "2.Фнал", "БТ")
_QUIET = ("1.Фо", "2.Ф", "ДГАр", "ДГАа", "БТо", "ВСУ", "КРУ")


class _Loop:
    """The names in one loop. Pairs are left then right, or main track then side track."""

    def __init__(self, index: int) -> None:
        self.left = 50 * index
        self.numbers = (2 * index + 1, 2 * index + 2)
        self.entries = (f"Н{index + 1}А", f"Ч{index + 1}А")
        self.throats = (f"НП{index + 1}", f"ЧП{index + 1}")
        self.links = (f"У{index}", f"У{index + 1}")

    def inputs(self) -> Iterator[tuple[str, str]]:
        for n, entry, throat in zip(self.numbers, self.entries, self.throats, strict=True):
            for name in (f"{n}.пк", f"{n}.мк", f"{n}.СП", f"{n}.П", f"{n}.Пз", f"{throat}.БП"):
                yield name, ""
            for name in (f"{entry}.ВС", f"{entry}.ВСп", f"Н{n}.С", f"Ч{n}.С"):
                yield name, ""
            yield f"{n}.СПз", f"{n}.СПир"
            yield f"{throat}.БПз", f"{throat}.БПир"
            yield f"{entry}.ВСко", f"{entry}.ВСком"
            yield f"Н{n}.См", f"Н{n}.Со"
            yield f"Ч{n}.См", f"Ч{n}.Со"
            yield f"М{n}.МС", f"М{n}.МСо"
        yield f"{self.links[1]}.БП", ""
        yield f"{self.links[1]}.БПз", ""

    def signals(self) -> Iterator[tuple[str, int, int, str]]:
        """Name, x, y and the way it faces. Each stands at a node of its own name."""
        odd, even = self.numbers
        yield self.entries[0], self.left + 6, 3, "right"
        yield f"М{odd}", self.left + 10, 3, "right"
        for track, y in ((odd, 3), (even, 0)):
            yield f"Ч{track}", self.left + 17, y, "left"
            yield f"Н{track}", self.left + 29, y, "right"
        yield f"М{even}", self.left + 36, 3, "left"
        yield self.entries[1], self.left + 40, 3, "left"

    def tracks(self) -> Iterator[tuple[str, str, str]]:
        odd, even = self.numbers
        yield self.entries[0], f"М{odd}", self.throats[0]
        yield f"М{odd}", f"{odd}:toe", f"{odd}СП"
        for track, leg in ((odd, "plus"), (even, "minus")):
            yield f"{odd}:{leg}", f"Ч{track}", f"{odd}СП"
            yield f"Ч{track}", f"Н{track}", f"{track}П"
            yield f"Н{track}", f"{even}:{leg}", f"{even}СП"
        yield f"{even}:toe", f"М{even}", f"{even}СП"
        yield f"М{even}", self.entries[1], self.throats[1]

    def passage(self, side: bool) -> Iterator[str]:
        """The inputs that toggle, in order, as a route is set and a train runs through."""
        odd, even = self.numbers
        track = self.numbers[side]
        for point in self.numbers:
            yield from (f"{point}.пк", f"{point}.мк") if side else (f"{point}.мк", f"{point}.пк")
        behind, *way = (
            f"{self.links[0]}.БП",
            f"{self.throats[0]}.БП",
            f"{odd}.СП",
            f"{track}.П",
            f"{even}.СП",
            f"{self.throats[1]}.БП",
            f"{self.links[1]}.БП",
        )
        entry = (f"{self.entries[0]}.ВСко", f"{self.entries[0]}.ВС")
        guards = {way[0]: entry, way[3]: (f"Н{track}.С",)}
        yield from (f"{section}з" for section in way)
        yield from (lamp for lamps in guards.values() for lamp in lamps)
        for section in way:
            yield section
            yield from reversed(guards.get(section, ()))
            yield behind
            if section != way[0]:
                yield f"{behind}з"
            behind = section
        yield f"{behind}з"


_LOOPS = [_Loop(index) for index in range(LOOPS)]
_COMMON = [(name, "") for name in ("У0.БП", "У0.БПз", *_FAULTS, *_HEALTHY, *_QUIET)]
ROWS = tuple(
    TsRow(bit, *names)
    for bit, names in enumerate([*(i for loop in _LOOPS for i in loop.inputs()), *_COMMON])
)
assert len(ROWS) == MAX_INPUTS
_BITS = {row.name: row.bit for row in ROWS}


def station_id(index: int) -> str:
    return f"s{index}"


def project_files(stations: int, listen: Sequence[int], gateways: Sequence[int]) -> dict[str, str]:
    """A project folder's texts. `listen` and `gateways` are loopback ports."""
    settings = [
        'format = 1\nname = "Benchmark"\ntimezone = "Europe/Minsk"',
        '[links.main]\nbackend = "trakt"',
        f"listen = {[f'127.0.0.1:{port}' for port in listen]}",
        f"gateways = {[f'127.0.0.1:{port}' for port in gateways]}",
        # Long enough for stations to stay fresh while something else has its turn.
        "stale_after = 60.0\ncontrol_interval = 30.0",
    ]
    texts = {"ts.csv": _ts_table(), "tu.csv": _tu_table(), "plan.toml": _plan()}
    files = {}
    for index in range(stations):
        settings.append(
            f'[[stations]]\nid = "{station_id(index)}"\nname = "Станция {index}"\n'
            f'link = "main"\naddress = {FIRST_ADDRESS + index}'
        )
        files |= {station_file(station_id(index), name): text for name, text in texts.items()}
    return files | {PROJECT_FILE: "\n".join(settings) + "\n"}


class Yard:
    """One station's inputs, as its trains move."""

    def __init__(self, rng: random.Random) -> None:
        self._rng = rng
        self.inputs = 0
        starts = range(0, LOOPS, LOOPS // TRAINS)
        resting = [
            *_HEALTHY,
            *(f"{point}.пк" for loop in _LOOPS for point in loop.numbers),
            *(f"{signal}.ВСко" for loop in _LOOPS for signal in loop.entries),
            *(f"У{start}.БП" for start in starts),
        ]
        for name in resting:
            self.inputs |= 1 << _BITS[name]
        self._trains = cycle([self._run(start) for start in starts])

    def step(self) -> TsRow:
        """Toggles one input, and gives its row."""
        faulty = self._rng.randrange(FAULT_EVERY) == 0
        bit = _BITS[self._rng.choice(_FAULTS) if faulty else next(next(self._trains))]
        self.inputs ^= 1 << bit
        return ROWS[bit]

    def _run(self, start: int) -> Iterator[str]:
        while True:
            for loop in _LOOPS[start:]:
                yield from loop.passage(
                    side=bool(self.inputs >> _BITS[f"{loop.numbers[0]}.пк"] & 1)
                )
            yield from (f"У{LOOPS}.БП", "У0.БП")
            start = 0


def _ts_table() -> str:
    return "bit,name,flashing\n" + "".join(f"{r.bit},{r.name},{r.flashing}\n" for r in ROWS)


def _tu_table() -> str:
    names = [f"{p}.{throw}" for loop in _LOOPS for p in loop.numbers for throw in ("пу", "му")]
    return "code,name\n" + "".join(f"{code},{name}\n" for code, name in enumerate(names, 1001))


def _plan() -> str:
    nodes = [
        f'id = "{name}", at = [{x}, 3], kind = "boundary"'
        for name, x in (("west", 0), ("east", 50 * LOOPS))
    ]
    tracks, signals, last = [], [], "west"
    for loop in _LOOPS:
        for point, x in zip(loop.numbers, (12, 34), strict=True):
            nodes.append(f'id = "{point}", at = [{loop.left + x}, 3], kind = "point"')
        for name, x, y, facing in loop.signals():
            nodes.append(f'id = "{name}", at = [{x}, {y}]')
            signals.append(f'name = "{name}", node = "{name}", facing = "{facing}"')
        tracks += [(last, loop.entries[0], loop.links[0]), *loop.tracks()]
        last = loop.entries[1]
    tracks.append((last, "east", f"У{LOOPS}"))
    rails = [f'from = "{start}", to = "{end}", section = "{name}"' for start, end, name in tracks]
    return "".join(
        f"{key} = [\n" + "".join(f"    {{ {entry} }},\n" for entry in entries) + "]\n"
        for key, entries in (("nodes", nodes), ("tracks", rails), ("signals", signals))
    )
