"""АСОУП messages 200, 201 and 202. Their format is known from teaching material only."""

import re
from datetime import datetime
from zoneinfo import ZoneInfo

from app.railway.model import ProjectModel
from app.railway.project import LineEnd
from app.traffic.feed import Notice
from app.traffic.trains import EventKind

CODES = {EventKind.DEPARTURE: 200, EventKind.ARRIVAL: 201, EventKind.PASS: 202}
# Both are our guesses: indications tell nothing of a train's index, or of what is off the section.
UNKNOWN_STATION = "000000"
UNKNOWN_SERIAL = "000"


def message(notice: Notice, model: ProjectModel) -> str | None:
    """None for a station with no ЕСР code."""

    def code(station: str) -> str:
        known = model.stations.get(station)
        return (known and known.station.esr) or UNKNOWN_STATION

    def beyond(node: str) -> str:
        far = model.far_ends.get(LineEnd(notice.station, node))
        return code(far.station) if far else UNKNOWN_STATION

    if code(notice.station) == UNKNOWN_STATION:
        return None
    sides = {
        EventKind.ARRIVAL: [notice.came_by],
        EventKind.DEPARTURE: [notice.leaves_by],
        EventKind.PASS: [notice.came_by, notice.leaves_by],
    }
    origin, destination = map(code, _ends(notice, model))
    fields = (
        CODES[notice.kind],
        code(notice.station),
        # A timetable's number is free text, and must not end a field or the message.
        re.sub(r"[^\w./-]", "_", notice.number),
        origin,
        UNKNOWN_SERIAL,
        destination,
        "+".join(map(beyond, sides[notice.kind])),
        f"{datetime.fromtimestamp(notice.at, ZoneInfo(model.project.timezone)):%d %m %H %M}",
    )
    return f"(: {' '.join(map(str, fields))} :)"


def _ends(notice: Notice, model: ProjectModel) -> tuple[str, str]:
    for service in model.project.timetable.services:
        if service.number == notice.number and notice.day and notice.day in service.days:
            return service.calls[0].station, service.calls[-1].station
    return "", ""
