"""Alarms that an impulse gives directly, as the vocabulary marks them, and dead feeders."""

from functools import cache, partial
from typing import NamedTuple

from app.monitoring.alarms import Source
from app.monitoring.kinds import AlarmKind, Priority
from app.monitoring.watch import Watch
from app.railway.clock import Instant
from app.railway.objects import StationObject
from app.railway.phrases import N_, phrase
from app.railway.tuples import quick

_BY_KIND = {
    AlarmKind.LAMP_FAILED: N_("Signal {name} is faulty."),
    AlarmKind.TRAILED: N_("A point has been trailed ({name})."),
    AlarmKind.FUSE: N_("Fuse fault ({name})."),
    AlarmKind.POWER: N_("Power supply fault ({name})."),
    AlarmKind.EARTH: N_("Earth fault ({name})."),
    AlarmKind.CROSSING: N_("Crossing {name} is faulty."),
    AlarmKind.DERAILMENT: N_("Derailment detector {name} is faulty."),
}
_BY_ROLE = {
    ("signal", "lamp_failed"): N_("A lamp of signal {name} has failed."),
    ("signal", "mismatch"): N_("Signal {name} shows the wrong aspect."),
    ("crossing", "barred"): N_("The barring signals of crossing {name} are on."),
    ("crossing", "failure"): N_("Crossing {name} has a dangerous failure."),
    ("footpath", "failure"): N_("Footpath {name} has a dangerous failure."),
    ("footpath", "fault"): N_("Footpath {name} is faulty."),
    ("detector", "tripped"): N_("Derailment detector {name} has tripped."),
    ("feeder", "dead"): N_("Feeder {name} is dead."),
    ("feeder", "off"): N_("Feeder {name} is switched off."),
    ("feeder", "phase_fault"): N_("The phase order of feeder {name} is wrong."),
    ("generator", "failure"): N_("Generator {name} has failed."),
    ("generator", "fault"): N_("Generator {name} is faulty."),
    ("battery", "discharging"): N_("Battery {name} is discharging."),
    ("battery", "off"): N_("Battery {name} is switched off."),
}


class _Trigger(NamedTuple):
    alarm: AlarmKind
    subject: str
    """The role or state that raises the alarm."""
    priority: Priority


class Indications:
    def __init__(self, watch: Watch) -> None:
        self._watch = watch
        # Objects with the same triggers share a handler.
        handler = cache(lambda triggers: partial(self._changed, triggers))
        for item in watch.model.objects.values():
            if triggers := _triggers(item):
                watch.on(item.id, handler(triggers))

    def watches(self, source: Source) -> bool:
        item = self._watch.model.objects.get(source.object or "")
        return item is not None and any(
            Source(t.alarm, self._watch.station, item.id, t.subject) == source
            for t in _triggers(item)
        )

    def _changed(self, triggers: tuple[_Trigger, ...], object_id: str, now: Instant) -> None:
        for alarm, subject, priority in triggers:
            source = quick(Source, (alarm, self._watch.station, object_id, subject, ""))
            shown = self._watch.shows(object_id, subject)
            if shown:
                kind, _, name = object_id.partition(":")
                template = _BY_ROLE.get((kind, subject), _BY_KIND[alarm])
                self._watch.alarms.rise(source, phrase(template, name=name), now, priority)
            elif shown is not None:
                self._watch.alarms.clear(source, now)


def _triggers(item: StationObject) -> tuple[_Trigger, ...]:
    found = {}
    for role, meaning in item.meanings():
        if meaning.alarm:
            kind = AlarmKind(meaning.alarm)
            milder = Priority.MEDIUM if kind.priority is Priority.HIGH else Priority.LOW
            priority = milder if meaning.tone == "warning" else kind.priority
            found[kind, role] = priority
    if item.kind == "feeder":
        found[AlarmKind.POWER, "dead"] = AlarmKind.POWER.priority
    return tuple(_Trigger(*what, priority) for what, priority in found.items())
