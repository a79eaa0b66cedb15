"""A station whose equipment acted with no command takes none, until a maintainer says it may.

The alarm is the lock: it stays active, and so outlasts a restart, and its stages say who lifted it.
"""

from collections.abc import Callable

from app.control.access import Role, User
from app.control.refusals import Invalid, Refusal
from app.control.situation import Situation, require_role
from app.monitoring.alarms import Alarm, Alarms, Source
from app.monitoring.kinds import AlarmKind
from app.railway.clock import Instant
from app.railway.phrases import phrase


class Lockouts:
    def __init__(self, situation: Situation, alarms: Alarms) -> None:
        self._situation = situation
        self._alarms = alarms

    def lock(self, station: str, output: str, now: Instant) -> None:
        self._situation.locked.add(station)
        text = phrase(
            "Output {output} picked up with no command. "
            "All commands are stopped until a maintainer allows them.",
            output=output,
        )
        self._alarms.rise(Source(AlarmKind.COMMANDS_LOCKED, station), text, now)

    def adopt(self, alarm: Alarm) -> bool:
        """After a restart or a new version. False when the station is gone."""
        kept = alarm.station in self._situation.model.stations
        (self._situation.locked.add if kept else self._situation.locked.discard)(alarm.station)
        return kept

    def lift(
        self, user: User, station: str, reason: str, unlock: Callable[[str], bool], now: Instant
    ) -> None:
        """`unlock` is the link's, and is asked last."""
        require_role(user, station, Role.MAINTAINER)
        if not reason.strip():
            raise Invalid("reason_required", phrase("Give a reason."))
        if station not in self._situation.locked:
            raise Refusal("not_locked", phrase("Commands to this station are not stopped."))
        if not unlock(station):
            text = phrase("The output is still picked up, or the station is not heard.")
            raise Refusal("still_faulty", text)
        self._situation.locked.remove(station)
        self._alarms.clear(Source(AlarmKind.COMMANDS_LOCKED, station), now, user.name, reason)
