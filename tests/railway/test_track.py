r"""
W ──── j ──── 1 ──── A
      Н>       \
                ──── B
"""

import pytest

from app.railway.track import MINUS, PLUS, Port
from tests.railway.stations import errors, laid_out, plan, station

NODES = "W=boundary j 1=point A=buffer B=buffer"
TRACKS = "W j approach:1Н, j 1:toe 1СП, 1:plus A 1СП, 1:minus B 3П"


def faults(nodes=NODES, tracks=TRACKS, signals="Н>j"):
    return errors(laid_out(plan(nodes, tracks, signals)))


def test_a_train_follows_the_point_and_stops_where_it_is_not_set():
    graph = laid_out(plan(NODES, TRACKS)).graph
    facing, trailing = graph.leave(Port("j", "right")), graph.leave(Port("B", "end"))
    assert graph.follow(facing, {"point:1": PLUS}).head == ("A", "end")
    assert graph.follow(facing, {"point:1": MINUS}).head == ("B", "end")
    assert graph.follow(facing, {}) is None
    assert graph.follow(trailing, {"point:1": MINUS}).head == ("j", "right")
    assert graph.follow(trailing, {"point:1": PLUS}) is None


def test_a_point_knows_its_sections():
    assert laid_out(plan(NODES, TRACKS)).sections_of("point:1") == ("section:1СП", "section:3П")


def test_length_is_as_stated_or_else_as_drawn():
    drawing = plan(NODES, TRACKS)
    drawing["tracks"][0]["length"] = 900
    drawing["tracks"][1]["via"] = [(1, 3), (2, 3)]
    assert [edge.length for edge in laid_out(drawing).graph.edges] == [900, 280, 40, 80]


def test_a_sound_plan_has_no_findings():
    assert laid_out(plan(NODES, TRACKS, "Н>j")).findings == []


def test_loose_ends():
    assert faults(tracks=TRACKS.rpartition(",")[0]) == [
        ("nodes", 2, "point 1 has no track at minus"),
        ("nodes", 4, "buffer B has no track at end"),
    ]


@pytest.mark.parametrize(
    ("written", "message"),
    [
        ("1:plus B", "another track already joins 1:plus"),
        ("1 B", "1 is no port of that point; write one of 1:toe, 1:plus, 1:minus"),
        ("1:left B", "1:left is no port of that point; write one of 1:toe, 1:plus, 1:minus"),
        ("9:minus B", "there is no node 9"),
        ("1:minus 1:minus", "the track starts and ends at 1:minus"),
    ],
)
def test_a_miswired_point(written, message):
    assert faults(tracks=TRACKS.replace("1:minus B", written))[0] == ("tracks", 3, message)


@pytest.mark.parametrize(
    ("nodes", "entry", "message"),
    [
        (NODES + " j", 5, "the node id j is used twice"),
        (NODES.replace("=point", "=point=1+3"), 2, "point 1 takes 1 different names in `points`"),
        (NODES + " s=double_slip", 5, "double_slip s takes 2 different names in `points`"),
    ],
)
def test_a_bad_node(nodes, entry, message):
    assert faults(nodes)[0] == ("nodes", entry, message)


@pytest.mark.parametrize(
    ("signals", "message"),
    [
        ("Н>j Ч>1", "Ч: 1 is not a joint"),
        ("Н>j Н<j", "signal Н is placed twice"),
        ("Н>j Ч>j", "Ч stands where signal:Н does"),
    ],
)
def test_a_misplaced_signal(signals, message):
    assert faults(signals=signals) == [("signals", 1, message)]


def test_a_track_has_one_detector():
    drawing = plan(NODES, TRACKS)
    drawing["tracks"][1]["line"] = "Н"
    assert errors(laid_out(drawing)) == [
        ("tracks", 1, "give only one of section, approach and line")
    ]


def test_nothing_may_be_drawn_that_no_impulse_shows():
    model = station("1Н.ПУз 1.СП", **plan(NODES, TRACKS, "Н>j"))
    assert errors(model) == [
        ("nodes", 2, "no impulse in the TS table shows point:1"),
        ("tracks", 3, "no impulse in the TS table shows section:3П"),
        ("signals", 0, "no impulse in the TS table shows signal:Н"),
    ]
