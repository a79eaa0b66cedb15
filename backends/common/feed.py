"""One station's bit arrays: which stream they are taken from, and how long they hold."""

from app.link import Reading
from app.railway.clock import Instant
from app.railway.diagnostics import Heard, Reception
from app.railway.impulses import Bits, ImpulseTable, Inputs
from app.railway.project import Station
from backends.common.counters import Counters
from backends.common.options import MessageOptions
from backends.common.ordering import Arrival, Series
from backends.common.streams import MAIN, RESERVE
from backends.wire import BitArray, ExtraTs, Flashing, Ts

_UNKNOWN = Bits()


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
        if shown and (latest.is_behind(shown) or latest.message == shown.message):
            return False
        self.shown = latest
        return True

    def bits(self, since: float) -> Bits:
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
        return newest.time if newest else None

    def accept(self, stream: int, message: BitArray, now: Instant, simulated: bool) -> bool:
        array = self._arrays[type(message)]
        newest = array.newest
        accepted = array.accept(stream, message, now, simulated)
        if self._equal and array.newest is not newest:
            self._stream = stream
        return accepted

    def is_lapsing(self, now: float) -> bool:
        """Whether silence has lasted long enough for a `read` to differ from the last."""
        main = self._ts.latest.get(MAIN)
        if main is None:
            return True
        for arrival in (main, self._flashing.shown, self._extra.shown):
            if arrival and now - arrival.heard >= self._lapses_after:
                return True
        return False

    def read(self, now: float) -> Reading | None:
        """Apply all that was accepted. Gives a reading if there is a new TS or any change."""
        if not self._equal:
            self._choose_stream(now)
        new_ts = self._ts.show(self._stream)
        self._flashing.show(self._stream)
        self._extra.show(self._stream)
        ts, since = self._ts.shown, now - self._stale_after
        if ts is None or ts.heard <= since:
            return None
        # Some KPs send no flashing flags at all.
        flashing = self._all_clear
        if self._flashing.latest:
            flashing = self._flashing.bits(now - self._flashing_lasts)
        inputs = Inputs(ts.message.bits, flashing, self._extra.bits(now - self._extra_lasts))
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
