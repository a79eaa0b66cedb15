import asyncio
from typing import Annotated

from fastapi import APIRouter, Query
from starlette.responses import Response

from app.control.refusals import NotFound
from app.live.archive.replay import Replay
from app.live.archive.traces import read_traces
from app.live.frames import Json, encode
from app.railway.model import StationModel
from app.railway.phrases import phrase
from app.storage.versions import UnknownVersion
from app.web.api.fields import Archived, Name, Viewed
from app.web.api.objects import state_words
from app.web.drawing.wording import object_title
from app.web.present import Present
from app.web.services import Past, System
from app.web.wiring import blocks_of, commands_of, roles_of

router = APIRouter(tags=["archive"])

MOST_TRACES = 32


@router.get("/stations/{station}/wiring")
async def station_wiring(
    model: Viewed, replay: Past, system: System, present: Present, version: int | None = None
) -> Response:
    """The TS table by block and terminal, and each object's impulses and commands."""
    number, language = system.version if version is None else version, present.language

    def wiring() -> Json:
        then = _station_in(replay, number, model.id)
        commands = commands_of(then, language)
        objects = {
            item.id: {
                "title": object_title(item, language),
                "words": state_words(item, language),
                "roles": list(roles_of(item, language)),
                "commands": commands.get(item.id, []),
            }
            for item in then.objects.values()
        }
        return {"version": number, "blocks": list(blocks_of(then.station.ts)), "objects": objects}

    text = await asyncio.to_thread(lambda: encode(wiring()))
    return Response(text, media_type="application/json")


@router.get("/stations/{station}/traces")
async def station_traces(
    model: Viewed,
    name: Annotated[list[Name], Query(max_length=MOST_TRACES)],
    interval: Archived,
    replay: Past,
    present: Present,
) -> Response:
    """Each impulse's value at `from` and its changes after. A value is null while not known."""

    def traces() -> Json:
        found, end, complete = read_traces(replay, model.id, name, *interval)
        return {
            "from": present.time(interval.start),
            "to": present.time(end),
            "complete": complete,
            "traces": {
                impulse: [{"at": present.time(at), "value": value} for at, value in edges]
                for impulse, edges in found.items()
            },
        }

    text = await asyncio.to_thread(lambda: encode(traces()))
    return Response(text, media_type="application/json")


def _station_in(replay: Replay, version: int, station: str) -> StationModel:
    try:
        return replay.model(version).stations[station]
    except (UnknownVersion, KeyError):
        text = phrase(
            "There is no project version {version} with the station {station}.",
            version=version,
            station=station,
        )
        raise NotFound("unknown_version", text) from None
