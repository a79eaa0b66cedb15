"""One station's bit arrays: which stream they are taken from, and how long they hold."""

from enum import Enum, auto
from math import inf

from app.link import Reading
from app.railway.clock import Instant
from app.railway.diagnostics import Heard, Reception
from app.railway.impulses import Bits, ImpulseTable, Inputs
from app.railway.project import Station
from app.railway.tuples import quick
from backends.common.counters import Counters
from backends.common.options import MessageOptions
from backends.common.ordering import Arrival, Series
from backends.common.streams import MAIN, RESERVE
from backends.wire import BitArray, ExtraTs, Flashing, Ts

_UNKNOWN = Bits()


class Taken(Enum):
    NEWS = auto()
    OLDER = auto()
    """Its stream's latest, but the other stream has brought it, or a later one, before."""
    SPARE = auto()
    """The same, on the reserve while the main stream is shown. It alone needs no `read`."""
    REFUSED = auto()


# As attributes of the class they are slow to look up.
NEWS, OLDER, SPARE, REFUSED = Taken


class _Array(Series[BitArray]):
    shown: Arrival[BitArray] | None = None

    def can_show(self, stream: int) -> bool:
        latest = self.latest.get(stream)
        return latest is not None and not (self.shown and latest.is_behind(self.shown))

    def show(self, stream: int) -> bool:
        """Move on to the stream's latest, if that is news. A copy does not renew `heard`."""
        latest, shown = self.latest.get(stream), self.shown
        if latest is None or latest is shown:
            return False
        if shown and (
            latest.repeats(shown) or (latest is not self.newest and latest.is_behind(shown))
        ):
            return False
        self.shown = latest
        return True

    def bits(self, stream: int, since: float) -> Bits:
        """Shows the stream's latest. Its bits are unknown unless heard after `since`."""
        self.show(stream)
        return self.shown.message.bits if self.shown and self.shown.heard > since else _UNKNOWN


class Feed:
    def __init__(self, station: Station, options: MessageOptions, counters: Counters) -> None:
        self._station = station.id
        self._switch_after = options.switch_after
        self._stale_after = options.stale_after
        self._flashing_lasts, self._extra_lasts = options.array_intervals()
        self._lapses_after = min(self._switch_after, self._flashing_lasts, self._extra_lasts)
        self._names = [way.name for way in options.ways() if way.hears]
        self._equal = options.equal_streams
        self._all_clear = Bits(0, ImpulseTable(station.ts).flashing_size)
        self._ts, self._flashing, self._extra = (_Array(options, counters) for _ in range(3))
        self._arrays = {Ts: self._ts, Flashing: self._flashing, ExtraTs: self._extra}
        self._stream = MAIN
        self._reported = Inputs()

    @property
    def kp_time(self) -> int | None:
        """The KP's clock at its newest TS."""
        newest = self._ts.newest
        return newest.header.time if newest else None

    def accept(self, stream: int, message: BitArray, now: Instant, simulated: bool) -> Taken:
        array = self._arrays[type(message)]
        newest = array.newest
        if not array.accept(stream, message, now, simulated):
            return REFUSED
        if array.newest is not newest:
            if self._equal:
                self._stream = stream
            return NEWS
        return SPARE if stream != self._stream == MAIN else OLDER

    def lapses_at(self, now: float) -> float:
        """Until then, whatever comes meanwhile, silence makes no `read` differ from the last."""
        main = self._ts.latest.get(MAIN)
        if main is None:
            return -inf
        oldest = now
        for arrival in (main, self._flashing.shown, self._extra.shown):
            if arrival and arrival.heard < oldest:
                oldest = arrival.heard
        return oldest + self._lapses_after

    def read(self, now: float) -> Reading | None:
        """Apply all that was accepted. Gives a reading if there is a new TS or any change."""
        if not self._equal:
            self._choose_stream(now)
        new_ts = self._ts.show(self._stream)
        # Some KPs send no flashing flags at all.
        flashing, extra = self._all_clear, _UNKNOWN
        if self._flashing.latest:
            flashing = self._flashing.bits(self._stream, now - self._flashing_lasts)
        if self._extra.latest:
            extra = self._extra.bits(self._stream, now - self._extra_lasts)
        ts = self._ts.shown
        if ts is None or ts.heard <= now - self._stale_after:
            return None
        inputs = quick(Inputs, (ts.message.bits, flashing, extra))
        if not new_ts and inputs == self._reported:
            return None
        self._reported = inputs
        return Reading(self._station, inputs, ts.heard, ts.simulated)

    def reception(self, now: Instant) -> Reception:
        """Read off what ordering keeps anyway, so that a TS pays nothing for it."""
        ts, names = self._ts, self._names
        streams = {names[s]: Heard(True, a.heard, self._switch_after) for s, a in ts.latest.items()}
        delay = None
        if all(s in ts.latest and streams[names[s]].if_fresh(now.steady) for s in (MAIN, RESERVE)):
            delay = ts.lag(ts.latest[RESERVE]) - ts.lag(ts.latest[MAIN])
        return Reception(names[self._stream], streams, ts.rate(now.steady), delay, ts.skew(now))

    def _choose_stream(self, now: float) -> None:
        main = self._ts.latest.get(MAIN)
        wanted = MAIN if main and now - main.heard < self._switch_after else RESERVE
        if wanted != self._stream and self._ts.can_show(wanted):
            self._stream = wanted
