"""The protocol monitor: the links' raw packets, their explanation, and a capture of them."""

import asyncio
from collections.abc import Iterable
from datetime import datetime
from typing import Annotated

from fastapi import APIRouter, Depends, Query
from pydantic import StringConstraints
from starlette.responses import Response

from app.control.access import Role
from app.control.refusals import Forbidden, Invalid, Refusal
from app.control.situation import require_role
from app.exchange.captures.pcap import pcap_chunks
from app.live.frames import Json
from app.live.system import LiveSystem
from app.live.tap import CAPTURE_SECONDS, Tap, Tapped
from app.railway.packets import Decoder, Field, Part
from app.railway.phrases import Phrase, phrase
from app.web.api.fields import Body, Name
from app.web.auth import SignedIn
from app.web.downloads import download
from app.web.i18n import say
from app.web.present import Present, Presenter, listing
from app.web.services import System

router = APIRouter(tags=["monitor"])

_SHOWN_BYTES = 8192
"""Of one packet. Only a capture holds all of a longer one."""


async def _tap(session: SignedIn, system: System) -> Tap:
    require_role(session.user, "", Role.MAINTAINER, Role.ADMIN)
    if not all(map(session.user.covers, system.model.stations)):
        text = phrase("The protocol monitor shows all stations, and not all of them are yours.")
        raise Forbidden("not_your_station", text)
    return system.tap


OpenTap = Annotated[Tap, Depends(_tap)]


class Wanted(Body):
    after: Annotated[int, Query(ge=0, description="The `last` of the answer before")] = 0
    limit: Annotated[int, Query(ge=1, le=500)] = 200
    link: Name | None = None
    stream: Name | None = None
    station: Name | None = None
    kind: Name | None = None
    faulty: bool = False


class Sample(Body):
    link: Name
    hex: Annotated[
        str, StringConstraints(pattern="^([0-9a-fA-F]{2})*$", max_length=2 * _SHOWN_BYTES)
    ]


class NewCapture(Body):
    link: Name | None = None


@router.get("/monitor/packets")
async def recent_packets(
    tap: OpenTap, wanted: Annotated[Wanted, Query()], system: System, present: Present
) -> Json:
    """Newest first. The links are listened to from the first request until 5 s after the last."""
    _check_link(system, wanted.link)
    if wanted.station:
        system.situation.station(wanted.station)
    held, last = tap.watch(wanted.after), tap.count
    state = {"run": tap.run, "last": last, "capture": _capture(tap, system, present)}
    items, unread = await asyncio.to_thread(_rows, held, wanted, system, present)
    lost = max(last - wanted.after - len(held), 0) if wanted.after else 0
    return listing(items) | state | {"missed": unread + lost}


@router.post("/monitor/explain")
async def explain(_tap: OpenTap, sample: Sample, system: System, present: Present) -> Json:
    """Any bytes field by field, as that link would read them."""
    _check_link(system, sample.link)

    def explained() -> Json:
        decoder = _decoder(system, sample.link)
        parts = decoder.explain(bytes.fromhex(sample.hex)) if decoder else []
        return listing(
            _part(part, present) | {"fields": [_field(field, present) for field in part.fields]}
            for part in parts
        )

    return await asyncio.to_thread(explained)


@router.post("/monitor/capture", status_code=201)
async def start_capture(
    tap: OpenTap, body: NewCapture, session: SignedIn, system: System, present: Present
) -> Json | None:
    """It takes the place of the last capture."""
    _check_link(system, body.link)
    tap.start_capture(session.user.name, body.link)
    return _capture(tap, system, present)


@router.post("/monitor/capture/stop")
async def stop_capture(tap: OpenTap, system: System, present: Present) -> Json | None:
    tap.stop_capture()
    return _capture(tap, system, present)


@router.get("/monitor/capture")
async def download_capture(tap: OpenTap, system: System) -> Response:
    """The pcap file, as far as it has got."""
    if (capture := tap.capture()) is None:
        raise Refusal("no_capture", phrase("Nothing has been captured yet."))
    name = f"trakt-{datetime.fromtimestamp(capture.began.wall, system.zone):%Y%m%d-%H%M%S}.pcap"
    return download(name, "application/vnd.tcpdump.pcap", pcap_chunks(capture.packets.copy()))


def _check_link(system: LiveSystem, link: str | None) -> None:
    if link is not None and link not in system.links:
        raise Invalid("unknown_link", phrase("The project has no link {name}.", name=link))


def _decoder(system: LiveSystem, link: str) -> Decoder | None:
    project, decoder_type = system.model.project, system.links[link].decoder_type
    if decoder_type is None:
        return None
    return decoder_type(project.links[link].options, project.stations_on(link))


def _rows(
    held: list[Tapped], wanted: Wanted, system: LiveSystem, present: Presenter
) -> tuple[list[Json], int]:
    """The rows that are wanted, and how many packets were not looked at for lack of room."""
    decoders = {link: _decoder(system, link) for link in {tapped.link for tapped in held}}
    rows: list[Json] = []
    for done, (number, link, packet) in enumerate(held):
        if len(rows) == wanted.limit:
            return rows, len(held) - done
        if wanted.link not in (None, link) or wanted.stream not in (None, packet.stream):
            continue
        data, decoder = packet.data[:_SHOWN_BYTES], decoders[link]
        parts = decoder.explain(data, fields=False) if decoder else []
        faulty = bool(packet.dropped) or any(part.damage for part in parts)
        if (wanted.faulty and not faulty) or not _has(parts, wanted.station, wanted.kind):
            continue
        rows.append(
            {
                "number": number,
                "at": packet.at and present.time(packet.at),
                "link": link,
                "stream": packet.stream,
                "outgoing": packet.outgoing,
                "source": packet.source and str(packet.source),
                "destination": packet.destination and str(packet.destination),
                "size": len(packet.data),
                "hex": data.hex(),
                "dropped": packet.dropped,
                "parts": [_part(part, present) for part in parts],
            }
        )
    return rows, 0


def _has(parts: Iterable[Part], station: str | None, kind: str | None) -> bool:
    fitting = (station in (None, part.station) and kind in (None, part.kind) for part in parts)
    return not (station or kind) or any(fitting)


def _part(part: Part, present: Presenter) -> Json:
    damage = part.damage and say(part.damage, present.language)
    return {"kind": part.kind, "station": part.station, "envelope": part.envelope, "damage": damage}


def _field(field: Field, present: Presenter) -> Json:
    def said(text: Phrase | str) -> str:
        return text if isinstance(text, str) else say(text, present.language)

    return field._asdict() | {"name": said(field.name), "notes": list(map(said, field.notes))}


def _capture(tap: Tap, system: LiveSystem, present: Presenter) -> Json | None:
    if (capture := tap.capture()) is None:
        return None
    left = capture.began.steady + CAPTURE_SECONDS - system.clock().steady
    return {
        "user": capture.user,
        "link": capture.link,
        "at": present.time(capture.began.wall),
        "packets": len(capture.packets),
        "bytes": capture.size,
        "ended": capture.ended,
        "seconds_left": 0 if capture.ended else round(left),
    }
