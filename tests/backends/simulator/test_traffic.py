from collections import Counter

import pytest

from app.link import Mishap, MishapKind
from app.railway.project import LineEnd
from backends.simulator import Field, Move
from tests.backends.simulator.bench import START, Post, demo, loop, section, shared_model


def test_a_train_stops_at_a_closed_signal_and_both_ends_show_the_line(two):
    assert two.field.add_train("b", "W")
    assert not two.field.add_train("a", "E")
    two.wait(120)
    assert (two.state("line:Ч", "a"), two.state("line:Н", "b")) == ("occupied", "occupied")
    assert (two.state("approach:1Н", "b"), two.state("section:1СП", "b")) == ("occupied", "free")
    assert two.field.trains[0].speed == 0


def test_a_standing_train_turns_round_for_a_signal_behind_it(post):
    post.send("Н.ВС")
    post.field.add_train("a", "W")
    post.wait(90)
    post.send("Н.КПсн")
    post.send("Ч1.С")
    post.wait(120)
    assert post.moves()[-2:] == [(Move.DEPARTED, "a", "W"), (Move.LEFT, "a", "W")]


def test_two_trains_cross_at_an_unattended_loop(post):
    post.field.set_attended("a", False)
    assert post.field.add_train("a", "W")
    assert post.field.add_train("a", "E")
    post.wait(300)
    moves = [move for move, _, _ in post.moves()]
    assert moves == [Move.ENTERED] * 2 + [Move.ARRIVED] * 2 + [Move.DEPARTED] * 2 + [Move.LEFT] * 2


def test_an_attended_station_gets_no_routes_and_no_more_trains_than_it_holds():
    post = Post(section(loop("a"), loop("b", 0x0320), loop("c", 0x0330)), station="b")
    post.field.set_attended("a", False)
    post.field.set_attended("c", False)
    post.field.set_traffic(True)
    post.wait(1500)
    assert post.log("signal", "point") == []
    towards = [
        m for m in post.moves() if m in {(Move.DEPARTED, "a", "E"), (Move.DEPARTED, "c", "W")}
    ]
    assert len(towards) == len(set(towards)) == 2


def test_a_command_makes_a_station_attended_for_three_minutes():
    post = Post(section(loop()), quiet=False)
    post.field.set_traffic(False)
    post.send("2.пу")
    post.field.add_train("a", "W")
    post.until("signal:Н", "open")
    assert 179 <= post.time <= 182


def test_a_route_that_a_person_left_behind_is_released(post):
    post.send("Н.ВС")
    post.field.set_attended("a", False)
    post.wait(22)
    assert (post.state("signal:Н"), post.state("section:1П")) == ("closed", "free")


def test_stopping_the_traffic_clears_the_section():
    post = Post(demo(), quiet=False)
    post.wait(60)
    post.field.set_traffic(False)
    post.wait(0.25)
    states = {s.state for picture in post.pictures.values() for s in picture.states.values()}
    assert states.isdisjoint({"occupied", "locked"})
    post.field.advance(post.now.after(600))
    assert (post.field.trains, post.field.traffic) == ((), False)


def test_a_one_way_track_takes_no_train_the_wrong_way():
    post = Post(demo())
    assert not post.field.add_train("berezovka", "Ясенец1")
    assert not post.field.add_train("berezovka", "nowhere")
    assert post.field.add_train("berezovka", "Ясенец2")


@pytest.mark.parametrize("seed", [1, 2, 3])
def test_the_demo_runs_for_hours_with_trains_on_every_line(seed):
    field = Field(shared_model(demo()), seed)
    assert len(field.trains) >= 5
    # Trains run on without their KPs, and making datagrams is most of the work.
    for station in demo().stations:
        field.set_mishap(Mishap(MishapKind.KP, station.id), True)
    for second in range(0, 2 * 3600, 2):
        field.advance(START.after(second))
        under = Counter(c for t in field.trains for c in {c for g in t.legs for c in g.circuits})
        assert max(under.values()) == 1, "two trains share a section or a line"
        assert max(train.stood for train in field.trains) < 600
    movements = field.record.movements
    assert {m.move for m in movements} == {Move.ENTERED, Move.ARRIVED, Move.DEPARTED, Move.LEFT}
    used = {
        LineEnd(m.station, m.place) for m in movements if m.move is Move.ARRIVED and m.at > 3600
    }
    assert all({line.start, line.end} & used for line in demo().lines)


def test_a_train_never_jumps_a_section_and_points_are_usually_free():
    post = Post(demo(), quiet=False)
    drawn = {station: model for station, model in post.models.items() if model.graph.edges}
    neighbours = {}
    for station, model in drawn.items():
        for node in model.graph.nodes:
            for item in (around := model.graph.detectors_at(node)):
                neighbours.setdefault((station, item), set()).update(set(around) - {item})
    free, arrivals = Counter(), 0
    for _ in range(900 * 4):
        before = {s: dict(post.pictures[s].states) for s in drawn}
        post.changes.clear()
        post.wait(0.25)
        for _, station, item, state in post.changes:
            was = before[station][item].state
            if item.startswith("section:") and (was == "occupied") != (state == "occupied"):
                arrivals += 1
                assert any(
                    before[station][near].state == post.state(near, station) == "occupied"
                    for near in neighbours[station, item]
                )
        for station, model in drawn.items():
            points = (item for item in model.objects if item.startswith("point:"))
            free[station] += any(
                all(post.state(s, station) == "free" for s in model.sections_of(p)) for p in points
            )
    assert arrivals > 200
    assert min(free.values()) > 900 * 4 * 0.7


def test_the_seed_alone_decides_the_bytes():
    def run(seed, step):
        field = Field(shared_model(demo()), seed)
        return [d for second in range(0, 241, step) for d in field.advance(START.after(second))]

    assert run(1, 1) == run(1, 60) != run(2, 1)
