"""ТУМС frames as the protocol monitor and `trakt-arm decode` see them."""

from collections.abc import Iterator, Mapping, Sequence
from types import MappingProxyType
from typing import Any

from app.railway.packets import Decoder, Field, Part
from app.railway.phrases import N_, Phrase, phrase
from app.railway.project import Station
from backends.common.options import DEFAULT_STATUSES
from backends.tums import frames
from backends.tums.frames import Acknowledgement, Call, Clock, Kind, Message, Receipt, Report, Tu
from backends.tums.image import DECODER
from backends.tums.options import TumsOptions

_Entry = tuple[int, Phrase, object, tuple[Phrase | str, ...]]
_STAND_INS: Mapping[str, Any] = {"ports": ["none"], "listen": [], "gateways": []}


class TumsDecoder(Decoder):
    kinds = MappingProxyType(
        {
            "changes": N_("Changed TS"),
            "refresh": N_("TS refresh"),
            "receipt": N_("Receipt for a TU"),
            "clock": N_("Station's clock"),
            "tu": N_("TU"),
            "acknowledgement": N_("Receipt for a TS"),
            "call": N_("Call to the station"),
            "noise": N_("Not a frame"),
        }
    )

    def __init__(self, options: Mapping[str, Any], stations: Sequence[Station]) -> None:
        TumsOptions.model_validate({**options, **_STAND_INS})
        self._stations = stations

    def explain(self, data: bytes, *, fields: bool = True) -> list[Part]:
        if not frames.is_whole(data):
            return [Part("noise", damage=phrase("These bytes are not one whole frame."))]
        kind = Kind(data[0] >> 4).name.lower()
        for station in self._stations:
            if (message := frames.decode(data, station.address)) is not None:
                shown = self._fields(kind, message, station, data) if fields else ()
                return [Part(kind, station.id, tuple(shown))]
        return [Part(kind, damage=phrase("The checksum fits no station of this link."))]

    def split(self, data: bytes) -> list[bytes]:
        pieces, at = [], 0
        while at < len(data) and (size := frames.size_of(data[at])):
            pieces.append(data[at : at + size])
            at += size
        return pieces if at == len(data) else []

    def _fields(
        self, kind: str, message: Message, station: Station, data: bytes
    ) -> Iterator[Field]:
        entries: list[_Entry] = [
            (1, phrase("Kind and length"), f"0x{data[0]:02X}", (phrase(self.kinds[kind]),)),
            *_body(message, station),
            (2, phrase("CRC"), f"0x{int.from_bytes(data[-2:], 'little'):04X}", ()),
        ]
        at = 0
        for size, name, value, notes in entries:
            yield Field(at, size, name, str(value), notes)
            at += size


def _body(message: Message, station: Station) -> Iterator[_Entry]:
    identifier, clock = phrase("Identifier"), phrase("Station's clock")
    match message:
        case Report():
            yield 2, clock, message.stamp, ()
            yield 2, phrase("Digest of the whole picture"), f"0x{message.digest:04X}", ()
            for number, (place, value) in enumerate(message.pieces):
                if not (number and message.consecutive):
                    yield 1, phrase("Place in the picture"), place, ()
                yield _piece(place, value, station)
        case Receipt(tu, status):
            meaning = DEFAULT_STATUSES.get(status)
            yield 1, identifier, tu, ()
            yield 1, phrase("Outcome of the TU"), status, (phrase(meaning.text),) if meaning else ()
        case Clock(call, stamp, simulated):
            yield 1, identifier, call, ()
            yield 2, clock, stamp, ()
            yield 1, phrase("From the simulator"), int(simulated), ()
        case Tu(tu, output, expires):
            yield 1, identifier, tu, ()
            yield _output(output, station)
            yield 2, phrase("Valid until, on the station's clock"), expires, ()
        case Acknowledgement(stamp):
            yield 2, clock, stamp, ()
        case Call(call):
            yield 1, identifier, call, ()


def _piece(place: int, value: int, station: Station) -> _Entry:
    if place == DECODER:
        return _output(value, station)
    first = 8 * (place - DECODER - 1)
    rows = (row for row in station.ts if row.array == "main" and 0 <= row.bit - first < 8)
    on = (row for row in rows if (value >> row.bit - first & 1) != row.inverted)
    names = tuple(row.name or row.flashing for row in on)
    return 1, phrase("Byte {place} of the picture", place=place), f"{value:08b}", names


def _output(output: int, station: Station) -> _Entry:
    names = tuple(row.name for row in station.tu if row.code == output)
    return 1, phrase("Decoder output"), output, names
