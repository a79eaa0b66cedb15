"""What comes down a wire: the codec, the serial framers, and each link's reader and decoder."""

import json
import struct
from collections import Counter
from contextlib import suppress
from dataclasses import replace
from functools import cache, partial
from itertools import count
from pathlib import Path

from app.link import Order, Reading
from app.plugins import find_backend
from app.railway.clock import Instant
from app.railway.impulses import ImpulseTable
from app.railway.project import LinkSettings
from backends.common.framer import Framer, unframed
from backends.common.ways import SerialWay
from backends.conformance.equipment import STATION, SimulatedEquipment
from backends.onboard import codec as onboard_codec
from backends.onboard.decoder import OnboardDecoder
from backends.tums import frames as tums
from backends.wire import Codec, Composite, ProtocolError
from backends.wire.crc import DEFAULT_CRC, crc_function
from backends.wire.header import HEADER_SIZE, OVERHEAD, MessageType
from tests.backends.mpc2.receipts import RECEIPTS
from tests.backends.onboard.packets import PACKET
from tests.fuzz.target import Target

# No address or port is ever opened.
_UDP = {"listen": ["127.0.0.1:1", "127.0.0.1:2"], "gateways": ["127.0.0.1:3", "127.0.0.1:4"]}
_LINE_SET = {"number": 7, "groups": [{"sub_channel": 4, "slot": 2, "count": 2}]}
OPTIONS = {
    "trakt": _UDP,
    "ebilock": _UDP | {"exchange_folder": "none"},
    "mpc2": {"ports": ["a", "b"]},
    "esa11": {"ts_ports": ["a", "b"], "tu_ports": ["c", "d"]},
    "neman": {"ports": ["a", "b"]},
    "tums": {"ports": ["a", "b"]},
    "neva": {"port": "a", "stations": {"a": _LINE_SET}},
}
_STATION = replace(STATION, ts=STATION.ts + RECEIPTS)
_START, _STEP = Instant(1.8e9, 0.0), 0.05
_ORDER = Order("a", 1, "ticket", 30.0)
_CRC = crc_function(DEFAULT_CRC)
_RECORD = struct.Struct("<BBH")
"""An input to a link is a run of these: the channel, the steps waited, the size; then the bytes."""


def sealed(frame):
    """With its length and checksums put right, which chance would never do."""
    if not OVERHEAD <= len(frame) < 1 << 16:
        return frame
    body = len(frame).to_bytes(2, "little") + frame[2:-2]
    if int.from_bytes(frame[2:4], "little") == MessageType.COMPOSITE:
        body, rest = body[:HEADER_SIZE], body[HEADER_SIZE:]
        while OVERHEAD <= (size := int.from_bytes(rest[:2], "little")) <= len(rest):
            body += rest[: size - 2] + _CRC(rest[: size - 2]).to_bytes(2, "little")
            rest = rest[size:]
        body += rest
    return body + _CRC(body).to_bytes(2, "little")


def _sealed_for_tums(frame):
    return frame[:-2] + tums.crc(b"\x10\x03" + frame[:-2]).to_bytes(2, "little")


def explain(decoder, data):
    assert b"".join(decoder.split(data)) in (b"", data)
    for part in decoder.explain(data):
        assert part.kind in decoder.kinds
        for field in part.fields:
            assert 0 <= field.offset <= field.offset + field.size <= len(data)
            assert field.name.say()


@cache
def decoder_of(backend):
    return find_backend(backend).decoder_type(OPTIONS[backend], [_STATION])


def wire(data):
    codec, message = Codec(), None
    for frame in (data, sealed(data)):
        explain(decoder_of("trakt"), frame)
        with suppress(ProtocolError):
            message = codec.decode(frame)
    for each in message.messages if isinstance(message, Composite) else filter(None, [message]):
        assert codec.decode(codec.encode(each)) == each
    return message is not None


def vectors():
    path = Path(__file__).parents[1] / "backends/wire/wire-vectors.json"
    for vector in json.loads(path.read_bytes()):
        with suppress(ProtocolError):
            Codec().decode(frame := bytes.fromhex(vector["hex"]))
            yield frame


