"""Trains' numbers: temporary ones, the timetable's, and those that people enter."""

import re
from collections import deque
from collections.abc import Callable, Mapping
from datetime import date
from typing import ClassVar

from app.control.access import User
from app.control.authority import CONTROLLERS
from app.control.records import Record
from app.control.refusals import Invalid, Refusal
from app.control.situation import Situation, require_role
from app.railway.clock import Instant
from app.railway.phrases import phrase
from app.railway.project import LineEnd
from app.traffic.identity import Schedule, Sighting, calls_at
from app.traffic.recognition import Evidence
from app.traffic.trains import Train

_TEMPORARY = re.compile(r"[TТ](\d+)", re.IGNORECASE)
_NUMBER = re.compile(r"\w[\w./-]{0,19}")
_RUNS_REMEMBERED = 1000


class Renumbering(Record):
    """Its status is `entered`, `accepted` (an offer), `identified` (by itself) or `removed`."""

    kind: ClassVar[str] = "train"

    train: str
    number: str
    """Empty when the train itself was taken off the plan."""
    was: str


class Numbering:
    def __init__(
        self,
        situation: Situation,
        trains: Mapping[str, Train],
        changed: Callable[[Train, Instant], None],
        now: Instant,
    ) -> None:
        self.schedule = Schedule(situation.model.project)
        self._situation = situation
        self._trains = trains
        self._changed = changed
        self._last_temporary = 0
        self._watched_since = now.wall
        self._evidence: dict[str, Evidence] = {}
        self._finished: deque[tuple[str, date | None]] = deque(maxlen=_RUNS_REMEMBERED)

    def count_from(self, temporary: str) -> None:
        if match := _TEMPORARY.fullmatch(temporary):
            self._last_temporary = int(match[1])

    def temporary(self) -> str:
        """The next that is free. It has three digits at most, unless there are too many trains."""
        used = {train.number for train in self._trains.values()}
        greatest = 10 ** max(3, len(str(len(used) + 1))) - 1
        while True:
            self._last_temporary = self._last_temporary % greatest + 1
            if (number := f"T{self._last_temporary}") not in used:
                return number

    def finished(self, train: Train) -> None:
        """A run that has been made to its end is not offered again."""
        self._evidence.pop(train.id, None)
        if train.day and len(self.schedule.next_stops(train)) <= 1:
            self._finished.append((train.number, train.day))

    def may_call_at(self, train: Train, station: str) -> bool:
        """By its run; or by any run that it may be."""
        if evidence := self._evidence.get(train.id):
            return any(calls_at(fit.run, station) for fit in evidence.fits)
        run = self.schedule.run_of(train)
        return run is not None and calls_at(run, station)

    def identify(self, train: Train, now: Instant) -> None:
        """Offers an unidentified train the run that fits best, or takes it if it is certain."""
        if not train.temporary:
            return
        seen = self._sighting(train, now)
        fits = self.schedule.fits(seen, set(self._finished))
        running = {other.number for other in self._trains.values()} if fits else set()
        evidence = self._evidence.setdefault(train.id, Evidence(self._watched_since))
        evidence.add(seen, [fit for fit in fits if fit.run.number not in running])
        train.offer = evidence.fits[0].run.number if evidence.fits else None
        if (fit := evidence.certain()) and not train.by_hand:
            self._rename(train, fit.run.number, fit.run.day, "identified", "", now)

    def check(self, user: User, station: str, number: str, train: Train | None = None) -> None:
        require_role(user, station, *CONTROLLERS)
        if not _NUMBER.fullmatch(number):
            text = phrase("A train number is up to 20 digits and letters, with no spaces.")
            raise Invalid("bad_number", text)
        if _TEMPORARY.fullmatch(number):
            text = phrase("Numbers like {number} are kept for unidentified trains.", number=number)
            raise Invalid("bad_number", text)
        if any(t.number == number and t is not train for t in self._trains.values()):
            text = phrase("Train {number} is already on the section.", number=number)
            raise Refusal("number_in_use", text)

    def enter(self, user: User, train: Train, number: str, now: Instant) -> None:
        self.check(user, self.station_for(user, train), number, train)
        if number != train.number:
            status = "accepted" if number == train.offer else "entered"
            day = self.schedule.day_of(number, now.wall)
            self._rename(train, number, day, status, user.name, now)

    def remove(self, user: User, train: Train, now: Instant) -> None:
        """The train goes on under a temporary number, and is not identified by itself again."""
        require_role(user, self.station_for(user, train), *CONTROLLERS)
        if not train.temporary:
            self._rename(train, self.temporary(), None, "removed", user.name, now)

    def station_for(self, user: User, train: Train) -> str:
        """A train on a line is the business of the stations at both its ends."""
        far = self._situation.model.far_lines
        stations = [s for spot in train.spots for s in (spot.station, far.get(spot, spot)[0])]
        return next(filter(user.covers, stations), stations[0])

    def journal(self, train: Train, number: str, status: str, user: str, now: Instant) -> None:
        station = train.spots[0].station
        record = Renumbering(
            station=station, user=user, open=False, train=train.id, number=number, was=train.number
        )
        self._situation.book.add(record, status, now)

    def _rename(
        self, train: Train, number: str, day: date | None, status: str, user: str, now: Instant
    ) -> None:
        self.journal(train, number, status, user, now)
        self._evidence.pop(train.id, None)
        train.number, train.day, train.temporary = number, day, status == "removed"
        train.offer, train.delay, train.by_hand = None, None, bool(user)
        train.delay = self.schedule.delay(train)
        self._changed(train, now)
        for other in self._trains.values():
            if other.offer == number:
                other.offer = None
                self._changed(other, now)

    def _sighting(self, train: Train, now: Instant) -> Sighting:
        def beyond(station: str, node: str) -> str | None:
            far = self._situation.model.far_ends.get(LineEnd(station, node))
            return (far.station if far else "") if node else None

        if event := train.last_event:
            origin, goal = (beyond(event.station, n) for n in (event.came_by, event.leaves_by))
            return Sighting(event.station, event.at, origin, goal, event.kind, event.track)
        station = train.spots[0].station
        return Sighting(station, now.wall, beyond(station, train.came_by))
