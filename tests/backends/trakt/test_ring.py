"""The ring is    post ─ a ─ b ─ post,    and each station's low side is on its left."""

import pytest
from pydantic import ValidationError

from app.link import Fault, FaultKind
from tests.backends.trakt.bench import MAIN, RESERVE, A, B, Bench

# Channel status elements, little-endian: a is 0x031x and b is 0x032x.
WHOLE = "1f03 2f03"
CUT_BETWEEN = "1303 2c03"
# The facing controllers: a's high one is node 0x85, and b's low one 0x47.
A_HIGH, B_LOW, POST, NOBODY = "85", "47", "01", "00"


def statuses(bench, data, seconds):
    for _ in range(seconds // 2):
        bench.hear_data(MAIN, 0x0503, 0x0400, data)
        bench.wait(2)


def hears(bench, sender, low, high):
    bench.hear_data(MAIN, 0x0513, sender, low + high + "00" * 18)


def spans(bench):
    (ring,) = bench.survey().rings
    return [stop.onward for stop in ring]


def joints(bench, place):
    stop = bench.survey().rings[0][place]
    return [*stop.low.joints.values(), *stop.high.joints.values()]


def breaks(bench):
    faults = [fault for fault in bench.take(Fault) if fault.kind is FaultKind.RING_BROKEN]
    return [(fault.station, fault.subject, fault.active) for fault in faults]


def test_a_clear_bit_is_no_news_until_its_timeout():
    bench = Bench()
    assert spans(bench) == ["unknown"] * 3
    statuses(bench, WHOLE, 2)
    statuses(bench, CUT_BETWEEN, 6)
    assert (spans(bench), breaks(bench)) == (["good"] * 3, [])
    statuses(bench, CUT_BETWEEN, 4)
    assert joints(bench, 1) == ["good", "good", "failed", "failed"]
    assert (spans(bench), breaks(bench)) == (["good", "failed", "good"], [("a", "B", True)])
    statuses(bench, WHOLE, 2)
    assert (spans(bench), breaks(bench)) == (["good"] * 3, [("a", "B", False)])


def test_elements_are_ored_across_messages_and_gateways():
    bench = Bench()
    bench.hear_data(MAIN, 0x0503, 0x0400, "0000 1103 1403 ff0f")
    bench.hear_data(RESERVE, 0x0503, 0x0401, "1203")
    assert joints(bench, 1) == ["good", "good", "good", "unknown"]


@pytest.mark.parametrize(
    ("options", "data", "expected", "fault"),
    [
        ({}, "1c03 2c03", ["failed", "good", "good"], ("a", "low end")),
        ({}, "1303 2303", ["good", "good", "failed"], ("b", "high end")),
        ({"joint_order": "high_first"}, "1c03 2303", ["good", "failed", "good"], ("a", "B")),
        (
            {"kps": {"b": {"joint_order": "high_first"}}},
            "1303 2303",
            ["good", "failed", "good"],
            ("a", "B"),
        ),
        (
            {"rings": [{"stations": ["b", "a"]}]},
            "1c03 2303",
            ["good", "failed", "good"],
            ("b", "A"),
        ),
        # With b silent, nobody can speak for the span beyond it.
        ({}, "1303", ["good", "failed", "unknown"], ("a", "B")),
    ],
)
def test_a_break_is_located_by_the_joints(options, data, expected, fault):
    bench = Bench(**options)
    statuses(bench, data, 14)
    assert (spans(bench), breaks(bench)) == (expected, [(*fault, True)])


def test_the_timeout_is_set_per_kp():
    bench = Bench(kps={"b": {"joint_timeout": 60}})
    statuses(bench, WHOLE, 2)
    statuses(bench, CUT_BETWEEN, 56)
    assert (joints(bench, 1)[2], joints(bench, 2)[0], breaks(bench)) == ("failed", "good", [])
    statuses(bench, CUT_BETWEEN, 6)
    assert breaks(bench) == [("a", "B", True)]


def test_a_chain_has_no_last_span_to_break():
    bench = Bench(rings=[{"stations": ["a", "b"], "closed": False}])
    statuses(bench, "1303 2303", 14)
    assert (spans(bench), breaks(bench)) == (["good", "good", "off"], [])


def test_silent_gateways_make_all_unknown_and_break_nothing():
    bench = Bench(joint_timeout=600)
    statuses(bench, WHOLE, 4)
    bench.wait(15)
    assert (spans(bench), joints(bench, 1)) == (["unknown"] * 3, ["unknown"] * 4)
    bench.wait(600)
    statuses(bench, "1103", 4)
    assert (joints(bench, 1), breaks(bench)) == (["good", *["unknown"] * 3], [])


def test_the_kps_own_word_finds_a_break_before_the_joints_time_out():
    bench = Bench(joint_timeout=600)
    statuses(bench, WHOLE, 2)
    hears(bench, A, POST, NOBODY)
    hears(bench, B, A_HIGH, POST)
    assert spans(bench) == ["good", "degraded", "good"]
    hears(bench, B, NOBODY, POST)
    statuses(bench, CUT_BETWEEN, 2)
    assert (spans(bench), breaks(bench)) == (["good", "failed", "good"], [("a", "B", True)])
    stop = bench.survey().rings[0][1]
    assert (stop.low.hears, stop.high.hears) == ("0x01", "")
    statuses(bench, WHOLE, 2)
    assert spans(bench)[1] == "degraded"


def test_the_kps_own_word_goes_stale():
    bench = Bench()
    hears(bench, A, POST, B_LOW)
    assert spans(bench) == ["good", "good", "unknown"]
    bench.wait(15)
    assert (spans(bench), bench.survey().rings[0][1].high.hears) == (["unknown"] * 3, None)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"rings": [{"stations": ["a"]}, {"stations": ["a"]}]}, "station a is given twice"),
        ({"joint_timeout": 9}, "greater than or equal to 10"),
        ({"kps": {"a": {"joint_timeout": 601}}}, "less than or equal to 600"),
    ],
)
def test_bad_wiring_is_refused(options, message):
    with pytest.raises(ValidationError, match=message):
        Bench(**options)