def framers(data):
    """However a line's bytes are cut into reads, each comes out once and in order."""
    options, size = _options("mpc2"), data[0] + 1 if data else 1
    pieces = []
    for framer in (Framer(options, options.ways()[0], Counter()), tums.Cutter(STATION.address)):
        reads = [framer(data[at : at + size], 0.0) for at in range(0, len(data), size)]
        cut = [piece for read in (*reads, framer(b"", 0.45)) for piece in read]
        assert b"".join(cut) == data
        pieces += cut
    messages = [found for piece in pieces if (found := tums.decode(piece, STATION.address))]
    assert [tums.decode(tums.encode(message, 1), 1) for message in messages] == messages
    return bool(messages) or any(len(p) >= OVERHEAD and sealed(p) == p for p in pieces)


def streams():
    return (b"".join(data for *_, data in _records(_said(name))) for name in ("neman", "tums"))


def onboard(data):
    explain(OnboardDecoder({}, []), data)
    try:
        state, car = onboard_codec.decode(data)
    except (onboard_codec.WrongLength, onboard_codec.WrongId):
        return False
    assert onboard_codec.decode(onboard_codec.encode(state, car)) == (state, car)
    return True


class _Lines:
    def __init__(self, hear=lambda *_: None):
        self._hear = hear

    def is_open(self, _channel):
        return True

    is_free = is_open

    def transmit(self, channel, packet):
        self._hear(channel, packet)
        return True


@cache
def _options(backend):
    return find_backend(backend).options_type.model_validate(OPTIONS[backend])


def _reader(backend, lines):
    """The link's dialogue, and a function that gives it a channel's bytes as the link would."""
    options = _options(backend)
    dialogue = find_backend(backend).dialogue_type(options, [_STATION], Counter(), lines)
    ways = [way for way in options.ways() if way.hears]
    cut = [dialogue.framing(w) if isinstance(w, SerialWay) else unframed for w in ways]

    def read(channel, data, now):
        channel %= len(cut)
        packets = cut[channel](data, now.steady)
        return [event for packet in packets for event in dialogue.receive(channel, packet, now)]

    return dialogue, read


def _records(script):
    at = 0
    while at + _RECORD.size <= len(script):
        channel, steps, size = _RECORD.unpack_from(script, at)
        at += _RECORD.size + size
        yield channel, steps, script[at - size : at]


def link(backend, script):
    (dialogue, read), now, events = _reader(backend, _Lines()), _START, []
    seal = {"neva": bytes, "tums": _sealed_for_tums}.get(backend, sealed)
    ordered = False
    for channel, steps, data in _records(script):
        now, data = now.after(steps * _STEP), data if channel & 0x80 else seal(data)
        explain(decoder_of(backend), data)
        events += [*read(channel, data, now), *dialogue.tick(now)]
        if not ordered and any(isinstance(event, Reading) for event in events):
            ordered, _ = True, dialogue.send(_ORDER, now)
    dialogue.state(now), dialogue.diagnostics(now)
    for reading in (event for event in events if isinstance(event, Reading)):
        assert reading.station == STATION.id and reading.heard <= now.steady
        ImpulseTable(_STATION.ts).decode(reading.inputs)
    return ordered


@cache
def _said(backend):
    """What the simulator's equipment says until it has been heard, and for a while after a TU."""
    equipment = SimulatedEquipment(LinkSettings(backend, OPTIONS[backend]), _STATION)
    dialogue, read = _reader(backend, _Lines(lambda *sent: equipment.receive(*sent, now)))
    script, last, end = b"", 0, None
    for step in count():
        now = _START.after(step * _STEP)
        for channel, data in equipment.advance(now):
            script += _RECORD.pack(channel, step - last, len(data)) + data
            last = step
            if any(isinstance(e, Reading) for e in read(channel, data, now)) and not end:
                end, _ = step + 20, dialogue.send(_ORDER, now)
        dialogue.tick(now)
        if step == (end or 600):
            break
    return script


TARGETS = {
    "wire": Target(wire, vectors),
    "framers": Target(framers, streams),
    "onboard": Target(onboard, lambda: [PACKET]),
    **{name: Target(partial(link, name), lambda name=name: [_said(name)]) for name in OPTIONS},
}
