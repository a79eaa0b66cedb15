"""Every input of a large station changes at once."""

import random

from app.exchange.project import load_project
from app.monitoring import origins
from app.monitoring.kinds import AlarmKind
from app.monitoring.watch import SETTLE
from app.railway.impulses import Bits, Inputs
from app.railway.tables import MAX_INPUTS
from tests.benchmarks.big_project import LOOPS, Yard, project_files
from tests.monitoring.rig import TICK, Rig

CIRCUITS = 7 * LOOPS + 1


def after_burst(stations):
    """The rig at the moment when the burst is due to be judged."""
    rig = Rig(load_project(project_files(stations, [1, 2], [3, 4])))
    resting = Yard(random.Random(1)).inputs
    for value in (resting, resting ^ (1 << MAX_INPUTS) - 1):
        rig.now = rig.now.after(10)
        inputs = Inputs(Bits(value, MAX_INPUTS), Bits(0, MAX_INPUTS))
        for station, picture in rig.pictures.items():
            change = picture.apply(picture.model.table.decode(inputs))
            rig.monitor.observe(station, change, rig.now)
    rig.now = rig.now.after(SETTLE + TICK)
    return rig


def judged(rig):
    rig.monitor.advance(rig.now, rig.links)
    return {a.station for a in rig.alarms.open() if a.alarm is AlarmKind.FALSE_OCCUPANCY}


def test_the_search_for_trains_is_in_proportion_to_the_change(monkeypatch):
    rig, searches, search = after_burst(1), [], origins.find_origin
    monkeypatch.setattr(origins, "find_origin", lambda *a: searches.append(a) or search(*a))
    assert judged(rig) == {"s0"}
    assert 0 < len(searches) <= 2 * origins.MAX_LEAP * CIRCUITS


def test_stations_are_judged_over_several_ticks_and_none_is_left_out():
    rig = after_burst(3)
    assert judged(rig) == {"s0", "s1"}
    assert judged(rig) == {"s0", "s1", "s2"}
