"""The event loops that a link must work on."""

import asyncio
import sys


class LoopWithoutReaders(asyncio.SelectorEventLoop):
    """Like the default loop on Windows."""

    def add_reader(self, *_):
        raise NotImplementedError


LOOPS = {"asyncio": asyncio.new_event_loop, "polling": LoopWithoutReaders}
if sys.platform != "win32":
    import uvloop

    LOOPS["uvloop"] = uvloop.new_event_loop
