"""Makes a long drawing fit a screen: empty track is shortened, and the rest folded into rows."""

from bisect import bisect, bisect_left
from collections.abc import Callable
from dataclasses import replace
from itertools import accumulate, pairwise
from math import sqrt

from app.exchange.layouts.names import Names
from app.exchange.layouts.shapes import divided, span, spot
from app.railway.findings import Findings
from app.railway.plan import Label, Node, Plan, Platform, Spot, Track
from app.railway.track import Edge, TrackGraph

_LONGEST_GAP = 10.0
"""Grid units: room for two signals that face each other, or for a name."""
_WIDEST = 240.0
"""Grid units whose names can still be read on a wide screen."""
_ASPECT = 2.8
_ROW_GAP = 7.0
_FOLD_ROOM = 6.0


def squeezed(plan: Plan) -> Plan:
    """Shortens every stretch in which all track runs level and nothing stands. Slopes stay."""
    xs, taken = _features(plan)
    gaps = (
        b - a if busy else min(b - a, _LONGEST_GAP)
        for (a, b), busy in zip(pairwise(xs), taken, strict=True)
    )
    new = list(accumulate(gaps, initial=0.0))

    def move(at: Spot) -> Spot:
        index = max(bisect(xs, at[0]) - 1, 0)
        inside = xs[0] <= at[0] < xs[-1]
        ratio = (new[index + 1] - new[index]) / (xs[index + 1] - xs[index]) if inside else 1
        return spot(complex(new[index] + (at[0] - xs[index]) * ratio, at[1]))

    return _moved(plan, move)


def folded(plan: Plan) -> Plan:
    """Cuts a plan that is far too wide into rows, which hidden tracks join."""
    cuts = _folds(plan)
    if not cuts:
        return plan
    ids = Names(node.id for node in plan.nodes)
    nodes, tracks, resumed = list(plan.nodes), list[Track](), list[Node]()
    for edge in TrackGraph(plan, Findings()).edges:
        distances = [] if edge.hidden else _crossed(edge, cuts)
        joints, pieces = divided(plan.tracks[edge.index], edge, [d for d, _ in distances], ids)
        for index, (joint, (_, rightward)) in enumerate(zip(joints, distances, strict=True)):
            twin = replace(joint, id=ids.claim("j"))
            pieces[index + 1] = replace(pieces[index + 1], start=twin.id)
            tracks += (
                pieces[index],
                replace(pieces[index], start=joint.id, end=twin.id, via=(), length=1, hidden=True),
            )
            nodes.append(joint if rightward else twin)
            resumed.append(twin if rightward else joint)
        tracks.append(pieces[-1])
    cut = plan.model_copy(update={"nodes": tuple(nodes), "tracks": tuple(tracks)})
    shifts = _shifts([*_spots(cut), *((n.at[0] + 1, n.at[1]) for n in resumed)], cuts)
    moved = _moved(cut, lambda at: spot(complex(*at) + shifts[bisect_left(cuts, at[0])]))
    resumed = [replace(n, at=spot(complex(*n.at) + shifts[bisect(cuts, n.at[0])])) for n in resumed]
    return moved.model_copy(update={"nodes": (*moved.nodes, *resumed)})


def _features(plan: Plan, *, platforms: bool = False) -> tuple[list[float], list[bool]]:
    """Each x at which something is drawn, and whether a slope lies between it and the next."""
    lines = [edge.line for edge in TrackGraph(plan, Findings()).edges if not edge.hidden]
    solid = [(a, b) for line in lines for a, b in pairwise(line) if a[1] != b[1]]
    sides = [(platform.start, platform.end) for platform in plan.platforms]
    xs = sorted({x for line in (*lines, *sides, [n.at for n in plan.nodes]) for x, _ in line})
    depth = [0] * len(xs)
    for a, b in (*solid, *(sides if platforms else ())):
        depth[bisect_left(xs, min(a[0], b[0]))] += 1
        depth[bisect_left(xs, max(a[0], b[0]))] -= 1
    return xs, [bool(open_) for open_ in accumulate(depth[:-1])]


def _folds(plan: Plan) -> list[float]:
    """Where to cut: near even shares of the width, and where the fewest tracks run."""
    xs, taken = _features(plan, platforms=True)
    width, ys = xs[-1] - xs[0], [y for _, y in _spots(plan)]
    rows = round(sqrt(width / (_ASPECT * (max(ys) - min(ys)) / 2 + _ASPECT * _ROW_GAP)))
    if width <= _WIDEST or rows < 2:
        return []
    gaps = (gap for gap, busy in zip(pairwise(xs), taken, strict=True) if not busy)
    places = [round((a + b) / 2) + 0.0 for a, b in gaps if b - a >= _FOLD_ROOM]
    lines = [edge.line for edge in TrackGraph(plan, Findings()).edges if not edge.hidden]
    lefts, rights = (sorted(side(line)[0] for line in lines) for side in (min, max))
    share, cuts = width / rows, []
    for even in (xs[0] + share * row for row in range(1, rows)):
        near = places[bisect(places, even - share / 4) : bisect(places, even + share / 4)]
        costs = {x: bisect(lefts, x) - bisect(rights, x) + abs(x - even) / share * 16 for x in near}
        cuts += sorted(costs, key=costs.__getitem__)[:1]
    return cuts


def _crossed(edge: Edge, cuts: list[float]) -> list[tuple[float, bool]]:
    """How far along a track each cut lies, and whether the track runs to the right there."""
    found, done = [], 0.0
    for a, b in pairwise(edge.line):
        within = cuts[bisect(cuts, min(a[0], b[0])) : bisect(cuts, max(a[0], b[0]))]
        found += [(done + abs(x - a[0]), b[0] > a[0]) for x in within]
        done += span(a, b)
    return sorted(found)


def _shifts(spots: list[Spot], cuts: list[float]) -> list[complex]:
    """What brings each row to the left margin, under the one before."""
    rows: list[list[Spot]] = [[] for _ in range(len(cuts) + 1)]
    for at in spots:
        rows[bisect_left(cuts, at[0])].append(at)
    shifts, top = [], 0.0
    for left, row in zip((min(spots)[0], *cuts), rows, strict=True):
        ys = [y for _, y in row] or [0]
        shifts.append(complex(-round(left), round(top - min(ys))))
        top += max(ys) - min(ys) + _ROW_GAP
    return shifts


def _spots(plan: Plan) -> list[Spot]:
    return [
        *(node.at for node in plan.nodes),
        *(bend for track in plan.tracks for bend in track.via),
        *(corner for platform in plan.platforms for corner in (platform.start, platform.end)),
        *(label.at for label in plan.labels),
    ]


def _moved(plan: Plan, move: Callable[[Spot], Spot]) -> Plan:
    parts = {
        "nodes": (replace(node, at=move(node.at)) for node in plan.nodes),
        "tracks": (replace(track, via=tuple(map(move, track.via))) for track in plan.tracks),
        "platforms": (Platform(start=move(p.start), end=move(p.end)) for p in plan.platforms),
        "labels": (Label(text=label.text, at=move(label.at)) for label in plan.labels),
        "fixtures": (f.model_copy(update={"at": move(f.at)}) for f in plan.fixtures),
    }
    return plan.model_copy(update={name: tuple(items) for name, items in parts.items()})
