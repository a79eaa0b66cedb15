"""The feed as the protocol monitor and `trakt-arm decode` see it."""

from collections.abc import Iterable, Mapping, Sequence
from datetime import UTC, datetime
from typing import Any

from app.railway.onboard import CarKind
from app.railway.packets import Decoder, Field, Part
from app.railway.phrases import N_, Phrase, phrase
from app.railway.project import Station
from backends.onboard.codec import LAYOUT, MESSAGE_ID, REPLY_SIZE, Raw, bits, decode
from backends.onboard.options import OnboardOptions

# A link cannot do without these, and reading its bytes has no use for them.
_NOWHERE = {"listen": "localhost:1", "units": ["localhost:2"]}
_KINDS = {"train": N_("Train's report"), "reply": N_("Reply to the train")}
_CAR_KINDS = {
    CarKind.HEAD: phrase("head car"),
    CarKind.HIGH_VOLTAGE: phrase("high-voltage trailer"),
    CarKind.TRAILER: phrase("plain trailer"),
}
_TRAIN_FLAGS = (
    phrase("Emergency stop"),
    phrase("left doors released"),
    phrase("right doors released"),
    phrase("left doors open"),
    phrase("right doors open"),
    phrase("lights on"),
)
_CAR_FLAGS = phrase("Valve pulled"), phrase("toilet 1 occupied"), phrase("toilet 2 occupied")
_REPLY_FLAGS = phrase("system faulty"), phrase("critical fault")
_INVALID = phrase("not valid")
_SPARE = phrase("Spare bytes")
_ID = phrase("Message identifier")

_Notes = tuple[Phrase | str, ...]


class OnboardDecoder(Decoder):
    kinds = _KINDS

    def __init__(self, options: Mapping[str, Any], stations: Sequence[Station]) -> None:
        OnboardOptions.model_validate({**options, **_NOWHERE})

    def explain(self, data: bytes, *, fields: bool = True) -> list[Part]:
        if len(data) == REPLY_SIZE:
            return [Part("reply", fields=_reply(data) if fields else ())]
        if len(data) != LAYOUT.size:
            damage = phrase("A train's packet has 30 bytes, and this has {size}", size=len(data))
            return [Part("train", damage=damage)]
        if data[0] != MESSAGE_ID:
            wrong = (Field(0, 1, _ID, str(data[0]), wrong=True),) if fields else ()
            return [Part("train", None, wrong, phrase("The message identifier is not 1"))]
        return [Part("train", fields=_report(data) if fields else ())]

    def split(self, data: bytes) -> list[bytes]:
        pieces = [data[at : at + LAYOUT.size] for at in range(0, len(data), LAYOUT.size)]
        if all(len(piece) == LAYOUT.size and piece[0] == MESSAGE_ID for piece in pieces):
            return pieces
        return [data] if len(data) == REPLY_SIZE else []


def _reply(data: bytes) -> tuple[Field, ...]:
    state = Field(0, 1, phrase("Our system's state"), str(data[0]), _set(data[0], _REPLY_FLAGS))
    return state, Field(1, REPLY_SIZE - 1, _SPARE)


def _report(data: bytes) -> tuple[Field, ...]:
    raw, (state, car) = Raw(*LAYOUT.unpack(data)), decode(data)
    latitude, longitude, height = state.position or (None, None, None)
    time = datetime.fromtimestamp(state.time, UTC) if state.time else None
    rows: Iterable[tuple[int, Phrase, _Notes]] = (
        (1, _ID, ()),
        (1, phrase("Reporting car"), () if state.reporting_car else (phrase("not initialised"),)),
        (1, phrase("Number of cars"), ()),
        (4, phrase("Train's clock"), _valid(time, "{:%Y-%m-%d %H:%M:%S} UTC")),
        (2, phrase("Number of the train"), ()),
        (1, phrase("Speed, km/h"), (_INVALID,) if state.speed is None else ()),
        (1, phrase("Outside"), _valid(state.outside_temperature, "{} °C")),
        (4, phrase("Longitude"), _valid(longitude, "{:.6f}°")),
        (4, phrase("Latitude"), _valid(latitude, "{:.6f}°")),
        (2, phrase("Height, m"), (_INVALID,) if height is None else ()),
        (1, phrase("Type of train"), ()),
        (1, phrase("Train's state"), _set(raw.flags, _TRAIN_FLAGS)),
        (1, _SPARE, ()),
        (1, phrase("Car"), ()),
        (1, phrase("Type of car"), (_CAR_KINDS[car.kind] if car.kind else _INVALID,)),
        (1, phrase("Inside"), _valid(car.temperature, "{} °C")),
        (1, phrase("Car's state"), _set(raw.car_flags, _CAR_FLAGS)),
    )
    fields, offset = [], 0
    for (size, name, notes), value in zip(rows, raw, strict=True):
        fields.append(Field(offset, size, name, str(value), notes))
        offset += size
    return *fields, Field(offset, LAYOUT.size - offset, _SPARE)


def _valid(value: object, form: str) -> _Notes:
    return (_INVALID if value is None else form.format(value),)


def _set(byte: int, names: Sequence[Phrase]) -> _Notes:
    return tuple(name for name, on in zip(names, bits(byte, len(names)), strict=True) if on)
