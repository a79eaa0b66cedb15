"""A station's whole state as bytes: the decoder, the inputs, the flashing flags, the extra TS."""

from itertools import accumulate
from math import ceil

from app.railway.impulses import Bits, ImpulseTable, Inputs
from app.railway.project import Station

DECODER = 0
"""The place of the byte that names the decoder output that is picked up; it is 0 at rest."""


class Layout:
    def __init__(self, station: Station) -> None:
        table = ImpulseTable(station.ts)
        self._bits = table.main_size, table.flashing_size, table.extra_size
        self._lengths = [ceil(bits / 8) for bits in self._bits]
        *self._starts, self.size = accumulate(self._lengths, initial=DECODER + 1)

    def pack(self, output: int, inputs: Inputs) -> bytes:
        arrays = zip(inputs, self._lengths, strict=True)
        return bytes([output]) + b"".join(b.value.to_bytes(n, "little") for b, n in arrays)

    def inputs(self, image: bytes) -> Inputs:
        arrays = zip(self._starts, self._bits, strict=True)
        whole = int.from_bytes(image, "little")
        return Inputs(*(Bits(whole >> 8 * at & (1 << bits) - 1, bits) for at, bits in arrays))
