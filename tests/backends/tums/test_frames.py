from binascii import crc_hqx

import pytest
from hypothesis import given
from hypothesis import strategies as st

from backends.tums import frames
from backends.tums.decoder import TumsDecoder
from backends.tums.frames import Acknowledgement, Call, Clock, Receipt, Report, Tu
from tests.backends.tums.bench import LARGEST

DECODER = TumsDecoder({}, [LARGEST])
VECTORS = [
    (Report(0x0102, 0x0304, ((0, 2), (7, 0x80))), "18 0201 0403 0002 0780", "Вход55"),
    (Report(1, 2, ((1, 1), (2, 0)), consecutive=True), "27 0100 0200 01 0100", "Вход0"),
    (Receipt(7, -3), "32 07 fd", None),
    (Clock(9, 0x1234, True), "44 09 3412 01", None),
    (Tu(7, 3, 0x1234), "94 07 03 3412", "Выход3"),
    (Acknowledgement(0x1234), "a2 3412", None),
    (Call(9), "b1 09", None),
]


@pytest.mark.parametrize(("message", "text", "name"), VECTORS)
def test_each_frame_against_its_bytes(message, text, name):
    body = bytes.fromhex(text)
    frame = body + crc_hqx(b"\x10\x03" + body, 0xFFFF).to_bytes(2, "little")
    assert frames.encode(message, 0x0310) == frame
    assert frames.decode(frame, 0x0310) == message
    assert frames.decode(frame, 0x0320) is None
    (part,) = DECODER.explain(frame)
    assert (part.station, part.damage) == ("a", None)
    assert sum(field.size for field in part.fields) == len(frame)
    assert name is None or any(name in field.notes for field in part.fields)
    assert DECODER.split(frame * 2) == [frame, frame]


@given(st.binary(max_size=40))
def test_any_bytes_are_explained_and_none_is_lost_by_the_cutter(noise):
    assert DECODER.explain(noise)[0].kind in DECODER.kinds
    cutter = frames.Cutter(0x0310)
    assert b"".join(cutter(noise, 0) + cutter(b"", 1)) == noise


def test_the_cutter_finds_a_frame_behind_half_of_another():
    frame, cutter = frames.encode(Tu(7, 3, 0x1234), 0x0310), frames.Cutter(0x0310)
    pieces = [piece for byte in frame[:3] + frame * 2 for piece in cutter(bytes([byte]), 0)]
    assert pieces[-2:] == [frame, frame] and b"".join(pieces[:-2]) == frame[:3]
