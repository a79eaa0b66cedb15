"""TS comes in on one line of a set, and TU goes out on its other."""

from collections.abc import Sequence
from types import MappingProxyType

from app.link import Order
from app.railway.clock import Instant
from backends.common.counters import SERIAL_MEANINGS
from backends.common.decoder import MessageDecoder
from backends.common.link import ChannelLink
from backends.common.messages import UNREACHABLE, MessageDialogue
from backends.esa11.options import Esa11Options


class Esa11Dialogue(MessageDialogue[Esa11Options]):
    meanings = MessageDialogue.meanings | SERIAL_MEANINGS

    def choose(self, order: Order, now: Instant) -> Sequence[int] | str:
        """One set only: nothing says that two would take their copies as one command."""
        sets = self.receiver.streams.liveliest(now.steady)
        tu_lines = (len(self.options.ts_ports) + number for number in sets)
        return list(filter(self.lines.is_open, tu_lines))[:1] or UNREACHABLE


class Esa11Decoder(MessageDecoder):
    options_type = Esa11Options
    stand_ins = MappingProxyType({"ts_ports": ["ts"], "tu_ports": ["tu"]})


class Esa11Link(ChannelLink[Esa11Options]):
    options_type = Esa11Options
    decoder_type = Esa11Decoder
    dialogue_type = Esa11Dialogue
