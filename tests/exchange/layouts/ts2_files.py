"""Makes ts2 files: items are drawn, and whatever ends meet are linked."""

import json
from collections import defaultdict
from pathlib import Path

import pytest

from app.exchange.layouts.importing import import_layout
from app.exchange.project import check_project

SAMPLES = Path(__file__).parents[4] / "shared/data/layouts/ts2"
needs_samples = pytest.mark.skipif(
    not SAMPLES.is_dir(), reason=f"ts2's layouts are not in {SAMPLES}"
)


class Drawing:
    def __init__(self):
        self.items, self.routes = {}, {}
        self._ends = defaultdict(list)

    def add(self, kind, key, at, ends=(), **more):
        self.items[key] = {"__type__": kind, "name": None, "x": at.real, "y": at.imag, **more}
        for link, spot in dict(ends).items():
            self._ends[spot].append((key, f"{link}TiId"))

    def line(self, key, a, b, kind="LineItem", **more):
        more = {"xf": b.real, "yf": b.imag, "realLength": abs(b - a) * 4, **more}
        self.add(kind, key, a, {"previous": a, "next": b}, **more)

    def signal(self, key, at, way=1, **more):
        ends = {"previous": at, "next": at + 10 * way}
        self.add("SignalItem", key, at, ends, reverse=way < 0, **more)

    def points(self, key, at, way, side, **more):
        """Its legs point along `way`, and the reverse one goes down for a `side` of 1."""
        legs = {"f": -5 * way, "n": 5 * way, "r": complex(5 * way, 5 * side)}
        more |= {f"x{k}": leg.real for k, leg in legs.items()}
        more |= {f"y{k}": leg.imag for k, leg in legs.items()}
        ends = zip(
            ("previous", "next", "reverse"), (at + leg for leg in legs.values()), strict=True
        )
        self.add("PointsItem", key, at, ends, **more)

    def end(self, key, at):
        self.add("EndItem", key, at, {"previous": at})

    def route(self, entry, exit_, **directions):
        row = {"beginSignal": entry, "endSignal": exit_, "directions": directions}
        self.routes[str(len(self.routes) + 1)] = row

    def file(self):
        for (one, link), (other, back) in self._ends.values():
            self.items[one][link], self.items[other][back] = other, one
        return {"options": {"title": "Test"}, "trackItems": self.items, "routes": self.routes}


def loops(count=1):
    """Passing loops on a single line.

    W ── a> ── p ── <b ──── c> ── q ── <d ── E
                ╲─ <e ──── f> ─╱
    """
    d = Drawing()
    d.end("W", 0)
    for n in range(count):
        x, s = 600 * n, str(n or "")
        d.signal(f"a{s}", x + 100)
        d.points(f"p{s}", x + 115, 1, 1)
        d.points(f"q{s}", x + 485, -1, 1)
        d.signal(f"d{s}", x + 500, -1)
        for key, a, b in ("w", 0, 100), ("x", 500, 600), ("l", 120, 150), ("r", 450, 480):
            d.line(key + s, x + a, x + b)
        d.line(f"down{s}", x + 120 + 5j, x + 135 + 20j)
        d.line(f"ll{s}", x + 135 + 20j, x + 150 + 20j)
        d.line(f"rr{s}", x + 450 + 20j, x + 465 + 20j)
        d.line(f"up{s}", x + 465 + 20j, x + 480 + 5j)
        for lie, (left, right) in enumerate(("bc", "ef")):
            y = x + 20j * lie
            d.signal(left + s, y + 160, -1)
            d.signal(right + s, y + 440)
            d.line(f"t{lie}-{s}", y + 160, y + 440, trackCode=str(2 * n + lie + 1), placeCode="A")
            d.route(f"a{s}", right + s, **{f"p{s}": lie})
            d.route(f"d{s}", left + s, **{f"q{s}": lie})
            d.route(right + s, f"a{n + 1}" if n + 1 < count else "E", **{f"q{s}": lie})
            d.route(left + s, f"d{n - 1 or ''}" if n else "W", **{f"p{s}": lie})
    d.end("E", 600 * count)
    return d.file()


def scissors():
    """A terminus. The crossovers are coupled, and cross each other.

    |<A ── a> ─ p ─── r ── <c c2> ── E
                   ╳
    |<B ── b> ─ q ─── s ── <d ─────── F
    """
    d = Drawing()
    for y, side, (stop, start, near, far, entry), pair in (
        (0, 1, "Aaprc", "s"),
        (40j, -1, "Bbqsd", "r"),
    ):
        d.end(f"{stop}0", y)
        d.signal(stop, y + 10, -1, signalType="BUFFER")
        d.line(f"{stop}1", y + 10, y + 200)
        d.signal(start, y + 200)
        d.points(near, y + 215, 1, side, pairedTiId=pair)
        d.line(f"{stop}2", y + 220, y + 260)
        d.points(far, y + 265, -1, side)
        d.signal(entry, y + 280, -1)
    d.line("down", 220 + 5j, 260 + 35j, conflictTiId="up")
    d.line("up", 260 + 5j, 220 + 35j)
    d.signal("c2", 280)
    d.line("out", 290, 400)
    d.end("E", 400)
    d.line("in", 280 + 40j, 400 + 40j)
    d.end("F", 400 + 40j)
    d.add("Place", "place", 50 - 30j, name="Terminus")
    d.add("PlatformItem", "platform", 20 + 10j, xf=150, yf=30)
    return d.file()


def imported(source, files=None):
    data = source if isinstance(source, bytes) else json.dumps(source).encode()
    return import_layout(files or {}, "a", "in.json", data)


def model_of(source):
    model, problems = check_project(imported(source).files)
    assert [p for p in problems if "directly wired" not in p.message] == []
    return model
