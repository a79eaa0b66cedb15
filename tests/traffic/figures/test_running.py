"""Against figures worked by hand. A is at km 0, B at 10 and C at 30; times are in minutes."""

from datetime import date

import pytest

from app.railway.timetable import Run, Stop
from app.traffic.figures.running import Fact, Journey, Outages, Reckoning, Speed
from app.traffic.figures.shifts import Period
from app.traffic.trains import EventKind

DAY = date(2026, 3, 2)
KM = {"A": 0.0, "B": 10.0, "C": 30.0, "D": None}
KINDS = {">": EventKind.ARRIVAL, "<": EventKind.DEPARTURE, "-": EventKind.PASS}


def journey(number, text, category="freight"):
    """`B>20` is an arrival at B in minute 20, `<` a departure, `-` a pass and `!` a correction."""
    facts = [Fact(w[0], KINDS[w[1]], 60 * float(w[2:].strip("!")), "!" in w) for w in text.split()]
    return Journey(number, category, DAY, facts)


def run(number, *stops):
    return Run(number, DAY, tuple(Stop(s, 60.0 * come, 60.0 * go) for s, come, go in stops))


def reckon(*journeys, minutes=(0, 120), runs=(), stations="ABCD", **outages):
    silent = {s: [Period(60 * start, 60 * end)] for s, (start, end) in outages.items()}
    period = Period(*(60.0 * minute for minute in minutes))
    return Reckoning(period, stations, KM, Outages(silent)).of(journeys, runs)


STOPPING = journey("2001", "A>2 A<10 B>20 B<35 C>55 C<70")


def test_section_speed_takes_in_the_stops_on_the_way_and_not_those_at_the_ends():
    running = reckon(STOPPING, journey("2002", "C-0 B-30 A-45"))
    speed = running.speeds["freight"]
    # 60 km in 30 + 45 minutes of running, with 15 minutes at B.
    assert (speed.technical, speed.section) == pytest.approx((48, 40))
    assert running.stops == {"A": [480], "B": [900], "C": [900]}
    assert running.trains == {("freight", "odd"): 1, ("freight", "even"): 1}


def test_two_periods_share_the_legs_and_stops_with_none_lost_or_counted_twice():
    first, second = (reckon(STOPPING, minutes=period) for period in ((0, 35), (35, 120)))
    assert (first.speeds["freight"], first.stops) == (Speed(10, 600, 0), {"A": [480]})
    assert second.speeds["freight"] == Speed(20, 1200, 900)
    assert second.stops == {"B": [900], "C": [900]}


def test_an_unidentified_train_has_the_direction_that_it_moves_in():
    moves = "C-0 B-9", "A-0 B-9", "A>5"
    running = reckon(*(journey("", text, "unidentified") for text in moves))
    assert [way for _, way in running.trains] == ["even", "odd", "unknown"]


def test_what_an_outage_touches_is_counted_apart():
    running = reckon(STOPPING, B=(25, 30))
    # The stop at B is in doubt, and with it the leg that it would count toward.
    assert running.speeds["freight"] == Speed(10, 600, 0)
    assert (running.doubtful_legs, running.doubtful_stops, list(running.stops)) == (1, 1, [*"AC"])


def test_corrected_times_count_even_in_an_outage():
    running = reckon(journey("2001", "B>20! B<35!"), B=(15, 40))
    assert (running.stops, running.corrected) == ({"B": [900]}, 2)


@pytest.mark.parametrize("text", ["C-0 D-10", "A>0 B>10", "A<0 B<10", "A-5 B-5"])
def test_a_leg_with_no_distance_or_no_running_time_gives_no_speed(text):
    running = reckon(journey("2001", text))
    assert (running.speeds, running.unmeasured_legs) == ({}, 1)


def test_a_delay_is_the_one_at_the_last_event_that_can_be_trusted():
    plan = ("A", 0, 10), ("B", 18, 30), ("C", 48, 58)
    runs = run("2001", *plan), run("2003", *plan), run("2005", *plan), run("2007", ("A", 99, 130))
    early = journey("2003", "A<9 B-25")
    running = reckon(STOPPING, early, runs=runs)
    assert (running.delays, running.unseen) == ({"freight": [720, 0]}, ["2005"])
    assert reckon(STOPPING, runs=runs, C=(50, 70)).delays == {"freight": [300]}
    assert reckon(early, runs=runs, A=(0, 60), B=(0, 60)).doubtful_delays == 1


def test_only_the_stations_asked_for_are_counted():
    running = reckon(STOPPING, journey("2002", "C-0"), stations="B")
    assert (running.trains.total(), running.stops) == (1, {"B": [900]})
