"""The 16-bit checksum, which the protocol's description leaves unnamed."""

from collections.abc import Callable
from dataclasses import dataclass

import crcmod
import crcmod.predefined

from app.railway.phrases import phrase

DEFAULT_CRC = "crc-ccitt-false"


@dataclass(frozen=True, slots=True)
class CrcParameters:
    """The arguments of `crcmod.mkCrcFun`. `poly` may leave out its top bit, as in 0x1021."""

    poly: int
    init: int = 0xFFFF
    """The CRC of no bytes, so `xor_out` is already applied to it."""
    reverse: bool = False
    xor_out: int = 0


def crc_function(crc: str | CrcParameters) -> Callable[[bytes], int]:
    if isinstance(crc, str):
        try:
            size = crcmod.predefined.Crc(crc).digest_size
        except KeyError:
            raise ValueError(phrase("crcmod knows no CRC named {crc}", crc=repr(crc))) from None
        if size != 2:
            raise ValueError(
                phrase(
                    "{crc} has {size} bits, and a message has room for 16",
                    crc=repr(crc),
                    size=size * 8,
                )
            )
        return crcmod.predefined.mkCrcFun(crc)
    if not (0 < crc.poly <= 0x1FFFF and 0 <= crc.init <= 0xFFFF and 0 <= crc.xor_out <= 0xFFFF):
        raise ValueError(
            phrase("poly, init and xor_out must fit a 16-bit CRC, and poly cannot be 0")
        )
    return crcmod.mkCrcFun(crc.poly | 0x10000, crc.init, crc.reverse, crc.xor_out)
