import asyncio
import math
from typing import Annotated

from fastapi import APIRouter, Query, Request
from starlette.responses import Response

from app.control.refusals import Invalid
from app.exchange.bundles import zip_chunks
from app.live.archive.protocols import hours
from app.live.frames import Json
from app.railway.phrases import phrase
from app.storage.space import usage
from app.web.auth import SignedIn
from app.web.downloads import download, is_simulated, marked
from app.web.forwarding.archive import archived_until
from app.web.journals.protocol import Protocol
from app.web.journals.query import Word, Worded, interval
from app.web.present import Present
from app.web.services import Past, System

router = APIRouter(tags=["storage"])

MAX_HOURS = 31 * 24


@router.get("/storage")
async def storage_status(system: System, present: Present) -> Json:
    """Sizes in bytes, the span kept, the limits and the last purge."""
    store, chores = system.store, system.housekeeping
    sizes, span = await asyncio.to_thread(lambda: (usage(store.db), store.archive.span()))
    purge = chores.last_purge
    return {
        "bytes": {key: getattr(sizes, key) for key in ("used", "archive", "files", "disk_free")},
        "archive": span and {"from": present.time(span.start), "to": present.time(span.end)},
        "journal": {
            "entries": sizes.entries,
            "from": sizes.first_entry and present.time(sizes.first_entry),
        },
        "versions": sizes.versions,
        "limits": chores.limits._asdict(),
        "purge": purge
        and {
            "at": present.time(purge.at),
            "blocks": purge.blocks,
            "entries": purge.entries,
            "versions": purge.versions,
            "freed": purge.freed,
            "cut_at": purge.cut_at and present.time(purge.cut_at),
            "too_large": purge.too_large,
        },
        "purge_problem": chores.problem,
        "protocols": chores.protocols and {"problem": chores.protocols.problem},
    }


@router.get("/archive/written")
async def write_out(system: System, present: Present) -> Json:
    """Writes out what is held in memory, for a reader that goes to the database itself."""
    until = await system.archived_until(system.clock().wall)
    return {"until": present.time(math.floor(until * 1000) / 1000)}


@router.get("/protocols")
async def hourly_protocols(
    request: Request,
    session: SignedIn,
    system: System,
    replay: Past,
    words: Worded,
    start: Annotated[Word, Query(alias="from")] = "",
    end: Annotated[Word, Query(alias="to")] = "",
) -> Response:
    """A text file for each hour that the interval touches; several come as one ZIP."""
    first, last = interval(start, end, system.zone)
    last = await archived_until(request, session, system, last or system.clock().wall)
    first = first or last - 1
    if not 0 < last - first <= MAX_HOURS * 3600:
        text = phrase("Choose from 1 to {hours} hours that have begun.", hours=MAX_HOURS)
        raise Invalid("bad_range", text)
    stations = system.situation.visible_to(session.user)
    protocol = Protocol(replay, system.store.journal, stations, words)
    files = [
        (name, words.time(until), protocol.chunks(since, until))
        for name, since, until in hours(first, last, system.zone)
    ]
    name, _, chunks = files[0]
    stem = marked(name.removesuffix(".txt"), await is_simulated(system, stations, first, last))
    if len(files) == 1:
        return download(f"{stem}.txt", "text/plain; charset=utf-8", chunks)
    return download(f"{stem}.zip", "application/zip", zip_chunks(files))
