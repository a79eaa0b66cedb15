"""Small stations, and a post that talks to a field in bytes and in virtual time."""

from dataclasses import replace
from functools import cache
from itertools import pairwise
from pathlib import Path

import app
from app.exchange.folder import read_folder
from app.exchange.project import load_project
from app.link import Mishap
from app.railway.clock import Instant
from app.railway.impulses import Inputs
from app.railway.model import ProjectModel
from app.railway.picture import Picture
from app.railway.plan import Plan
from app.railway.project import Line, LineEnd, LinkSettings, Project, Station
from app.railway.tables import Array, TsRow, TuRow
from backends.simulator import Field
from backends.wire import Codec, Composite, ExtraTs, Flashing, Header, Ts, Tu, TuReaction

START = Instant(1_800_000_000.0, 5000.0)
CODEC = Codec()
OPTIONS = {"listen": ["127.0.0.1:1", "127.0.0.1:2"], "gateways": ["127.0.0.1:3", "127.0.0.1:4"]}

_TS = """1.пк 1.мк 2.пк 2.мк 1.СП 1.СПз/1.СПир 2.СП 2.СПз/2.СПир 1.П 1.Пз 2.П 2.Пз
    Н.ВС Н.ВСп Н.ВСко/Н.ВСком Ч.ВС Н1.С Н1.См/Н1.Со Н2.С Ч1.С Ч2.С 1Н.ПУз 1Ч.ПУз
    Н.КПз Н.КПо Н.КПп Ч.КПз Ч.КПо Ч.КПп 5.ПЕиз 5.ПЕи/5.ПЕн ОТг ГРИ Н.СА Н.ЗСр/Н.ЗСз
    Н.САп ГРИп Н.ВСпп Н.КПпас Н.ЗСпз 5.ПЕпз 5.ПЕпо ВСУИ ВСУ КРУ РУз"""
_TU = """1.пу 1.му 2.пу 2.му Н.ВС Ч.ВС Н1.С Н1.См Н2.С Ч1.С Ч2.С Н.КПсн Ч.КПсн ОТг 1.СПир
    2.СПир СУ ВСУ СУо М2П"""
_PAIRS = {
    "Н.СА": "Н.САп",
    "ГРИ": "ГРИп",
    "Н.ВСп": "Н.ВСпп",
    "Н.КПасо": "Н.КПпас",
    "Н.ЗСз": "Н.ЗСпз",
    "5.ПЕз": "5.ПЕпз",
    "5.ПЕо": "5.ПЕпо",
}
_models = {}


def loop(station="a", address=0x0310, **plan):
    """A passing loop. Signals named Н face right, and those named Ч face left.

                            Ч2 ── 2П ── Н2
                           /              \\
    W ── w ── 1Н ── Н ── 1 ─ Ч1 ── 1П ── Н1 ─ 2 ── Ч ── 1Ч ── e ── E
     line Н             1СП                  2СП ╪ crossing 5   line Ч
    """
    nodes = ["W", "w", "Н", "1", "Ч1", "Ч2", "Н1", "Н2", "2", "Ч", "e", "E"]
    kinds = {"W": "boundary", "E": "boundary", "1": "point", "2": "point"}
    tracks = [
        ("W", "w", "line", "Н", 100),
        ("w", "Н", "approach", "1Н", 400),
        ("Н", "1:toe", "section", "1СП", 50),
        ("1:plus", "Ч1", "section", "1СП", 50),
        ("1:minus", "Ч2", "section", "1СП", 50),
        ("Ч1", "Н1", "section", "1П", 600),
        ("Ч2", "Н2", "section", "2П", 600),
        ("Н1", "2:plus", "section", "2СП", 50),
        ("Н2", "2:minus", "section", "2СП", 50),
        ("2:toe", "Ч", "section", "2СП", 50),
        ("Ч", "e", "approach", "1Ч", 400),
        ("e", "E", "line", "Ч", 100),
    ]
    drawn = {
        "nodes": [
            {"id": n, "at": (x, 0), "kind": kinds.get(n, "joint")} for x, n in enumerate(nodes)
        ],
        "tracks": [{"from": a, "to": b, kind: name, "length": m} for a, b, kind, name, m in tracks],
        "signals": [
            {"name": n, "node": n, "facing": "right" if n[0] == "Н" else "left"}
            for n in nodes
            if n[0] in "НЧ"
        ],
        "fixtures": [{"object": "crossing:5", "at": (8.5, 0)}],
    }
    ts = [TsRow(bit, *names.split("/")) for bit, names in enumerate(_TS.split())]
    ts.append(TsRow(3, "КЩа", array=Array.EXTRA))
    plain = [*_TU.split(), *_PAIRS.values()]
    tu = [TuRow(100 + i, name) for i, name in enumerate(plain)]
    for name, first in _PAIRS.items():
        tu.append(TuRow(100 + len(tu), name, preliminary=first, confirmed_by=first))
    plan = Plan.model_validate(drawn | plan)
    return Station(station, station, "main", address, tuple(ts), tuple(tu), plan)


