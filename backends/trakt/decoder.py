"""The link's decoder, which can also find a link's options from a recording."""

from collections.abc import Sequence
from types import MappingProxyType

from app.railway.packets import Findings, Packet
from backends.common.decoder import MessageDecoder
from backends.trakt.options import TraktOptions
from backends.trakt.survey import survey


class TraktDecoder(MessageDecoder):
    options_type = TraktOptions
    stand_ins = MappingProxyType({"listen": ["localhost:1"], "gateways": ["localhost:2"]})

    def survey(self, packets: Sequence[Packet]) -> Findings:
        return survey(packets, self._stations)
