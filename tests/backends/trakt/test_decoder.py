import tomllib

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from app.railway.impulses import Bits
from app.railway.packets import Packet
from app.railway.project import Station
from app.railway.tables import TsRow, TuRow
from backends.trakt.decoder import TraktDecoder
from backends.wire import (
    AnalogChannel,
    ChannelStatus,
    Codec,
    Composite,
    CrcParameters,
    DigitalChannels,
    Flashing,
    Header,
    KpStatus,
    MessageType,
    Module,
    ProtocolError,
    Ts,
    Tu,
    TuReaction,
    Unknown,
)
from backends.wire.crc import crc_function
from backends.wire.crc_search import BYTE_ORDERS, NAMES, find_crc
from backends.wire.scope import Response, ScopeFrame, Tone, write_frame
from tests.backends.trakt.recorded import T, codec_for, exchange

ROWS = TsRow(0, "1.пк"), TsRow(1, "Н.С", "Н.ПС"), TsRow(2, "1П", inverted=True)
STATION = Station("v", "Станция В", "main", 0x0310, ROWS, (TuRow(7, "1.пу"),))
DECODER, CODEC = TraktDecoder({}, [STATION]), Codec()
KP, GATEWAY = Header(0x0200, 0x0310, T, 1), Header(0, 0x0400, T, 0)
INPUT = Module.INPUT_MAIN
SCOPE = write_frame(ScopeFrame(0x0310, 50, (Response(Tone.ACTIVE, 1025, b"abc"),)))


def told(field):
    return [note if isinstance(note, str) else note.say() for note in field.notes]


@pytest.mark.parametrize(
    ("message", "name", "raw", "value", "notes"),
    [
        (Ts(KP, Bits(0x101, 16)), "Inputs set in 0–15", "0101", "0 8", ["1.пк", "1П"]),
        (Ts(KP, Bits(1, 16)), "Sender", "1003", "0x0310", ["Станция В"]),
        (Flashing(KP, Bits(1, 16)), "Flags set in 0–15", "0100", "0", ["Н.ПС"]),
        (Tu(Header(0x0310, 0x0100, T, 1), 7), "TU code", "07000000", "7 (0x7)", ["1.пу"]),
        (TuReaction(KP, -3, 7), "Reaction status", "fdffffff", "-3", ["refused by conditions"]),
        (TuReaction(KP, 1, 7, 9), "Identifier of the TU", "09", "9", []),
        (
            TuReaction(KP, 1, 7, 9, 1),
            "Time of the TU",
            "01000000",
            "1",
            ["1970-01-01 00:00:01 UTC"],
        ),
        (ChannelStatus(GATEWAY, (0x315,)), "Working joints of KP 0x0310", "1503", "0 2", None),
        (AnalogChannel(GATEWAY, SCOPE), "Frequency of the tone, Hz", "0104", "1025", []),
        (DigitalChannels(KP, 1, 2, 3, 4), "High controller's selector", "04", "4", []),
        (KpStatus(KP, *[INPUT] * 4, {INPUT: b"\5"}), "Healthy USO: input main", "05", "0 2", []),
    ],
)
def test_a_field_stands_beside_its_bytes(message, name, raw, value, notes):
    data = CODEC.encode(Composite(GATEWAY, (message,)))
    _, part = DECODER.explain(data)
    (field,) = (field for field in part.fields if field.name.say() == name)
    assert (data[field.offset :][: field.size].hex(), field.value) == (raw, value)
    assert told(field) == (["Станция В"] if notes is None else notes)


def test_damage_is_placed_and_the_rest_still_read():
    good = CODEC.encode(Ts(KP, Bits(1, 16)))
    parts = DECODER.explain(CODEC.compose(GATEWAY, [good[:-1] + b"\0", good, good[:-1]]))
    assert [part.station for part in parts] == [None, "v", "v", "v"]
    assert [bool(part.damage) for part in parts] == [False, True, False, True]
    assert [(f.offset, f.size) for p in parts for f in p.fields if f.wrong] == [(30, 2), (50, 2)]


SEALED = st.builds(
    lambda data, kind: CODEC.encode(Unknown(KP, data, kind)),
    st.binary(max_size=40) | st.binary(max_size=12).map(lambda rest: b"\x08\x41" + rest),
    st.sampled_from(MessageType),
)
INNER = st.lists(SEALED | st.binary(max_size=20), max_size=3)


@settings(deadline=None, max_examples=200)
@given(st.binary(max_size=60) | SEALED | INNER.map(lambda inner: CODEC.compose(GATEWAY, inner)))
def test_every_byte_is_shown_once_and_damage_is_what_the_codec_rejects(data):
    parts = DECODER.explain(data)
    shown = [f.offset + n for part in parts for f in part.fields for n in range(f.size)]
    assert sorted(shown) == list(range(len(data)))
    try:
        sound = not getattr(CODEC.decode(data), "rejected", ())
    except ProtocolError:
        sound = False
    assert sound == (not any(part.damage for part in parts))
    assert [p.damage for p in DECODER.explain(data, fields=False)] == [p.damage for p in parts]


def messages(codec, sizes=(16, 24, 40)):
    return [codec.encode(Ts(KP, Bits(value, size))) for size in sizes for value in (1, 2)]


@pytest.mark.parametrize("order", BYTE_ORDERS)
def test_every_named_crc_is_found(order):
    assert {"modbus", "kermit", "xmodem", "crc-16-dnp"} < set(NAMES)
    for name in NAMES:
        assert find_crc(messages(Codec(crc=name, crc_byte_order=order))) == [(name, order, 6, 3)]


@settings(deadline=None, max_examples=10)
@given(st.integers(0, 0xFFFF), st.booleans(), st.integers(0, 0xFFFF), st.sampled_from(BYTE_ORDERS))
def test_any_start_and_xor_are_found_despite_damage(init, reverse, xor, order):
    crc = CrcParameters(0x1021, init, reverse, xor)
    sound = messages(Codec(crc=crc, crc_byte_order=order))
    (fit,) = find_crc([sound[0][:-3] + b"\x77" + sound[0][-2:], *sound])
    assert (fit.byte_order, fit.matches) == (order, 6)
    assert all(crc_function(fit.crc)(bytes(n)) == crc_function(crc)(bytes(n)) for n in range(99))


ODD = Codec(crc=CrcParameters(0x1021, 0x1234, False, 0x4321))


@pytest.mark.parametrize(
    ("found", "verdict"),
    [
        (messages(CODEC), "certain"),
        (messages(CODEC)[:1] * 9, "likely"),
        (messages(ODD), "certain"),
        (messages(ODD, [16]), "ambiguous"),
        (messages(ODD)[1:3], "not found"),
        (messages(Codec(crc=CrcParameters(0x1235))), "not found"),
    ],
)
def test_it_says_how_sure_it_is(found, verdict):
    notes = DECODER.survey([Packet(data) for data in found]).notes
    assert verdict in next(note for note in notes if note.startswith("CRC"))


@pytest.mark.parametrize("order", ["lsb", "msb"])
def test_the_project_gives_the_bit_order_away(order):
    findings = DECODER.survey(exchange(codec_for(bit_order=order)))
    assert tomllib.loads(findings.table)["bit_order"] == order
    assert "KP 0x0330 (not in the project): TS × 10; 40 inputs." in findings.notes
