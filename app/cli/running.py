"""Running something on the event loop until it is told to stop."""

import asyncio
import signal
import sys
from collections.abc import Callable, Coroutine


def run(work: Coroutine[object, object, None]) -> None:
    if sys.platform == "win32":
        asyncio.run(work)
    else:
        import uvloop

        uvloop.run(work)


def on_stop_signal(callback: Callable[[], None]) -> None:
    """Ctrl+C and SIGTERM both end in an orderly stop, with everything written."""
    loop = asyncio.get_running_loop()
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, lambda *_: loop.call_soon_threadsafe(callback))
