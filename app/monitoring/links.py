"""Alarms about one link: its silence, a silent KP behind it, and the faults that it reports."""

from app.control.situation import Situation
from app.link import HIGH_END, LOW_END, Fault, FaultKind, LinkState, Pace
from app.monitoring.alarms import Alarm, Alarms, Source
from app.monitoring.kinds import AlarmKind
from app.railway.clock import Instant
from app.railway.phrases import N_, Phrase, phrase

START_GRACE = 8.0
SILENCE = 3.0
"""Seconds to wait before blaming one KP or gateway, in case the whole link is going."""
RETURN_GRACE = 8.0
"""Seconds that the stations of a link that has returned get to report."""
MISMATCH = 8.0
RECONFIRM = 30.0
"""Seconds of hearing after which a fault from before a restart, not reported again, is over."""

_FAULTS = {
    FaultKind.RESERVE_LOST: N_("Link {link} has lost a gateway ({subject}) and has no reserve."),
    FaultKind.MODULE_FAILED: N_("A module has failed: {module}."),
    FaultKind.CLOCK_SKEW: N_("The station's clock differs from the server's."),
    FaultKind.RING_BROKEN: N_("The channel ring is broken between this station and {subject}."),
}
_AT_THE_POST = N_("The channel ring is broken between this station and the central post.")
_BY_SUBJECT = {
    (FaultKind.RESERVE_LOST, "main"): N_("The main gateway of link {link} is silent."),
    (FaultKind.RESERVE_LOST, "reserve"): N_("The reserve gateway of link {link} is silent."),
    (FaultKind.RING_BROKEN, LOW_END): _AT_THE_POST,
    (FaultKind.RING_BROKEN, HIGH_END): _AT_THE_POST,
}


class LinkWatch:
    def __init__(self, name: str, situation: Situation, alarms: Alarms, now: Instant) -> None:
        self._name = name
        self._alarms = alarms
        stations = situation.model.project.stations_on(name)
        self._pictures = {station.id: situation.pictures[station.id] for station in stations}
        self._finding = 2 * situation.paces.get(name, Pace()).cycle
        """Seconds that a slow link needs to find its cycle and go once round."""
        self._started = now.steady + self._finding
        self._quiet_until = self._started + START_GRACE
        self._since: dict[Source, float] = {}
        """When each condition that must last before it is an alarm began."""
        self._gateways: dict[Source, Phrase] = {}
        self._unconfirmed: dict[Source, float] = {}
        self._blinded: dict[str, dict[Source, frozenset[str]]] = {s: {} for s in self._pictures}
        self._silent = {s: Source(AlarmKind.LINK_LOST, s) for s in self._pictures}
        self._mismatched = {s: Source(AlarmKind.TABLE_MISMATCH, s) for s in self._pictures}
        self._sound: set[str] = set()
        """Stations that were heard in full at the last look, and so have nothing to clear."""
        self._dead = self._whole(AlarmKind.LINK_LOST)

    def adopt(self, alarm: Alarm, now: Instant) -> bool:
        """Whether this link will see to the return of an alarm from before a restart."""
        source = alarm.source
        self._sound.discard(source.station)
        if alarm.alarm.value not in _FAULTS:
            return source in (self._dead, *self._silent.values(), *self._mismatched.values())
        ours = alarm.link == self._name if alarm.link else alarm.station in self._pictures
        if ours:
            self._unconfirmed[source] = now.steady
        return ours

    def fault(self, fault: Fault, now: Instant) -> None:
        kind = AlarmKind(fault.kind)
        source = self._whole(kind, fault.subject)
        if fault.station is not None:
            source = Source(kind, fault.station, subject=fault.subject)
        self._unconfirmed.pop(source, None)
        gateway = fault.kind is FaultKind.RESERVE_LOST
        template = _BY_SUBJECT.get((fault.kind, fault.subject), _FAULTS[fault.kind])
        text = phrase(template, link=self._name, subject=fault.subject, module=fault.subject)
        text = fault.text or text
        blinded = self._blinded.get(source.station, {})
        blinded.pop(source, None)
        if fault.active and fault.blinds:
            blinded[source] = fault.blinds
        if not fault.active:
            self._gateways.pop(source, None)
            self._since.pop(source, None)
            self._alarms.clear(source, now)
        elif gateway:
            self._gateways[source] = text
        else:
            self._alarms.rise(source, text, now)

    def advance(self, state: LinkState, now: Instant) -> None:
        heard = any(picture.fresh for picture in self._pictures.values())
        # With no station behind it, as on a train's feed, a silence loses nothing.
        if self._pictures and (state is LinkState.DOWN or not heard):
            self._while_dead(now)
            return
        self._alarms.clear(self._dead, now)
        for station, picture in self._pictures.items():
            if picture.fresh and not picture.unknown:
                if station in self._sound:
                    continue
                self._sound.add(station)
            else:
                self._sound.discard(station)
            silent, mismatched = self._silent[station], self._mismatched[station]
            if self._lasts(silent, not picture.fresh, SILENCE, now):
                self._alarms.rise(silent, _SILENT, now)
            missing = picture.unknown.difference(*self._blinded[station].values())
            if not picture.fresh:
                self._since.pop(mismatched, None)
            elif self._lasts(mismatched, bool(missing), MISMATCH, now):
                text = phrase(
                    "Impulses of the TS table that the station does not report: {count}.",
                    count=len(missing),
                )
                self._alarms.rise(mismatched, text, now)
        for source, text in self._gateways.items():
            if self._lasts(source, True, SILENCE, now):
                self._alarms.rise(source, text, now)
        self._drop_unconfirmed(now)

    def _while_dead(self, now: Instant) -> None:
        self._since.clear()
        self._unconfirmed = dict.fromkeys(self._unconfirmed, now.steady)
        if now.steady - self._started >= START_GRACE:
            self._quiet_until = now.steady + RETURN_GRACE + self._finding
            self._alarms.rise(self._dead, phrase("Link {link} is lost.", link=self._name), now)

    def _lasts(self, source: Source, holds: bool, seconds: float, now: Instant) -> bool:
        """Whether it is time for the alarm. One whose condition is gone is cleared."""
        if not holds:
            self._since.pop(source, None)
            self._alarms.clear(source, now)
            return False
        since = self._since.setdefault(source, now.steady)
        return now.steady >= max(since + seconds, self._quiet_until)

    def _drop_unconfirmed(self, now: Instant) -> None:
        for source, since in list(self._unconfirmed.items()):
            picture = self._pictures.get(source.station)
            if picture and not picture.fresh:
                self._unconfirmed[source] = now.steady
            elif now.steady - since >= RECONFIRM:
                del self._unconfirmed[source]
                self._alarms.clear(source, now)

    def _whole(self, kind: AlarmKind, subject: str = "") -> Source:
        station = next(iter(self._pictures)) if len(self._pictures) == 1 else ""
        return Source(kind, station, subject=subject, link=self._name)


_SILENT = phrase("The station is silent.")
