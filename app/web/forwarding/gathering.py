"""A list of the whole railway, asked of every zone at once. A zone that is silent is named."""

import asyncio
import json

from fastapi import Request
from starlette.responses import JSONResponse, Response

from app.live.duty import Part
from app.live.frames import Json
from app.live.system import LiveSystem
from app.web.auth import Session
from app.web.forwarding.merging import alarm_page, merged, stations
from app.web.forwarding.passing import (
    Errand,
    headers_of,
    keepers_of,
    no_keeper,
    target_of,
    zones_behind,
)
from app.web.forwarding.rules import API
from app.web.forwarding.zoning import asked_zone
from app.web.i18n import language_of
from app.web.present import ALARM_PAGE, Presenter

GATHER_WITHIN = 2.0
"""A screen drops what took 3 s, so a longer wait for one zone would hide the others."""
_TIMES_SLOWER = {"/forecast": 2, "/graph": 5, "/graph/executed": 5}


async def gather(request: Request, session: Session, system: LiveSystem) -> Response:
    route, zones = request.scope["path"].removeprefix(API), zones_behind(system)
    asked = asked_zone(request, system.model.project) if system.duty.part is Part.VIEW else None
    zones = zones if asked is None else (asked,)
    keepers, headers = keepers_of(request.app), headers_of(request, session.arrived)
    if len(zones) == 1 and route != "/stations":
        errand = Errand(system.duty.keeper(zones[0]), target_of(request), headers)
        return await keepers.stream(errand)
    cursor = request.query_params.get("cursor", "") if route == "/alarms" else ""
    start = int(cursor) if cursor.isdecimal() and len(cursor) < 10 else 0
    refusals: list[Response] = []

    async def read(zone: str, **query: object) -> Json | None:
        errand = Errand(system.duty.keeper(zone), target_of(request, **query), headers)
        answer = await keepers.read(errand, GATHER_WITHIN * _TIMES_SLOWER.get(route, 1))
        if answer and answer.status_code != 200:
            refusals.append(answer)
            return None
        return json.loads(bytes(answer.body)) if answer else None

    async def part_of(zone: str) -> Json | None:
        """Any zone's alarms may come before a later page of the whole, so all those are read."""
        part = await (read(zone, cursor=0) if start else read(zone))
        while part and start and part["next"] and len(part["items"]) < start + ALARM_PAGE:
            more = await read(zone, cursor=part["next"])
            part = more and more | {"items": part["items"] + more["items"]}
        return part

    answers = dict(zip(zones, await asyncio.gather(*map(part_of, zones)), strict=True))
    parts = [part for part in answers.values() if part]
    if route == "/stations":
        whole = stations(parts, session.user, system, Presenter(system, language_of(request)))
        if asked is not None:
            zone_of = system.model.project.zone_of
            whole["items"] = [item for item in whole["items"] if zone_of(item["id"]) == asked]
    elif parts:
        whole = alarm_page(parts, start) if route == "/alarms" else merged(parts, system)
    elif refusals:
        return min(refusals, key=lambda answer: answer.status_code)
    else:
        raise no_keeper()
    return JSONResponse(whole | {"missing_zones": [z for z in zones if not answers[z]]})
