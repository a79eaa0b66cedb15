"""The timetabled trains that have yet to come, as journeys for the forecast."""

from collections.abc import Mapping
from dataclasses import replace
from math import inf
from zoneinfo import ZoneInfo

from app.railway.project import Project
from app.railway.timetable import Run
from app.traffic.forecast import HORIZON, Premises
from app.traffic.journeys import Journey, itineraries, weight_of
from app.traffic.network import Network

AWAITED = 900.0
"""Seconds for which an overdue run is still expected at any moment."""
_NEARLY_DUE = 300.0


def with_expected(
    premises: Premises, network: Network, project: Project, seen: Mapping[str, float], began: float
) -> Premises:
    """`seen` is when a train of each number was last on the section.

    A run that was due before watching `began` may have come unseen, so it is not waited for.
    """
    now, coming = premises.now, []
    for run in project.timetable.runs(now - AWAITED, now + HORIZON, ZoneInfo(project.timezone)):
        came = seen.get(run.number, -inf) > run.start - AWAITED
        awaited = run.start > max(now - AWAITED, began)
        if awaited and not came and (journey := _journey(network, project, run)):
            coming.append(journey)
    # An occupied line from outside the section is the train that is due by it, and not another.
    due = {j.legs[0].entry for j in coming if (j.since or now) < now + _NEARLY_DUE}
    present = [j for j in premises.journeys if j.number or j.legs[0].entry not in due]
    return replace(premises, journeys=[*present, *coming])


def _journey(network: Network, project: Project, run: Run) -> Journey | None:
    first, found = run.stops[0], []
    for gate in network.gates.get(first.station, ()):
        entry = gate if gate.far is None and first.arrival is not None else None
        found += itineraries(network, first.station, entry, network.exits(gate), run.stops)
    legs = max(found, key=lambda legs: (len(legs), bool(legs[0].entry)), default=())
    if not legs or not legs[0].tracks:
        return None
    return Journey(run.number, legs, since=run.start, weight=weight_of(run.number, project))
