"""Takes a station's measurements as they come, whoever started them, and judges each."""

from app.monitoring.alarms import Source
from app.monitoring.kinds import AlarmKind
from app.monitoring.watch import Watch
from app.railway.clock import Instant
from app.railway.measurements import Verdict
from app.railway.meter import Measurement, Meter
from app.railway.phrases import N_, phrase

_CLOCK_STEP = 2.0
_WORDING = {
    Verdict.LOW: N_("{name} measured {value} {unit}, below the tolerance of {limit}."),
    Verdict.HIGH: N_("{name} measured {value} {unit}, above the tolerance of {limit}."),
}


class Tolerances:
    def __init__(self, watch: Watch, now: Instant) -> None:
        self._watch = watch
        self._meter = Meter(watch.model)
        self._clock_offset = now.wall - now.steady

    def watches(self, source: Source) -> bool:
        return any(
            c.name == source.subject for c in self._watch.model.station.measurements.circuits
        )

    def observe(self, now: Instant) -> None:
        before, self._clock_offset = self._clock_offset, now.wall - now.steady
        if abs(self._clock_offset - before) > _CLOCK_STEP:
            # The meter goes by the stamps, as it must in the archive, and a step is not time.
            self._meter.feed(now.wall, None)
        for measurement in self._meter.feed(now.wall, self._watch.picture.impulses):
            self._judge(measurement, now)

    def _judge(self, measurement: Measurement, now: Instant) -> None:
        watch, circuit, verdict = self._watch, measurement.circuit, measurement.verdict
        watch.situation.measured[watch.station, circuit.name] = measurement
        source = Source(AlarmKind.OUT_OF_TOLERANCE, watch.station, subject=circuit.name)
        if verdict not in _WORDING:
            watch.alarms.clear(source, now)
            return
        text = phrase(
            _WORDING[verdict],
            name=circuit.name,
            value=f"{measurement.value:g}",
            unit=circuit.unit,
            limit=f"{circuit.min if verdict is Verdict.LOW else circuit.max:g}",
        )
        watch.alarms.rise(source, text, now)
