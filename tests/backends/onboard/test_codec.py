from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from app.railway.onboard import Car, CarKind, Doors, Position, TrainState
from backends.onboard.codec import WrongId, WrongLength, decode, encode
from backends.onboard.decoder import OnboardDecoder
from tests.backends.onboard.packets import PACKET, packet

HERE = Position(45.0, 22.5, 220)
STATE = TrainState(6123, 10, 1, 4, 1_700_000_000, 72, -5, HERE, lights=True)
CAR = Car(2, CarKind.HIGH_VOLTAGE, 21)
DECODER = OnboardDecoder({}, ())


@pytest.mark.parametrize(
    ("fields", "train", "car"),
    [
        ({}, {}, {}),
        ({"reporting": 0}, {"reporting_car": None}, {}),
        ({"count": 11}, {"car_count": 11}, {}),
        ({"time": "00000000"}, {"time": None}, {}),
        ({"time": "ffffffff"}, {"time": 2**32 - 1}, {}),
        ({"number": "ffff"}, {"number": 65535}, {}),
        ({"speed": 0}, {"speed": 0}, {}),
        ({"speed": 0xFE}, {"speed": 254}, {}),
        ({"speed": 0xFF}, {"speed": None}, {}),
        ({"outside": 0, "inside": 145}, {"outside_temperature": -60}, {"temperature": 85}),
        ({"outside": 60, "inside": 0xFF}, {"outside_temperature": 0}, {"temperature": None}),
        ({"longitude": "00000080"}, {"position": HERE._replace(longitude=-180)}, {}),
        ({"latitude": "000000e0"}, {"position": HERE._replace(latitude=-45)}, {}),
        ({"latitude": "01000000"}, {"position": HERE._replace(latitude=180 / 2**31)}, {}),
        ({"height": "18fc"}, {"position": HERE._replace(height=-1000)}, {}),
        ({"type": 7}, {"type": 7}, {}),
        ({"flags": 0x21}, {"emergency_stop": True}, {}),
        ({"flags": 0x22}, {"left": Doors(released=True)}, {}),
        ({"flags": 0x24}, {"right": Doors(released=True)}, {}),
        ({"flags": 0x28}, {"left": Doors(open=True)}, {}),
        ({"flags": 0x30}, {"right": Doors(open=True)}, {}),
        ({"flags": 0}, {"lights": False}, {}),
        ({"car": 4, "kind": 1}, {}, {"number": 4, "kind": CarKind.HEAD}),
        ({"kind": 3}, {}, {"kind": CarKind.TRAILER}),
        ({"car_flags": 1}, {}, {"valve_pulled": True}),
        ({"car_flags": 2}, {}, {"toilets_occupied": (True, False)}),
        ({"car_flags": 4}, {}, {"toilets_occupied": (False, True)}),
    ],
)
def test_every_field_both_ways(fields, train, car):
    values = replace(STATE, **train), replace(CAR, **car)
    assert decode(packet(**fields)) == values
    assert encode(*values) == packet(**fields)


def test_values_out_of_range_are_invalid_and_reserve_bits_are_ignored():
    assert decode(packet(height="17fc"))[0] == replace(STATE, position=None)
    assert decode(packet(latitude="01000040"))[0].position is None
    assert decode(packet(outside=146))[0].outside_temperature is None
    assert decode(packet(kind=4))[1].kind is None
    assert decode(packet(flags="e0ff", car_flags="f8ffff")) == (STATE, CAR)
    assert decode(encode(replace(STATE, position=None), CAR))[0].position is None


@pytest.mark.parametrize(
    ("data", "error"),
    [
        (b"", WrongLength),
        (PACKET[:29], WrongLength),
        (PACKET * 2, WrongLength),
        (bytes(30), WrongId),
    ],
)
def test_anything_else_is_refused_and_explained(data, error):
    with pytest.raises(error):
        decode(data)
    assert DECODER.explain(data)[0].damage


def test_the_decoder_names_each_field_at_its_place():
    (part,) = DECODER.explain(packet(speed=0xFF, flags=0x09, car_flags=1))
    told = {f.offset: (f.size, f.value, *map(str, f.notes)) for f in part.fields}
    assert told[7] == (2, "6123")
    assert told[9] == (1, "255", "not valid")
    assert told[15] == (4, "536870912", "45.000000°")
    assert told[22] == (1, "9", "Emergency stop", "left doors open")
    assert told[27] == (1, "1", "Valve pulled")
    (reply,) = DECODER.explain(b"\x03" + bytes(17))
    assert list(map(str, reply.fields[0].notes)) == ["system faulty", "critical fault"]
    assert DECODER.split(PACKET * 2) == [PACKET, PACKET]


@given(st.binary(max_size=40) | st.binary(min_size=29, max_size=29).map(b"\x01".__add__))
def test_the_decoder_takes_any_bytes(data):
    (part,) = DECODER.explain(data)
    assert part.damage or sum(field.size for field in part.fields) == len(data)
