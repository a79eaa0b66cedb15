"""A simulation of the ts2 signalling game, format 0.7, as a plan."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import replace

from app.exchange.layouts import ts2_file as ts2
from app.exchange.layouts.fitting import folded, squeezed
from app.exchange.layouts.layout import Layout, LayoutError, must_lie
from app.exchange.layouts.names import Names, plain_text
from app.exchange.layouts.route_commands import with_route_commands
from app.exchange.layouts.sections import Groups, with_sections
from app.exchange.layouts.shapes import spot
from app.exchange.layouts.ts2_links import Links
from app.exchange.layouts.ts2_track import PIXELS, Trackwork
from app.exchange.problems import quote
from app.railway.phrases import Phrase, all_of, phrase
from app.railway.plan import Label, Plan, Platform, Position, StoredRoute

_LETTER = 6 + 14j
"""Roughly, in pixels. ts2 places a text by its top left corner, and we by its middle."""
_PLATFORM_DEPTH = 1.0

_Lie = dict[str, Position]


def read_ts2(data: bytes) -> Layout:
    simulation = ts2.read_simulation(data)
    links = Links(simulation.items)
    routes = simulation.routes
    if faults := [fault for key in routes for fault in links.route_faults(key, routes[key])]:
        raise LayoutError(*faults)
    work = Trackwork(links)
    if not work.tracks:
        raise LayoutError(phrase("the layout has no track between signals, points or ends"))
    warnings = list(_oddities(links, work))
    lies = dict(_lies(routes, links, work, warnings))
    machines = _machines(links, work, lies, warnings)
    for key, name in machines.items():
        if (node := work.names[key]) != name:
            work.nodes[node] = replace(work.nodes[node], points=(name,))
    plan = Plan(
        nodes=tuple(sorted(work.nodes.values(), key=lambda node: node.at)),
        tracks=tuple(work.tracks),
        signals=tuple(work.signals),
        platforms=tuple(_platforms(simulation.items)),
        labels=tuple(_labels(simulation.items)),
        routes=_table(routes, lies, work.names, machines),
    )
    shared = (
        [*work.tracks_of[one][:1], *work.tracks_of[other][:1]] for one, other in work.conflicts
    )
    ties = [(pair[0], pair[-1]) for pair in shared if pair]
    plan = folded(with_sections(squeezed(plan), _titles(links, work), ties))
    return Layout(plan, simulation.title, warnings)


def _oddities(links: Links, work: Trackwork) -> Iterator[Phrase]:
    for signal in work.signals:
        item = links.items[signal.source_id]
        if isinstance(item, ts2.Signal) and item.type == "BUFFER":
            yield phrase(
                "item {key}: track goes on past this buffer; it is a signal",
                key=quote(signal.source_id),
            )
    for one, other in work.conflicts:
        yield phrase(
            "items {one} and {other} conflict but do not cross, so share a section",
            one=quote(one),
            other=quote(other),
        )
    if rings := [key for key in links.items if links.tips(key) and not work.reaches(key)]:
        yield phrase(
            "item {key} is in a ring with no signal or point, which is left out",
            key=quote(rings[0]),
        )


def _lies(
    routes: Mapping[str, ts2.Route], links: Links, work: Trackwork, warnings: list[Phrase]
) -> Iterator[tuple[str, _Lie]]:
    signals = {signal.source_id for signal in work.signals}
    for key, route in routes.items():
        lie = links.lie_of(route) if route.entry in signals and route.exit in work.names else None
        if lie is None:
            warnings.append(
                phrase(
                    "route {route} is left out: its points give no way from {entry} to {exit}",
                    route=quote(key),
                    entry=quote(route.entry),
                    exit=quote(route.exit),
                )
            )
            continue
        for point, direction in route.directions.items():
            if (direction == "1") != (lie[point] is Position.MINUS):
                cause = must_lie(quote(point), lie[point])
                warnings.append(phrase("route {route}: {cause}", route=quote(key), cause=cause))
        yield key, lie


def _machines(
    links: Links, work: Trackwork, lies: Mapping[str, _Lie], warnings: list[Phrase]
) -> dict[str, str]:
    """The name of the point object that works each of ts2's points."""
    points = {key: item for key, item in links.items.items() if isinstance(item, ts2.Points)}
    pairs = {key: item.paired for key, item in points.items() if item.paired}
    at_odds = {
        frozenset((key, pairs[key])): route
        for route, lie in lies.items()
        for key in lie
        if key in pairs and lie.get(pairs[key], lie[key]) is not lie[key]
    }
    for pair, route in at_odds.items():
        which = all_of(map(quote, sorted(pair)))
        warnings.append(
            phrase(
                "points {points} are not coupled: route {route} sets them apart",
                points=which,
                route=quote(route),
            )
        )
    groups, names = Groups[str](), Names()
    for key, other in pairs.items():
        if (
            frozenset((key, other)) not in at_odds
            and len({*groups.of(key), *groups.of(other)}) <= 2
        ):
            groups.join(key, other)
    own = {key: names.claim(item.name, key) for key, item in points.items()}
    return {key: "/".join(sorted(own[k] for k in groups.of(key))) for key in points}


def _table(
    routes: Mapping[str, ts2.Route],
    lies: Mapping[str, _Lie],
    names: Mapping[str, str],
    machines: Mapping[str, str],
) -> tuple[StoredRoute, ...]:
    """Of several routes between two signals the straightest comes first, as the main one."""
    rows = {}
    for key, lie in lies.items():
        entry, exit_ = names[routes[key].entry], names[routes[key].exit]
        points = {machines[point]: position for point, position in lie.items()}
        order = entry, exit_, list(points.values()).count(Position.MINUS), *sorted(points.items())
        rows[order] = StoredRoute(entry=entry, exit=exit_, points=points)
    return with_route_commands([rows[order] for order in sorted(rows)])


def _titles(links: Links, work: Trackwork) -> dict[int, str]:
    """The numbers of station tracks, after their place's first letters if any is used twice."""
    lines = {k: i for k, i in links.items.items() if isinstance(i, ts2.Line) and i.track.strip()}
    places = defaultdict(set)
    for line in lines.values():
        places[line.track].add(line.place)
    repeated = any(len(using) > 1 for using in places.values())
    return {
        track: f"{line.place[:3]}-{line.track}" if repeated else line.track
        for key, line in lines.items()
        for track in work.tracks_of[key][:1]
    }


def _platforms(items: Mapping[str, ts2.Item]) -> Iterator[Platform]:
    """Drawn thin along their middle, which leaves room for the signals beside the track."""
    for item in items.values():
        if type(item) is ts2.Platform:
            middle = (item.y + item.yf) / 2 / PIXELS * 1j
            half = min(abs(item.y - item.yf) / PIXELS, _PLATFORM_DEPTH) / 2 * 1j
            left, right = sorted((item.x / PIXELS, item.xf / PIXELS))
            yield Platform(start=spot(left + middle - half), end=spot(right + middle + half))


def _labels(items: Mapping[str, ts2.Item]) -> Iterator[Label]:
    for item in items.values():
        if type(item) is ts2.Item and (text := plain_text(item.name)):
            middle = item.at + complex(_LETTER.real * len(text), _LETTER.imag) / 2
            yield Label(text=text, at=spot(middle / PIXELS))
