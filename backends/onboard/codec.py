"""The train's 30-byte packet and the 18-byte reply."""

from struct import Struct
from typing import NamedTuple

from app.railway.onboard import Car, CarKind, Doors, Position, TrainState

PERIOD = 0.05
"""Seconds between packets, each way."""
MESSAGE_ID = 1
TRAIN_TYPE = 10
LAYOUT = Struct("<BBBIHBBiihBBBBBBB2x")
REPLY_SIZE = 18
ALL_WELL = bytes(REPLY_SIZE)
"""The reply of a system with neither of its two fault bits set."""

_DEGREES = 180 / 2**31
_NO_SPEED = 0xFF
_LOWEST = -1000
_NO_HEIGHT = -0x8000
_ZERO_CELSIUS, _HOTTEST, _NO_TEMPERATURE = 60, 145, 0xFF
_KINDS = {1: CarKind.HEAD, 2: CarKind.HIGH_VOLTAGE, 3: CarKind.TRAILER}
_KIND_CODES: dict[CarKind | None, int] = {kind: code for code, kind in _KINDS.items()}


class WrongLength(ValueError):
    pass


class WrongId(ValueError):
    pass


class Raw(NamedTuple):
    """The packet's numbers, in the order of `LAYOUT`."""

    message_id: int
    reporting_car: int
    car_count: int
    time: int
    number: int
    speed: int
    outside_temperature: int
    longitude: int
    latitude: int
    height: int
    type: int
    flags: int
    reserve: int
    car: int
    car_kind: int
    car_temperature: int
    car_flags: int


def decode(data: bytes) -> tuple[TrainState, Car]:
    """Each packet describes the whole train and one of its cars."""
    if len(data) != LAYOUT.size:
        raise WrongLength
    raw = Raw(*LAYOUT.unpack(data))
    if raw.message_id != MESSAGE_ID:
        raise WrongId
    stop, left_released, right_released, left_open, right_open, lights = bits(raw.flags, 6)
    valve, *toilets = bits(raw.car_flags, 3)
    state = TrainState(
        number=raw.number,
        type=raw.type,
        reporting_car=raw.reporting_car or None,
        car_count=raw.car_count,
        time=raw.time or None,
        speed=None if raw.speed == _NO_SPEED else raw.speed,
        outside_temperature=_celsius(raw.outside_temperature),
        position=_position(raw),
        emergency_stop=stop,
        left=Doors(left_released, left_open),
        right=Doors(right_released, right_open),
        lights=lights,
    )
    kind, temperature = _KINDS.get(raw.car_kind), _celsius(raw.car_temperature)
    return state, Car(raw.car, kind, temperature, valve, tuple(toilets))


def encode(state: TrainState, car: Car) -> bytes:
    latitude, longitude, height = state.position or (0.0, 0.0, _NO_HEIGHT)
    doors = state.left.released, state.right.released, state.left.open, state.right.open
    raw = Raw(
        message_id=MESSAGE_ID,
        reporting_car=state.reporting_car or 0,
        car_count=state.car_count,
        time=state.time or 0,
        number=state.number,
        speed=_NO_SPEED if state.speed is None else state.speed,
        outside_temperature=_above_zero(state.outside_temperature),
        longitude=round(longitude / _DEGREES),
        latitude=round(latitude / _DEGREES),
        height=height,
        type=state.type,
        flags=_byte(state.emergency_stop, *doors, state.lights),
        reserve=1,
        car=car.number,
        car_kind=_KIND_CODES.get(car.kind, 0),
        car_temperature=_above_zero(car.temperature),
        car_flags=_byte(car.valve_pulled, *car.toilets_occupied),
    )
    return LAYOUT.pack(*raw)


def bits(byte: int, count: int) -> list[bool]:
    return [bool(byte >> place & 1) for place in range(count)]


def _byte(*flags: bool) -> int:
    return sum(flag << place for place, flag in enumerate(flags))


def _celsius(byte: int) -> int | None:
    return byte - _ZERO_CELSIUS if byte <= _HOTTEST else None


def _above_zero(celsius: int | None) -> int:
    return _NO_TEMPERATURE if celsius is None else celsius + _ZERO_CELSIUS


def _position(raw: Raw) -> Position | None:
    latitude = raw.latitude * _DEGREES
    if raw.height < _LOWEST or abs(latitude) > 90:
        return None
    return Position(latitude, raw.longitude * _DEGREES, raw.height)
