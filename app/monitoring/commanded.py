"""What the station has lately been told to do, which explains what it then does."""

from collections.abc import Callable

from app.control.flights import CommandRecord, Status
from app.monitoring.watch import Watch
from app.railway.clock import Instant

RECENT = 15.0
"""Seconds after its outcome in which a command may still take effect."""


def commanded(watch: Watch, fits: Callable[[CommandRecord], bool], now: Instant) -> bool:
    """Whether such a command is on its way, or ended lately and may have reached the station."""
    book = watch.situation.book
    if any(map(fits, book.open(CommandRecord, watch.station))):
        return True
    return any(
        record.station == watch.station
        and record.status not in (Status.REFUSED, Status.CANCELLED, Status.EXPIRED)
        and abs(now.wall - record.stages[-1].at) <= RECENT
        and fits(record)
        for record in book.remembered(CommandRecord)
    )
