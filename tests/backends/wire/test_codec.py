import binascii
import struct

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from app.railway.impulses import Bits
from backends.wire import (
    INPUT_MODULES,
    OUTPUT_MODULES,
    AnalogChannel,
    Cause,
    ChannelStatus,
    Codec,
    Composite,
    CrcParameters,
    Diagnostics,
    DigitalChannels,
    ExtraTs,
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

CODEC = Codec()
HEADER = Header(0x0200, 0x0310, 7, 1)
TS = Ts(HEADER, Bits(1, 16))


def framed(kind, data, sender=0x0310):
    """A sound frame around any data, made without the codec."""
    body = struct.pack("<HHHHIBB", len(data) + 16, kind, 0x0200, sender, 7, 1, 0) + data
    return body + struct.pack("<H", binascii.crc_hqx(body, 0xFFFF))


seeded = settings(derandomize=True, database=None, deadline=None, max_examples=150)
u8, u16, u32 = (st.integers(0, 2**bits - 1) for bits in (8, 16, 32))
headers = st.builds(Header, u16, st.integers(0, 0x03FF), u32, u8, u8)
gateway_headers = st.builds(Header, u16, st.sampled_from([0x0400, 0x0401]), u32, u8, u8)
payloads = st.binary(min_size=2, max_size=240)
arrays = payloads.map(lambda data: Bits(int.from_bytes(data), len(data) * 8))
orders = st.sampled_from(["little", "big"])
codecs = st.builds(
    Codec,
    byte_order=orders,
    bit_order=st.sampled_from(["lsb", "msb"]),
    crc=st.sampled_from(["crc-ccitt-false", "modbus", CrcParameters(0x1021, 0x1D0F)]),
    crc_byte_order=orders,
)


@st.composite
def kp_statuses(draw):
    healthy, enabled, can_a, can_b = (Module(draw(u8)) for _ in range(4))
    sizes = {OUTPUT_MODULES: 1, INPUT_MODULES: draw(st.integers(0, 8))}
    uso = {
        module: draw(st.binary(min_size=size, max_size=size))
        for group, size in sizes.items()
        for module in group & healthy & enabled
    }
    return KpStatus(draw(headers), healthy, enabled, can_a, can_b, uso)


plain = st.one_of(
    *(st.builds(array, headers, arrays) for array in (Ts, Flashing, ExtraTs)),
    *(st.builds(opaque, headers, payloads) for opaque in (Diagnostics, AnalogChannel)),
    st.builds(Tu, headers, u32),
    st.builds(TuReaction, headers, st.integers(-(2**31), 2**31 - 1), u32, u8, u32),
    st.builds(ChannelStatus, gateway_headers, st.lists(u16, max_size=120).map(tuple)),
    st.builds(DigitalChannels, headers, u8, u8, u8, u8),
    st.builds(Unknown, headers, payloads, st.integers(0x0600, 0xFFFF)),
    kp_statuses(),
)
messages = plain | st.builds(Composite, headers, st.lists(plain, max_size=5).map(tuple))
noise = st.binary(max_size=300)
sound_frames = st.builds(
    framed,
    st.sampled_from(MessageType),
    noise | st.builds(lambda size, rest: bytes([size, 0x41]) + rest, st.integers(0, 20), noise),
    st.sampled_from([0x0310, 0x0400]),
)
sound_composites = st.lists(sound_frames | noise, max_size=5).map(
    lambda parts: framed(MessageType.COMPOSITE, b"".join(parts))
)


@seeded
@given(codecs, messages)
def test_every_message_comes_back(codec, message):
    assert codec.decode(codec.encode(message)) == message


@settings(seeded, max_examples=500)
@given(noise | sound_frames | sound_composites)
def test_any_bytes_parse_or_raise_the_one_error(data):
    try:
        message = CODEC.decode(data)
    except ProtocolError as error:
        assert isinstance(error.cause, Cause)
    else:
        assert CODEC.decode(CODEC.encode(message)) == message


@seeded
@given(messages, st.integers(min_value=0))
def test_any_flipped_bit_is_noticed(message, place):
    frame = bytearray(CODEC.encode(message))
    frame[place // 8 % len(frame)] ^= 1 << place % 8
    with pytest.raises(ProtocolError):
        CODEC.decode(bytes(frame))


def test_options_change_the_bytes():
    codec = Codec(byte_order="big", bit_order="msb", crc="xmodem", crc_byte_order="big")
    body = bytes.fromhex("0012 0501 0200 0310 00000007 01 00 8000")
    assert codec.encode(TS) == body + binascii.crc_hqx(body, 0).to_bytes(2, "big")


@pytest.mark.parametrize("poly", [0x1021, 0x11021])
def test_crc_by_parameters(poly):
    assert Codec(crc=CrcParameters(poly)).encode(TS) == framed(MessageType.TS, b"\1\0")


def test_bytes_beyond_a_type_are_ignored():
    assert CODEC.decode(framed(MessageType.TS, b"\xff" * 250)).bits == Bits(2**1920 - 1, 1920)
    assert CODEC.decode(framed(MessageType.TU, bytes(4) + b"\5" + bytes(40))) == Tu(HEADER, 5)


def test_an_array_is_padded_to_whole_bytes():
    assert CODEC.decode(CODEC.encode(Ts(HEADER, Bits(1, 3)))).bits == Bits(1, 16)
    assert CODEC.decode(CODEC.encode(Ts(HEADER, Bits(1, 17)))).bits == Bits(1, 24)


def test_a_status_of_other_equipment_stays_bytes():
    assert CODEC.decode(framed(0x0504, b"\3\x42\0")) == Unknown(HEADER, b"\3\x42\0", 0x0504)


def test_one_working_input_module_has_all_the_uso():
    status = CODEC.decode(framed(0x0504, bytes.fromhex("0841 80c0 c0c0 ff7f eeee")))
    assert status.uso == {Module.INPUT_RESERVE: b"\xff\x7f"}


@pytest.mark.parametrize(
    ("inner", "cause"),
    [
        (framed(MessageType.TS, b"\1"), Cause.LENGTH),
        (framed(MessageType.REACTION, bytes(19)), Cause.LENGTH),
        (framed(MessageType.COMPOSITE, b""), Cause.CONTENT),
        (framed(MessageType.KP_STATUS, bytes.fromhex("0941 0000 0000")), Cause.CONTENT),
        (framed(MessageType.KP_STATUS, bytes.fromhex("0641 0101 0101")), Cause.CONTENT),
        (framed(MessageType.KP_STATUS, bytes.fromhex("0741 c0c0 c0c0 ff")), Cause.CONTENT),
    ],
)
def test_a_bad_inner_message_costs_only_itself(inner, cause):
    composite = CODEC.decode(CODEC.compose(HEADER, [inner, CODEC.encode(TS)]))
    assert composite.messages == (TS,)
    assert [error.cause for error in composite.rejected] == [cause]


@pytest.mark.parametrize("length", [b"\0\0", b"\x0f\0", b"\xff\0"])
def test_a_bad_inner_length_costs_the_rest(length):
    good = CODEC.encode(TS)
    composite = CODEC.decode(CODEC.compose(HEADER, [good, length + good[2:], good]))
    assert composite.messages == (TS,)
    assert [error.cause for error in composite.rejected] == [Cause.LENGTH]


@pytest.mark.parametrize(
    "message",
    [
        Ts(HEADER, Bits(0, 1921)),
        Ts(HEADER, Bits(4, 2)),
        Tu(HEADER, -1),
        Tu(HEADER._replace(id=256), 1),
        Composite(HEADER, (TS,) * 227),
        Composite(HEADER, (Composite(HEADER),)),
        KpStatus(HEADER, *[Module.OUTPUT_LOW_MAIN] * 4, uso={}),
    ],
)
def test_what_the_wire_cannot_hold_is_refused(message):
    with pytest.raises(ValueError):
        CODEC.encode(message)