def section(*stations, options=OPTIONS):
    """The stations in a row, joined by single track."""
    lines = tuple(
        Line(LineEnd(left.id, "E"), LineEnd(right.id, "W"), 1000)
        for left, right in pairwise(stations)
    )
    return Project("Test", "UTC", {"main": LinkSettings("trakt", options)}, stations, lines)


@cache
def whole_demo():
    return load_project(read_folder(Path(app.__file__).parent / "demo")).project


@cache
def demo():
    """Without the ТУМС station, whose link these benches do not speak."""
    whole = whole_demo()
    links = {name: link for name, link in whole.links.items() if link.backend != "tums"}
    return replace(whole, links=links, stations=tuple(s for s in whole.stations if s.link in links))


def shared_model(project):
    """One for each project object. Nothing changes a model, and its routes are slow to lay."""
    if id(project) not in _models:
        _models[id(project)] = ProjectModel(project)  # Holds the project, so its id stays its own.
    return _models[id(project)]


class Post:
    """Knows of the field only what the datagrams of the first working gateway say."""

    def __init__(self, project, *, seed=1, quiet=True, station=None):
        self.field = Field(shared_model(project), seed)
        self.models = shared_model(project).stations
        self.station = station or project.stations[0].id
        self.pictures = {s: Picture(model) for s, model in self.models.items()}
        self._stations = {s.address: s.id for s in project.stations}
        self.time = 0.0
        self.changes = []
        self.composites = []
        self.statuses = {}
        self._sent = 0
        if quiet:
            self.field.set_traffic(False)
            self.field.record.movements.clear()
            for each in project.stations:
                self.field.set_attended(each.id, True)
        self._hear()
        self.changes.clear()

    @property
    def now(self):
        return START.after(self.time)

    @property
    def on(self):
        return self.pictures[self.station].on

    def state(self, object_id, station=None):
        return self.pictures[station or self.station].state(object_id)

    def wait(self, seconds):
        for _ in range(int(seconds * 4)):
            self.time += 0.25
            self._hear()

    def until(self, object_id, state, station=None):
        for _ in range(2400):
            if self.state(object_id, station) == state:
                return
            self.wait(0.25)
        raise AssertionError(f"{object_id} never became {state}")

    def post(self, name, station=None, *, age=0, gateways=(0, 1)):
        """Send without waiting. Returns the list that the TU's statuses gather in."""
        model = self.models[station or self.station]
        code = model.commands[name].code if isinstance(name, str) else name
        self._sent = (self._sent + 1) % 256
        header = Header(model.station.address, 0x0100, int(self.now.wall - age), self._sent)
        data = CODEC.encode(Composite(Header(0, 0x0200, header.time, 0), (Tu(header, code),)))
        for gateway in gateways:
            self.field.receive("main", gateway, data, self.now)
        self.statuses[self._sent] = []
        return self.statuses[self._sent]

    def send(self, name, station=None):
        """The TU's last status."""
        statuses = self.post(name, station)
        self.wait(0.25)
        return statuses[-1]

    def pair(self, name, station=None):
        self.send(self.models[station or self.station].commands[name].preliminary, station)
        return self.send(name, station)

    def mishap(self, kind, subject="", active=True, place=None):
        self.field.set_mishap(Mishap(kind, place or self.station, subject), active)
        self.wait(0.25)

    def log(self, *kinds):
        """The changes of state since the last call, as `seconds object state`."""
        changes, self.changes = self.changes, []
        return [
            f"{at:g} {item} {state}"
            for at, station, item, state in changes
            if station == self.station and item.startswith(kinds)
        ]

    def moves(self):
        return [(m.move, m.station, m.place) for m in self.field.record.movements]

    def _hear(self):
        datagrams = self.field.advance(self.now)
        for _, gateway, data in datagrams:
            if gateway == datagrams[0].gateway:
                composite = CODEC.decode(data)
                self.composites.append((self.time, gateway, composite))
                self._read(composite.messages)

    def _read(self, messages):
        for message in messages:
            if isinstance(message, TuReaction):
                self.statuses[message.command_id].append(message.status)
        arrays = {type(m): m.bits for m in messages if isinstance(m, Ts | Flashing | ExtraTs)}
        if arrays:
            station = self._stations[messages[0].header.sender]
            inputs = Inputs(*(arrays.get(kind, Inputs().main) for kind in (Ts, Flashing, ExtraTs)))
            change = self.pictures[station].apply(self.models[station].table.decode(inputs))
            for item, state in sorted(change.objects.items()) if change else ():
                self.changes.append((self.time, station, item, state.state))


def heard(post, kind):
    found = [(at, m) for at, _, c in post.composites for m in c.messages if isinstance(m, kind)]
    post.composites.clear()
    return found


def names(records):
    return [record.name for record in records]
