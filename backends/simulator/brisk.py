"""Virtual time at its fastest: a station that has no news repeats itself seldom.

Every change still goes through the codec at its own moment. Only the repeats are thinned out, and
the link's timeouts are stretched to match, so a silence takes that much longer to notice.
"""

from collections.abc import Iterator

from app.link import LinkEvent, Moment, Reading
from app.railway.clock import Clock, Instant
from app.railway.project import Project
from backends.common.counters import Counters
from backends.simulator.agenda import SCAN
from backends.simulator.field import Field
from backends.trakt.options import TraktOptions
from backends.trakt.receiver import Receiver

SELDOM = 30
_TIMEOUTS = ("control_interval", "stale_after", "diagnostics_stale_after", "joint_timeout")


def patient(options: TraktOptions) -> TraktOptions:
    """For a link to a field on which `set_repeats(SELDOM)` has been called."""
    stretched = {name: getattr(options, name) * SELDOM for name in _TIMEOUTS}
    return options.model_copy(update={**stretched, "kps": {}})


class _Panels:
    """The stations behind far ends that sit out the past, read with no link in between."""

    def __init__(self, field: Field) -> None:
        ends = (end for end in field.far_ends.values() if not end.plays_past)
        self._rooms = [(end.site.link, kp.room) for end in ends for kp in end.site.kps]
        self._last: dict[str, Reading] = {}

    def readings(self, now: Instant) -> Iterator[tuple[str, LinkEvent]]:
        for link, room in self._rooms:
            station, inputs = room.model.id, room.panel.inputs(bright=True)
            last = self._last.get(station)
            if last is None or last.inputs != inputs or now.steady - last.heard >= SELDOM:
                self._last[station] = Reading(station, inputs, now.steady, simulated=True)
                yield link, self._last[station]


def run_past(field: Field, project: Project, start: float, clock: Clock) -> Iterator[Moment]:
    """Runs a new field from `start` until it has caught up with the clock, and hands it over."""
    receivers = {
        link: Receiver(patient(options), project.stations_on(link), Counters())
        for link, options in field.links.items()
        if isinstance(options, TraktOptions)
    }
    panels = _Panels(field)
    field.set_past(True)
    field.set_repeats(SELDOM)
    now, present = Instant(start, start), clock()
    # The end is fixed on the steady clock, so that no step of the wall clock can put it off.
    ahead = present.wall - present.steady
    while now.steady < present.steady + ahead or now.steady < clock().steady + ahead:
        events = [
            (link, event)
            for link, gateway, data in field.advance(now)
            for event in receivers[link].receive(gateway, data, now)
        ]
        events += panels.readings(now)
        if events or (now.steady - start) % 1 < SCAN / 2:
            yield Moment(now, events)
        now = now.after(SCAN)
    field.set_past(False)
    field.set_repeats(1)
    field.shift_clock(-ahead)
