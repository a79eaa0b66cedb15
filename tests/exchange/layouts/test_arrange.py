"""Plans drawn from topology alone: legible, and the same railway as before."""

import random
from dataclasses import replace
from itertools import combinations, pairwise

import pytest

from app.exchange.layouts.arrange import Hand, arranged
from app.exchange.layouts.importing import read_layout
from app.exchange.layouts.shapes import crossing
from app.railway.findings import Findings
from app.railway.model import StationModel
from app.railway.plan import Node, NodeKind, Plan, Signal, Track
from app.railway.track import SHAPES, TrackGraph
from tests.backends.simulator.bench import demo
from tests.exchange.layouts import railml_files as files
from tests.exchange.layouts.ts2_files import SAMPLES, needs_samples


def segments(plan):
    edges = (edge for edge in TrackGraph(plan, Findings()).edges if not edge.hidden)
    return [(complex(*a), complex(*b)) for edge in edges for a, b in pairwise(edge.line)]


def crossings(plan):
    """Where tracks cross with no node. Fails if any lies along another, or at an odd angle."""
    lines, found = segments(plan), set()
    assert len({node.at for node in plan.nodes}) == len(plan.nodes)
    for a, b in lines:
        run, rise = abs((b - a).real), abs((b - a).imag)
        assert a != b
        assert not run or not rise or run == pytest.approx(rise, abs=0.03)
    for (a, b), (c, d) in combinations(lines, 2):
        near, far = ((at - a) / (b - a) for at in (c, d))
        if abs(near.imag) + abs(far.imag) < 0.001:
            assert max(near.real, far.real) < 0.001 or min(near.real, far.real) > 0.999
        elif not {a, b} & {c, d} and (shares := crossing(a, b, c, d)):
            at = a + (b - a) * shares[0]
            found.add((round(at.real, 1), round(at.imag, 1)))
    return len(found)


def forgotten(plan):
    nodes = tuple(replace(node, at=(0, 0)) for node in plan.nodes)
    tracks = tuple(replace(track, via=(), length=track.length or 100) for track in plan.tracks)
    return plan.model_copy(update={"nodes": nodes, "tracks": tracks})


def routes(station):
    model = StationModel(station)
    return {(r.entry, r.exit, *sorted(r.points.items()), r.sections) for r in model.routes.values()}


@pytest.mark.parametrize("station", demo().stations, ids=lambda station: station.id)
def test_a_demo_station_is_drawn_again_without_crossings(station):
    plan = arranged(forgotten(station.plan))
    assert crossings(plan) == 0
    assert routes(replace(station, plan=plan)) == routes(station)


@pytest.mark.parametrize("shape", files.SHAPES)
def test_awkward_shapes_need_no_crossing(shape):
    assert crossings(read_layout("in.xml", shape().bytes()).plan) == 0


@needs_samples
@pytest.mark.parametrize(("name", "most"), [("drain", 0), ("gretz-armainvilliers", 2)])
def test_real_layouts_are_drawn_again(name, most):
    plan = read_layout(name, (SAMPLES / f"{name}.json").read_bytes()).plan
    assert crossings(arranged(forgotten(plan))) <= most


@pytest.mark.parametrize("hand", Hand)
def test_the_main_line_is_straight_and_a_siding_turns_to_its_hand(hand):
    ends = (Node(name, (0, 0), NodeKind.BUFFER) for name in ("W", "E", "T"))
    plan = Plan(
        nodes=(*ends, Node("1", (0, 0), NodeKind.POINT)),
        tracks=(Track("W", "1:toe"), Track("1:plus", "E"), Track("1:minus", "T")),
    )
    at = {node.id: complex(*node.at) for node in arranged(plan, {"1": hand}).nodes}
    assert at["W"].imag == at["1"].imag == at["E"].imag == at["T"].imag - 3 * hand
    assert at["W"].real < at["1"].real < at["E"].real


def test_a_ladder_is_one_diagonal():
    plan = read_layout("in.xml", files.yard().bytes()).plan
    points = [node.at for node in plan.nodes if node.kind is NodeKind.POINT]
    assert len(points) == 6
    assert len({x - y for x, y in points}) == 1


def tangle(seed):
    """Ports joined at random: far worse than any railway."""
    rng = random.Random(seed)
    kinds = rng.choices(list(NodeKind), (4, 6, 1, 1, 2, 2), k=rng.randint(2, 30))
    if sum(len(SHAPES[kind].ports) for kind in kinds) % 2:
        kinds.append(NodeKind.BUFFER)
    nodes = [Node(f"n{i}", (0, 0), kind) for i, kind in enumerate(kinds)]
    ports = [f"{node.id}:{port}" for node in nodes for port in SHAPES[node.kind].ports]
    rng.shuffle(ports)
    joints = (node.id for node in nodes if node.kind is NodeKind.JOINT)
    plan = Plan(
        nodes=tuple(nodes),
        tracks=tuple(Track(*ports[i : i + 2]) for i in range(0, len(ports), 2)),
        signals=tuple(Signal(f"s{joint}", joint, "left") for joint in joints if rng.random() < 0.5),
    )
    return plan, {node.id: rng.choice(list(Hand)) for node in nodes if rng.random() < 0.5}


def governed(plan):
    graph = TrackGraph(plan, Findings())
    return {signal: graph.leave(port).edge.index for port, signal in graph.signals.items()}


def test_any_tangle_is_drawn_whole():
    for seed in range(150):
        plan, hands = tangle(seed)
        drawn = arranged(plan, hands)
        assert len(TrackGraph(drawn, Findings()).edges) == len(plan.tracks)
        assert governed(drawn) == governed(plan)
        crossings(drawn)
