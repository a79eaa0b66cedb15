"""The alarm list, with the states of ISA-18.2. One cause has one record, however it chatters."""

from typing import ClassVar, NamedTuple

from app.control.access import Role, User
from app.control.authority import CONTROLLERS, Hold
from app.control.records import Record
from app.control.refusals import Forbidden, Invalid, Refusal
from app.control.situation import Situation, require_role
from app.monitoring.kinds import LINK_KINDS, AlarmKind, Priority
from app.railway.clock import Instant
from app.railway.phrases import Phrase, phrase

FOLD_WITHIN = 120.0
"""Seconds after a record closes in which the same cause opens it again."""
MAX_SHELF = 12 * 3600.0
MAX_STAGES = 40


class Source(NamedTuple):
    """What tells one alarm's cause from another's."""

    alarm: AlarmKind
    station: str
    object: str | None = None
    subject: str = ""
    link: str = ""


class Alarm(Record):
    kind: ClassVar[str] = "alarm"

    alarm: AlarmKind
    object: str | None = None
    subject: str = ""
    """Tells apart alarms of one kind and object: a gateway, a module or a role."""
    link: str = ""
    """Set when the alarm is about a whole link."""
    priority: Priority
    text: Phrase
    active: bool = True
    acknowledged: bool = False
    shelved_until: float | None = None
    """For the screen and for a restart; the lapse itself runs on the steady clock."""
    count: int = 1
    raised_at: float
    """When its latest occurrence began; `at` is the first."""

    @property
    def source(self) -> Source:
        return Source(self.alarm, self.station, self.object, self.subject, self.link)


class Alarms:
    def __init__(self, situation: Situation) -> None:
        self._situation = situation
        self._book = situation.book
        self._alarms: dict[Source, Alarm] = {}
        self._forget_at: dict[Source, float] = {}
        self._shelves: dict[Source, float] = {}

    def open(self, station: str | None = None) -> list[Alarm]:
        return self._book.open(Alarm, station)

    def is_active(self, source: Source) -> bool:
        alarm = self._alarms.get(source)
        return alarm is not None and alarm.active

    def restore(self, alarm: Alarm, now: Instant) -> None:
        self._book.restore(alarm)
        self._alarms[alarm.source] = alarm
        if alarm.shelved_until is not None:
            left = min(alarm.shelved_until - now.wall, MAX_SHELF)
            self._shelves[alarm.source] = now.steady + left

    def rise(
        self,
        source: Source,
        text: Phrase,
        now: Instant,
        priority: Priority | None = None,
        began: Instant | None = None,
    ) -> None:
        """Does nothing while the alarm is active."""
        alarm, raised_at = self._alarms.get(source), (began or now).wall
        if alarm is None:
            urgency = priority or source.alarm.priority
            alarm = Alarm(**source._asdict(), priority=urgency, text=text, raised_at=raised_at)
            self._alarms[source] = self._book.add(alarm, "raised", now)
        elif not alarm.active:
            alarm.active, alarm.acknowledged = True, False
            alarm.text, alarm.raised_at = text, raised_at
            alarm.count += 1
            self._note(alarm, "raised", now)

    def clear(self, source: Source, now: Instant, user: str = "", text: str = "") -> None:
        alarm = self._alarms.get(source)
        if alarm and alarm.active:
            alarm.active = False
            self._note(alarm, "returned", now, user, text)

    def acknowledge(self, user: User, alarm: Alarm, now: Instant) -> None:
        self._require_say(user, alarm)
        if not alarm.acknowledged:
            alarm.acknowledged = True
            self._note(alarm, "acknowledged", now, user.name)

    def shelve(self, user: User, alarm: Alarm, seconds: float, reason: str, now: Instant) -> None:
        self._require_say(user, alarm)
        if not 0 < seconds <= MAX_SHELF:
            text = phrase("An alarm can be shelved for up to {hours} h.", hours=_MAX_HOURS)
            raise Invalid("bad_period", text)
        if not reason.strip():
            raise Invalid("reason_required", phrase("Give a reason."))
        if not alarm.open:
            raise Refusal("already_over", phrase("It is already over."))
        alarm.shelved_until = now.wall + seconds
        self._shelves[alarm.source] = now.steady + seconds
        self._note(alarm, "shelved", now, user.name, reason)

    def unshelve(self, user: User, alarm: Alarm, now: Instant) -> None:
        self._require_say(user, alarm)
        # A closed alarm read back from the journal has no shelf here.
        if alarm.shelved_until is not None and self._alarms.get(alarm.source) is alarm:
            self._end_shelf(alarm, now, user.name)

    def advance(self, now: Instant) -> None:
        for source in [s for s, until in self._shelves.items() if until <= now.steady]:
            self._end_shelf(self._alarms[source], now)
        for source in [s for s, at in self._forget_at.items() if at <= now.steady]:
            # A shelf outlasts the record's closing, or the next chatter would sound.
            if source not in self._shelves:
                del self._forget_at[source], self._alarms[source]

    def _end_shelf(self, alarm: Alarm, now: Instant, user: str = "") -> None:
        del self._shelves[alarm.source]
        alarm.shelved_until = None
        alarm.acknowledged &= not alarm.active
        self._note(alarm, "unshelved", now, user)

    def _note(
        self, alarm: Alarm, status: str, now: Instant, user: str = "", text: str = ""
    ) -> None:
        alarm.open = alarm.active or not alarm.acknowledged
        if alarm.open:
            self._forget_at.pop(alarm.source, None)
        else:
            self._forget_at[alarm.source] = now.steady + FOLD_WITHIN
        if len(alarm.stages) >= MAX_STAGES:
            # The first stage stays, and what people did outlasts the chatter.
            older = range(1, MAX_STAGES - _LATEST_STAGES)
            del alarm.stages[next((i for i in older if not alarm.stages[i].user), 1)]
        self._book.note(alarm, status, now, user=user, text=text)

    def is_for(self, user: User, alarm: Alarm) -> bool:
        """Whether the user may acknowledge and shelve it."""
        try:
            self._require_say(user, alarm)
        except Forbidden:
            return False
        return True

    def _require_say(self, user: User, alarm: Alarm) -> None:
        roles = [*CONTROLLERS, Role.MAINTAINER]
        if alarm.alarm is AlarmKind.POWER or alarm.alarm in LINK_KINDS:
            roles.append(Role.ENERGY)
        # A hub's operator answers for a station that is not theirs while they hold it.
        holds = any(hold.user == user.name for hold in self._book.open(Hold, alarm.station))
        require_role(user, "" if holds else alarm.station, *roles)
        behind = self._situation.model.project.stations_on(alarm.link)
        if behind and not alarm.station and not any(user.covers(s.id) for s in behind):
            raise Forbidden("not_your_station", phrase("None of your stations is on this link."))


_MAX_HOURS = round(MAX_SHELF / 3600)
_LATEST_STAGES = 10
