"""Reads what a period's figures are made from. It blocks, so the event loop does it in a thread."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from typing import NamedTuple
from zoneinfo import ZoneInfo

from app.railway.model import ProjectModel
from app.railway.project import Project
from app.railway.timetable import DAY
from app.railway.train_colours import colour_of
from app.storage.archive import Span
from app.storage.graph import Thread
from app.storage.journal import Selection
from app.storage.store import Store
from app.traffic.figures.operations import KINDS, Operation, operations
from app.traffic.figures.running import Fact, Journey, Outages, Reckoning, Running
from app.traffic.figures.shifts import Period, merged
from app.traffic.notes import LARGEST_CORRECTION
from app.traffic.trains import EventKind
from app.web.graph.bands import bands_in

_CATEGORIES = {"red": "passenger", "green": "suburban", "black": "freight", "grey": "unidentified"}


class Figures(NamedTuple):
    period: Period
    running: Running
    operations: dict[str, Counter[Operation]]
    outages: dict[Period, list[str]]
    """Within the period, each with the stations that were not heard."""
    stations: Sequence[str]


def gather(store: Store, model: ProjectModel, stations: Sequence[str], period: Period) -> Figures:
    project, (start, end) = model.project, period
    # A corrected event may lie well outside the time for which its train was tracked.
    wide = Span(start - LARGEST_CORRECTION, end + LARGEST_CORRECTION)
    journeys = [_journey(thread, project) for thread in store.graph.threads(*wide, model.stations)]
    silent = _silences(store, model, Span(start - DAY, end))
    km = {station.id: station.km for station in project.stations}
    runs = project.timetable.runs(start - DAY, end + DAY, ZoneInfo(project.timezone))
    running = Reckoning(period, stations, km, Outages(silent)).of(journeys, runs)
    own = None if len(stations) == len(model.stations) else ["", *stations]
    records = store.journal.scan(Selection(KINDS, own, start=start, end=end, broad=True))
    outages, unrecorded = defaultdict(list), _before_records(store, journeys, period)
    for station in stations:
        for outage in merged([unrecorded, *silent[station]]):
            if (since := max(outage.start, start)) < (until := min(outage.end, end)):
                outages[Period(since, until)].append(station)
    done = operations((record for _, record in records), period)
    return Figures(period, running, done, dict(sorted(outages.items())), stations)


def _journey(thread: Thread, project: Project) -> Journey:
    colour = colour_of(thread.number, project.train_colours, temporary=thread.temporary)
    facts = [
        Fact(station, EventKind(kind), at, corrected=at != tracked)
        for station, kind, at, _, tracked, _ in thread.marks
    ]
    number = "" if thread.temporary else thread.number
    return Journey(number, _CATEGORIES.get(colour, "other"), thread.day, facts)


def _before_records(store: Store, journeys: Sequence[Journey], period: Period) -> Period:
    """Events are kept for longer than the archive, so either may be the first record."""
    archived = store.archive.span()
    firsts = [archived.start if archived else period.end, *(j.facts[0].at for j in journeys)]
    return Period(period.start, min(firsts))


def _silences(store: Store, model: ProjectModel, span: Span) -> dict[str, list[Period]]:
    """The outages that the graph shows."""
    found: dict[str, list[Period]] = {station: [] for station in model.stations}
    records, downtime = store.graph.records(*span), store.graph.downtime(*span, model.stations)
    for band in bands_in(span, records, downtime, model):
        if band["kind"] == "outage":
            found[band["station"]].append(Period(band["start"], band["end"] or span.end))
    return {station: merged(periods) for station, periods in found.items()}
