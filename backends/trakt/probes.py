"""The latest oscilloscope frame of each analog channel."""

from collections.abc import Sequence

from app.railway.clock import Instant
from app.railway.diagnostics import Heard, Probe, Sweep, Trace
from app.railway.project import Station
from backends.common.counters import Counters
from backends.common.ordering import Series
from backends.common.streams import NAMES
from backends.trakt.options import TraktOptions
from backends.wire import GATEWAY_ADDRESSES, AnalogChannel
from backends.wire.scope import FULL_SCALE, TU_CHANNEL, Tone, read_frame

TONES = {Tone.PASSIVE: "Passive tone", Tone.ACTIVE: "Active tone", Tone.TU: "TU tone"}
TS_NAME, TU_NAME = "TS channel", "TU channel"
RAW_NAMES = ("Main gateway, unknown layout", "Reserve gateway, unknown layout")


class Probes:
    def __init__(
        self, options: TraktOptions, stations: Sequence[Station], counters: Counters
    ) -> None:
        self.latest: dict[str, Probe] = {}
        self._lasts = options.diagnostics_stale_after
        self._stations = {station.address: station.id for station in stations}
        self._series = {a: Series[AnalogChannel](options, counters) for a in GATEWAY_ADDRESSES}

    def hear(self, stream: int, message: AnalogChannel, now: Instant) -> None:
        if not self._series[message.header.sender].accept_news(stream, message, now):
            return
        frame = read_frame(message.data)
        station = self._stations.get(frame.channel) if frame else None
        if frame and (station or frame.channel == TU_CHANNEL):
            key, name = (f"ts-{station}", TS_NAME) if station else ("tu", TU_NAME)
            traces = tuple(Trace(TONES[r.tone], r.frequency, r.samples) for r in frame.responses)
            sweep = Sweep(message.data, traces, frame.sample_rate, FULL_SCALE)
        else:
            key, name, sweep = f"raw-{NAMES[stream]}", RAW_NAMES[stream], Sweep(message.data)
        self.latest[key] = Probe(name, station, Heard(sweep, now.steady, self._lasts))
