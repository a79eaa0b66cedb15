"""The ТУМС dialogue on its sockets or serial ports."""

from typing import cast

from backends.common.link import ChannelLink
from backends.tums.decoder import TumsDecoder
from backends.tums.dialogue import TumsDialogue
from backends.tums.options import TumsOptions


class TumsLink(ChannelLink[TumsOptions]):
    options_type = TumsOptions
    decoder_type = TumsDecoder
    dialogue_type = TumsDialogue

    def unlock(self, station: str) -> bool:
        return cast(TumsDialogue, self.dialogue).unlock(self.clock())
