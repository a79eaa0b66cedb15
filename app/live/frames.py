"""A station's picture as JSON values: the socket's frames and the API's answers alike."""

from collections.abc import Mapping
from datetime import datetime, tzinfo
from functools import lru_cache
from typing import Any

from pydantic_core import to_json

from app.railway.kinds import ObjectState
from app.railway.picture import Change, Picture

Json = dict[str, Any]

_SECONDS_END = len("2000-01-01T00:00:00")
_FRACTIONS = [f".{ms:03}" for ms in range(1000)]


def encode(value: object) -> str:
    return to_json(value).decode()


def timestamp(at: float, zone: tzinfo) -> str:
    """Rounded as the archive rounds, so that a change's own time finds it there."""
    second, ms = divmod(round(at * 1000), 1000)
    time, offset = _whole_second(second, zone)
    return time + _FRACTIONS[ms] + offset


@lru_cache(maxsize=4)
def _whole_second(second: int, zone: tzinfo) -> tuple[str, str]:
    text = datetime.fromtimestamp(second, zone).isoformat()
    return text[:_SECONDS_END], text[_SECONDS_END:]


def state_of(picture: Picture, at: str) -> Json:
    table, impulses = picture.model.table, picture.impulses
    return {
        "station": picture.model.id,
        "at": at,
        "fresh": picture.fresh,
        "impulses": table.named(impulses.on) if impulses else None,
        "unknown": table.named(~impulses.known & (1 << len(table.names)) - 1) if impulses else [],
        "objects": objects_of(picture.states),
    }


def change_of(station: str, change: Change, at: str) -> Json:
    return {
        "type": "change",
        "station": station,
        "at": at,
        "on": change.on,
        "off": change.off,
        "objects": objects_of(change.objects),
    }


def objects_of(states: Mapping[str, ObjectState]) -> Json:
    return {key: {"state": state, "flags": flags} for key, (state, flags) in states.items()}
