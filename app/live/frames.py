"""A station's picture as JSON values: the socket's frames and the API's answers alike."""

import json
from collections.abc import Mapping
from datetime import datetime, tzinfo
from typing import Any

from app.railway.kinds import ObjectState
from app.railway.picture import Change, Picture

Json = dict[str, Any]

encode = json.JSONEncoder(ensure_ascii=False, separators=(",", ":"), check_circular=False).encode


def timestamp(at: float, zone: tzinfo) -> str:
    """Rounded as the archive rounds, so that a change's own time finds it there."""
    return datetime.fromtimestamp(round(at * 1000) / 1000, zone).isoformat(timespec="milliseconds")


def state_of(picture: Picture, at: str) -> Json:
    table, impulses = picture.model.table, picture.impulses
    return {
        "station": picture.model.id,
        "at": at,
        "fresh": picture.fresh,
        "impulses": table.named(impulses.on) if impulses else None,
        "unknown": sorted(picture.unknown, key=table.index.__getitem__),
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
