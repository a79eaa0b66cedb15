"""The data of each message type, field by field, with the project's names where it has them."""

from collections.abc import Callable, Iterator, Mapping
from datetime import UTC, datetime
from typing import NamedTuple

from app.railway.impulses import set_bits
from app.railway.packets import Field
from app.railway.phrases import Phrase, phrase
from app.railway.project import Station
from app.railway.tables import Array, TsRow
from backends.wire.channels import ChannelStatus, DigitalChannels
from backends.wire.kp_status import KpStatus, Module
from backends.wire.messages import (
    AnalogChannel,
    BitArray,
    ExtraTs,
    Flashing,
    Message,
    Tu,
    TuReaction,
)
from backends.wire.scope import ScopeFrame, read_frame

Notes = tuple[Phrase | str, ...]

_BYTES_A_ROW = 4


class Names(NamedTuple):
    """What a link's project and options call the numbers on the wire."""

    stations: Mapping[int, Station]
    parties: Mapping[int, Phrase]
    """The addresses that are no KP's."""
    status: Callable[[int], str]

    def of(self, address: int) -> Notes:
        if station := self.stations.get(address):
            return (station.name,)
        return (self.parties[address],) if address in self.parties else ()

    def command(self, address: int, code: int) -> Notes:
        if address not in self.stations or not code:
            return ()
        named = tuple(row.name for row in self.stations[address].tu if row.code == code)
        return named or (phrase("not in the station's table"),)


def moment(time: int) -> Notes:
    return (f"{datetime.fromtimestamp(time, UTC):%Y-%m-%d %H:%M:%S} UTC",) if time else ()


def data_fields(message: Message, names: Names) -> Iterator[Field]:
    """Offsets count from the start of the data. Bytes with no known meaning get no field."""
    match message:
        case BitArray():
            yield from _inputs(message, names.stations.get(message.header.sender))
        case Tu(header, code):
            yield Field(4, 4, phrase("TU code"), _code(code), names.command(header.receiver, code))
        case TuReaction(header, status, code, command_id, time):
            yield Field(4, 4, phrase("TU code"), _code(code), names.command(header.sender, code))
            yield Field(11, 1, phrase("Identifier of the TU"), str(command_id))
            yield Field(12, 4, phrase("Time of the TU"), str(time), moment(time))
            meaning = Phrase("{answer}", {"answer": names.status(status)})
            yield Field(16, 4, phrase("Reaction status"), str(status), (meaning,))
        case ChannelStatus(_, elements):
            for place, element in enumerate(elements):
                address, joints = element & 0xFFF0, _numbers(element & 0xF)
                title = phrase("Working joints of KP {address}", address=f"{address:#06x}")
                if element:
                    yield Field(2 * place, 2, title, joints, names.of(address))
        case DigitalChannels(_, low, high, low_selector, high_selector):
            yield Field(0, 1, phrase("Node seen by the low controller"), f"{low:#04x}")
            yield Field(1, 1, phrase("Node seen by the high controller"), f"{high:#04x}")
            yield Field(4, 1, phrase("Low controller's selector"), str(low_selector))
            yield Field(5, 1, phrase("High controller's selector"), str(high_selector))
        case KpStatus():
            yield from _kp_status(message)
        case AnalogChannel(_, data) if frame := read_frame(data):
            yield from _scope(frame, names)


def _code(code: int) -> str:
    return f"{code} ({code:#x})"


def _numbers(mask: int, first: int = 0) -> str:
    return " ".join(str(first + bit) for bit in set_bits(mask)) or "—"


def _inputs(message: BitArray, station: Station | None) -> Iterator[Field]:
    array = Array.EXTRA if isinstance(message, ExtraTs) else Array.MAIN
    rows = {row.bit: row for row in station.ts if row.array is array} if station else {}
    flags = isinstance(message, Flashing)
    if flags:
        watched = (rows[bit].flashing for bit in sorted(rows) if rows[bit].flashing)
        rows = {flag: TsRow(flag, name) for flag, name in enumerate(watched)}
    value, size = message.bits.value, message.bits.size
    for first in range(0, size, 8 * _BYTES_A_ROW):
        count = min(8 * _BYTES_A_ROW, size - first)
        span = {"first": first, "last": first + count - 1}
        title = (
            phrase("Flags set in {first}–{last}", **span)
            if flags
            else phrase("Inputs set in {first}–{last}", **span)
        )
        here = (rows[bit] for bit in range(first, first + count) if bit in rows)
        on = tuple(r.name or r.flashing for r in here if value >> r.bit & 1 != r.inverted)
        numbers = _numbers(value >> first & (1 << count) - 1, first)
        yield Field(first // 8, count // 8, title, numbers, on)


def _scope(frame: ScopeFrame, names: Names) -> Iterator[Field]:
    yield Field(0, 4, phrase("The simulator's layout"), "OSC1")
    yield Field(4, 2, phrase("Sampled channel"), f"{frame.channel:#06x}", names.of(frame.channel))
    yield Field(6, 2, phrase("Samples a second"), str(frame.sample_rate))
    yield Field(8, 1, phrase("Number of tones"), str(len(frame.responses)))
    offset = 9
    for tone, frequency, samples in frame.responses:
        yield Field(offset, 1, phrase("Kind of tone"), str(tone.value))
        yield Field(offset + 1, 2, phrase("Frequency of the tone, Hz"), str(frequency))
        yield Field(offset + 3, 2, phrase("Samples that follow"), str(len(samples)))
        offset += 5 + len(samples)


def _kp_status(status: KpStatus) -> Iterator[Field]:
    size = 6 + sum(map(len, status.uso.values()))
    yield Field(0, 1, phrase("Length of the status"), str(size))
    yield Field(1, 1, phrase("Layout of the status"), "0x41")
    masks = (
        (phrase("Healthy modules"), status.healthy),
        (phrase("Enabled modules"), status.enabled),
        (phrase("Modules on CAN-A"), status.can_a),
        (phrase("Modules on CAN-B"), status.can_b),
    )
    for offset, (title, mask) in enumerate(masks, 2):
        missing = tuple(phrase("except {module}", module=m.label) for m in Module if m not in mask)
        yield Field(offset, 1, title, f"{mask.value:08b}", missing)
    offset = 6
    for module, boards in status.uso.items():
        title = phrase("Healthy USO: {module}", module=module.label)
        if boards:
            yield Field(offset, len(boards), title, _numbers(int.from_bytes(boards, "little")))
        offset += len(boards)
