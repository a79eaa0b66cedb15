"""The link's decoder, which can also find a link's options from a recording."""

from collections.abc import Mapping, Sequence
from types import MappingProxyType
from typing import Any

from app.railway.packets import Findings, Packet
from app.railway.project import Station
from backends.common.decoder import MessageDecoder
from backends.trakt.local_bus import LocalBusDecoder
from backends.trakt.options import TraktOptions
from backends.trakt.survey import survey


class TraktDecoder(MessageDecoder):
    options_type = TraktOptions
    stand_ins = MappingProxyType({"listen": ["localhost:1"], "gateways": ["localhost:2"]})

    def __init__(self, options: Mapping[str, Any], stations: Sequence[Station]) -> None:
        super().__init__(options, stations)
        self.bus = LocalBusDecoder(options, stations)

    def survey(self, packets: Sequence[Packet]) -> Findings:
        return survey(packets, self._stations)
