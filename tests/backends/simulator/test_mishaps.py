from random import Random

import pytest

from app.link import Mishap
from app.link import MishapKind as Kind
from backends.simulator import Field, Move
from tests.backends.simulator.bench import START, demo, whole_demo


def test_the_demo_offers_every_kind_and_starts_with_none():
    mishaps = Field(whole_demo(), 1).mishaps()
    of_neva = {Kind.LINE_NOISE, Kind.LINE_JITTER}  # The demo has no such line.
    assert {mishap.kind for mishap in mishaps} == set(Kind) - of_neva
    assert not any(mishaps.values())


def test_a_mishap_that_is_not_offered_is_named(post):
    with pytest.raises(ValueError, match="no mishap point_lost point:9 at a"):
        post.mishap(Kind.POINT_LOST, "point:9")


def test_a_slow_point_is_slower_each_time(post):
    post.mishap(Kind.POINT_SLOW, "point:1")
    for name in ("1.му", "1.пу"):
        post.send(name)
        post.wait(9.75)
    assert post.log("point") == [
        "0.5 point:1 lost",
        "5 point:1 minus",
        "10.5 point:1 lost",
        "16.5 point:1 plus",
    ]


def test_a_point_that_moves_by_itself_drops_the_signal_and_does_so_once(post):
    post.send("Н.ВС")
    post.mishap(Kind.POINT_MOVES, "point:1")
    post.wait(30)
    assert post.log("point", "signal")[1:] == [
        "0.5 point:1 lost",
        "0.5 signal:Н closed",
        "3.25 point:1 minus",
    ]
    assert not post.field.mishaps()[Mishap(Kind.POINT_MOVES, "a", "point:1")]


def test_a_closed_signal_drops_after_it_next_opens(post):
    post.mishap(Kind.SIGNAL_DROPS, "signal:Н")
    post.send("Н.ВС")
    post.wait(5)
    assert post.log("signal") == ["0.5 signal:Н open", "2.5 signal:Н closed"]


def test_a_signal_sticks_until_it_is_mended(post):
    post.mishap(Kind.SIGNAL_STICKS, "signal:Н")
    post.send("Н.ВС")
    post.field.add_train("a", "W")
    post.until("section:1П", "occupied")
    assert post.state("signal:Н") == "open"
    post.mishap(Kind.SIGNAL_STICKS, "signal:Н", False)
    assert post.state("signal:Н") == "closed"


@pytest.mark.parametrize("attended", [True, False])
def test_the_next_train_passes_an_ignored_signal_at_danger(post, attended):
    post.field.set_attended("a", attended)
    post.mishap(Kind.SIGNAL_IGNORED, "signal:Н")
    post.field.add_train("a", "W")
    post.until("section:1П", "occupied")
    assert "Н.ВСко" in post.on
    assert (Move.PASSED_AT_DANGER, "a", "signal:Н") in post.moves()
    assert not any(post.field.mishaps().values())


def test_a_circuit_flickers_until_it_is_mended(post):
    post.mishap(Kind.FLICKER, "section:1П")
    post.wait(30)
    post.mishap(Kind.FLICKER, "section:1П", False)
    assert len(post.log("section")) >= 10
    post.wait(30)
    assert (post.log("section"), post.state("section:1П")) == ([], "free")


def test_traffic_recovers_from_a_storm_of_mishaps():
    field, random = Field(demo(), 3), Random(3)
    mishaps = list(field.mishaps())
    for second in range(0, 1200, 3):
        field.advance(START.after(second))
        field.set_mishap(random.choice(mishaps), True)
        if second % 60 == 0 or second == 1197:
            for mishap in mishaps:
                field.set_mishap(mishap, False)
    field.advance(START.after(2700))
    assert max(train.stood for train in field.trains) < 600
    busy = {m.station for m in field.record.movements if m.move is Move.DEPARTED and m.at > 1800}
    assert len(busy) == 7
