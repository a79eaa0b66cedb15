"""Gathers an interval from the archive and the journal, and fills the report's template."""

from collections.abc import Sequence
from datetime import datetime
from functools import cache
from itertools import islice
from typing import NamedTuple

from markupsafe import Markup

from app.live.archive.history import Gap, History, Toggle
from app.live.archive.replay import Replay
from app.live.archive.survey import MOST_RECORDS, Survey
from app.live.system import LiveSystem
from app.railway.phrases import N_
from app.resources import STATIC
from app.web.drawing import bearable_overview, station_board, station_plan
from app.web.i18n import say
from app.web.report.still import still
from app.web.templating import environment

MOST_CHANGES = 3000
_LEAST_CHANGES = 100
_STYLES = ("palette", "plan", "board", "archive", "report")
_STAGES = {
    "awaiting_approval": N_("awaiting approval"),
    "preparing": N_("preliminary sent"),
    "unknown": N_("outcome unknown"),
    "raised": N_("alarm raised"),
    "returned": N_("back to normal"),
    "acknowledged": N_("alarm acknowledged"),
    "shelved": N_("alarm shelved"),
    "unshelved": N_("alarm unshelved"),
}
"""Every other status is its own wording."""


class Changes(NamedTuple):
    station: str
    events: list[Toggle | Gap]
    complete: bool


def incident_report(
    system: LiveSystem,
    replay: Replay,
    stations: Sequence[str],
    *,
    interval: tuple[float, float],
    at: float,
    author: str,
    language: str,
) -> str:
    """With the plan as it was `at`. It blocks, so the event loop calls it in a thread."""
    survey = Survey(system.store, stations, *interval)
    version = replay.version_at(stations, at)
    model = replay.model(version)
    pictures = {s: replay.picture_at(s, at) for s in stations if s in model.stations}
    if len(stations) == 1:
        drawn = model.stations[stations[0]]
        drawings = [station_plan(drawn, language), station_board(drawn, language)]
    else:
        drawings = [bearable_overview(model, language, pictures)]
    states = {station: picture.states for station, picture in pictures.items()}
    names = {station: system.model.stations[station].station.name for station in stations}
    template = environment(language).get_template("maintainer/report.html")
    return template.render(
        styles=_styles(),
        project=system.model.project,
        names=names,
        author=author,
        made=system.clock().wall,
        simulated=system.simulator is not None
        or any(system.core.stations[s].simulated for s in stations)
        or replay.archive.any_simulated(stations, min(survey.start, at), max(survey.end, at)),
        at=at,
        version=version,
        unheard=[names[s] for s in stations if s not in pictures or not pictures[s].fresh],
        drawings=[still(drawing, states) for drawing in drawings if drawing],
        survey=survey,
        asked_end=interval[1],
        most_records=MOST_RECORDS,
        changes=[_changes(replay, station, survey, len(stations)) for station in stations],
        stage_words=_STAGES,
        say=lambda text: say(text, language),
        local=lambda time: datetime.fromtimestamp(round(time, 3), system.zone),
    )


def _changes(replay: Replay, station: str, survey: Survey, among: int) -> Changes:
    most = max(MOST_CHANGES // among, _LEAST_CHANGES)
    events = list(islice(History(replay, station, survey.start, survey.end).read(), most + 1))
    return Changes(station, events[:most], len(events) <= most)


@cache
def _styles() -> Markup:
    return Markup("".join((STATIC / "css" / f"{name}.css").read_text("utf-8") for name in _STYLES))
