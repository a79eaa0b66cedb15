"""The gateway protocol as the protocol monitor and `trakt-arm decode` see it."""

from collections.abc import Mapping, Sequence
from typing import Any, ClassVar

from app.railway.packets import Decoder, Part
from app.railway.phrases import phrase
from app.railway.project import Station
from backends.common.options import MessageOptions
from backends.wire import GATEWAY_ADDRESSES
from backends.wire.crc_search import BYTE_ORDERS
from backends.wire.dissector import KINDS, Dissector, frames, is_whole
from backends.wire.layouts import Names


class MessageDecoder(Decoder):
    kinds = KINDS
    options_type: ClassVar[type[MessageOptions]]
    stand_ins: ClassVar[Mapping[str, Any]]
    """The options that a link cannot do without, and that reading its bytes has no use for."""

    def __init__(self, options: Mapping[str, Any], stations: Sequence[Station]) -> None:
        link = self.options_type.model_validate({**options, **self.stand_ins})
        parties = {
            GATEWAY_ADDRESSES[0]: phrase("Main gateway"),
            GATEWAY_ADDRESSES[1]: phrase("Reserve gateway"),
            link.dispatcher_address: phrase("Dispatcher"),
            link.address: phrase("Server"),
        }
        self._stations = {station.address: station for station in stations}
        self._dissector = Dissector(
            Names(self._stations, parties, lambda code: link.status(code).text),
            byte_order=link.byte_order,
            bit_order=link.bit_order,
            crc=link.crc,
            crc_byte_order=link.crc_byte_order,
        )

    def explain(self, data: bytes, *, fields: bool = True) -> list[Part]:
        return self._dissector.explain(data, fields=fields)

    def split(self, data: bytes) -> list[bytes]:
        for order in BYTE_ORDERS:
            pieces = list(frames(data, order))
            if all(is_whole(piece, order) for piece in pieces):
                return pieces
        return []
