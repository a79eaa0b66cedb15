"""A train's packet written out byte by byte, from the specification's table."""

PACKET = bytes.fromhex(
    "01 01 04"  # message 1, from car 1 of 4
    "00 f1 53 65"  # 1 700 000 000
    "eb 17"  # train 6123
    "48"  # 72 km/h
    "37"  # -5 °C outside
    "00 00 00 10"  # 22.5° east
    "00 00 00 20"  # 45° north
    "dc 00"  # 220 m
    "0a"  # type 10
    "20"  # lights on
    "01"
    "02 02 51 00"  # car 2, a high-voltage trailer, 21 °C
    "00 00"
)
OFFSETS = {
    "id": 0,
    "reporting": 1,
    "count": 2,
    "time": 3,
    "number": 7,
    "speed": 9,
    "outside": 10,
    "longitude": 11,
    "latitude": 15,
    "height": 19,
    "type": 21,
    "flags": 22,
    "car": 24,
    "kind": 25,
    "inside": 26,
    "car_flags": 27,
}


def packet(**fields):
    """`PACKET` with these fields replaced, each by a byte or by hex."""
    data = bytearray(PACKET)
    for name, value in fields.items():
        new = bytes.fromhex(value) if isinstance(value, str) else bytes([value])
        data[OFFSETS[name] : OFFSETS[name] + len(new)] = new
    return bytes(data)
