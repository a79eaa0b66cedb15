"""Reading up to the present an archive that another server writes."""

import asyncio
import json
from collections.abc import Iterable
from datetime import datetime

from fastapi import Request

from app.live.duty import Part
from app.live.system import UNWRITTEN, LiveSystem
from app.web.auth import Session
from app.web.forwarding.passing import Errand, headers_of, keepers_of, zones_behind
from app.web.forwarding.rules import API

WRITE_WITHIN = 1.5
_WRITTEN = f"{API}/archive/written".encode()


async def archived_until(
    request: Request, session: Session, system: LiveSystem, wanted: float
) -> float:
    """`wanted`, cut off where the archive ends, so that what is not yet written is no gap."""
    if system.duty.leads:
        return await system.archived_until(wanted)
    if wanted < system.clock().wall - UNWRITTEN:
        return wanted
    return min(wanted, await have_written(request, session, system, _zones(request, system)))


async def have_written(
    request: Request, session: Session, system: LiveSystem, zones: Iterable[str]
) -> float:
    """Has the keepers write out all that they hold, and gives the time up to which they have."""
    keepers, headers = keepers_of(request.app), headers_of(request, session.arrived)
    settled = system.clock().wall - UNWRITTEN

    async def ask(zone: str) -> float:
        errand = Errand(system.duty.keeper(zone), _WRITTEN, headers)
        answer = await keepers.read(errand, WRITE_WITHIN)
        if answer is None or answer.status_code != 200:
            return settled
        return datetime.fromisoformat(json.loads(bytes(answer.body))["until"]).timestamp()

    return min(await asyncio.gather(*map(ask, zones)), default=settled)


def _zones(request: Request, system: LiveSystem) -> Iterable[str]:
    """A zone that is down must not hold up the reading of another's stations."""
    named = request.path_params.get("station") or request.query_params.get("stations", "")
    stations = system.model.stations.keys() & named.split(",")
    if stations and system.duty.part is Part.VIEW:
        return set(map(system.model.project.zone_of, stations))
    return zones_behind(system)
