import asyncio
from datetime import datetime

from fastapi import APIRouter
from starlette.responses import Response

from app.control.flights import CommandRecord
from app.control.refusals import Invalid
from app.live.archive.survey import Mark, Survey
from app.live.frames import Json
from app.monitoring.alarms import Alarm
from app.railway.phrases import phrase
from app.web.api.fields import AllViewed, Archived, Time
from app.web.auth import SignedIn
from app.web.downloads import download
from app.web.i18n import say
from app.web.present import Present
from app.web.report import incident_report
from app.web.services import Past, System

router = APIRouter(tags=["archive"])


@router.get("/replay/timeline")
async def replay_timeline(
    stations: AllViewed, interval: Archived, system: System, present: Present
) -> Json:
    """Commands, alarms and gaps. Where there are too many, `complete` is false."""

    def shown(mark: Mark) -> Json:
        at, record = mark
        fields: Json = {"kind": record.kind, "id": record.id, "at": present.time(at)}
        if isinstance(record, CommandRecord):
            fields |= {"text": record.name, "status": record.status, "user": record.user}
        elif isinstance(record, Alarm):
            fields |= {"text": say(record.text, present.language)}
        return fields | {"station": record.station or None}

    def timeline() -> Json:
        survey = Survey(system.store, stations, *interval)
        return {
            "from": present.time(survey.start),
            "to": present.time(survey.end),
            "complete": survey.complete,
            "marks": [shown(mark) for mark in survey.marks()],
            "gaps": [
                {"station": station, "from": present.time(start), "to": present.time(end)}
                for station, (start, end) in survey.gaps
            ],
        }

    return await asyncio.to_thread(timeline)


@router.get("/replay/report")
async def replay_report(
    stations: AllViewed,
    interval: Archived,
    session: SignedIn,
    replay: Past,
    system: System,
    present: Present,
    at: Time | None = None,
) -> Response:
    """An incident report, as one HTML file. Its plan is of `at`, by default the interval's end."""
    if not stations:
        raise Invalid("no_station", phrase("Name at least one station."))
    moment = at.timestamp() if at else interval.end
    text = await asyncio.to_thread(
        incident_report,
        system,
        replay,
        stations,
        interval=interval,
        at=moment,
        author=session.user.name,
        language=present.language,
    )
    name = f"incident-{datetime.fromtimestamp(moment, system.zone):%Y%m%d-%H%M%S}.html"
    return download(name, "text/html; charset=utf-8", [text.encode(errors="replace")])
