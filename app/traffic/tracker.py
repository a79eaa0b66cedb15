"""Follows every train over the section, from the indications alone."""

from collections.abc import Callable, Iterable, Mapping
from itertools import count
from math import inf, nextafter

from app.control.access import User
from app.control.authority import CONTROLLERS
from app.control.refusals import Refusal, refuse_if
from app.control.situation import Situation, require_role
from app.monitoring.circuits import Layout
from app.monitoring.watch import SETTLE
from app.railway.clock import Instant
from app.railway.phrases import phrase
from app.railway.picture import Change
from app.traffic.following import Follower
from app.traffic.identity import Schedule
from app.traffic.numbering import Numbering
from app.traffic.places import Place, Places, Span
from app.traffic.precedents import Precedents
from app.traffic.roster import Roster
from app.traffic.trains import Spot, Train, TrainEvent
from app.traffic.visits import Visits

FORGOTTEN_AFTER = 600.0
"""Seconds for which a train is kept unseen. After that, what stands there may be another."""
_BLIP = 1.0
"""An occupancy shorter than this is no sign of movement."""
_AT_A_TIME, _TICKS = 24, 8


class Tracker:
    def __init__(self, situation: Situation, layouts: Mapping[str, Layout], now: Instant) -> None:
        self.trains: dict[str, Train] = {}
        self.numbering = Numbering(situation, self.trains, self._publish, now)
        self._situation = situation
        self._places = Places(situation, layouts, now.steady)
        self._precedents = Precedents()
        self._followers: dict[str, Follower] = {}
        self._roster = Roster()
        self._shown: dict[str, Train] = {}
        self._coming: dict[Place, Place] = {}
        """A circuit that has just been occupied, to the line with no known train next to it."""
        self._listeners: list[Callable[[TrainEvent, Instant], None]] = []
        self._watchers: list[Callable[[Train, Train | None, Instant], None]] = []
        self._waiting: list[Follower] = []
        """Those that time alone may move on, and that have not had this second's look."""
        self._share = _AT_A_TIME
        self._serial = count(1)
        self._next_look = self._swept_until = -inf

    def listen(self, callback: Callable[[TrainEvent, Instant], None]) -> None:
        """Told of each event once it is certain, which is some seconds after its time."""
        self._listeners.append(callback)

    def watch(self, callback: Callable[[Train, Train | None, Instant], None]) -> None:
        """Given a copy of each train that changes, and the one before. Gone, it has no spots."""
        self._watchers.append(callback)

    def resume(self, saved: Iterable[tuple[float, Train]], temporary: str, now: Instant) -> None:
        """As `restore`, with the last temporary number that was given."""
        self.numbering.count_from(temporary)
        self.restore(saved, now)

    def restore(self, saved: Iterable[tuple[float, Train]], now: Instant) -> None:
        """Takes up trains with the wall time of their last change, before any station is heard."""
        saved = list(saved)
        away = now.wall - max((at for at, _ in saved), default=now.wall)
        for _, train in saved:
            self._put_back(train, now, stayed=away > FORGOTTEN_AFTER)

    def renew(self, layouts: Mapping[str, Layout], now: Instant) -> None:
        """Goes on with the situation's present model."""
        self.numbering.schedule = Schedule(self._situation.model.project)
        self._places = Places(self._situation, layouts, now.steady)
        self._precedents = Precedents()
        self._followers.clear()
        self._roster = Roster()
        self._coming.clear()
        for train in list(self.trains.values()):
            if not train.temporary:
                train.day = self.numbering.schedule.day_of(train.number, now.wall)
                train.delay = self.numbering.schedule.delay(train)
            self._put_back(train, now)
        for station, layout in layouts.items():
            for key in layout.circuits:
                self._places.at[station][key].read(station, now.steady, now.steady)
        self._follow(list(self._followers.values()), now)

    def observe(self, station: str, change: Change, heard_before: float, now: Instant) -> None:
        """To be called after the monitor has seen the change, since it keeps the circuits."""
        known, stations, changed, thrown = self._places.at[station], {station}, [], []
        for key in change.objects:
            if (place := known.get(key)) is None:
                if key.startswith("point:"):
                    thrown.append(key)
            elif place.read(station, now.steady, heard_before):
                changed.append(place)
                if place.far:
                    stations.update((place.station, place.far[0]))
        if changed or thrown:
            concerned = self._roster.concerned(stations, [*changed, *thrown])
            if concerned or changed:
                self._follow(concerned, now, changed, thrown=bool(thrown))

    def allow_for_gap(self, station: str, since: float, now: Instant) -> None:
        """A slow link has lost cycles, too few to go stale, in which a train may have run far."""
        for place in self._places.at[station].values():
            if place.heard:
                place.blind_from, place.blind_until = place.silence = Span(since, now.steady)

    def advance(self, now: Instant) -> None:
        if now.steady < self._next_look:
            self._follow_waiting(now)
            return
        self._next_look = now.steady + 1
        for place, line in list(self._coming.items()):
            if not (place.unclaimed and line.unclaimed):
                del self._coming[place]
            elif now.steady - place.since >= place.circuit.settle:
                del self._coming[place]
                self._appear(line, now)
        waiting = (follower for follower in self._followers.values() if follower.is_due(now))
        self._waiting = list(dict.fromkeys([*self._waiting, *waiting]))
        self._share = max(_AT_A_TIME, len(self._waiting) // _TICKS + 1)
        self._follow_waiting(now)
        for follower in self._roster.oldest_first(self._roster.unsure):
            unheard = (place.blind_from for place in follower.body[:1] if not place.heard)
            lost_at = follower.vanished_at or next(unheard, now.steady)
            if now.steady - lost_at > FORGOTTEN_AFTER:
                self._drop(follower.train, now)

    def expect_sweep(self, now: Instant) -> None:
        """The simulator is about to take every train off."""
        cycle = max((pace.cycle for pace in self._situation.paces.values()), default=0.0)
        self._swept_until = now.steady + 2 * (SETTLE + cycle)
        for train in list(self.trains.values()):
            self._drop(train, now)

    def get(self, train_id: str) -> Train:
        if train := self.trains.get(train_id):
            return train
        raise Refusal("train_gone", phrase("This train is no longer on the section."))

    def put(self, user: User, spot: Spot, number: str, now: Instant) -> Train:
        """Numbers whatever occupies a circuit, though it has not been seen to move."""
        self._situation.station(spot.station)
        place = self._places.find(spot)
        follower = next((f for f in self._followers.values() if place in f.body and f.sure), None)
        self.numbering.check(user, spot.station, number, follower.train if follower else None)
        refuse_if(self._situation.staleness(spot.station))
        if place is None or not place.occupied:
            text = phrase("A number can only be put on occupied track.")
            raise Refusal("not_occupied", text, spot.object)
        train = (follower or self._begin(place, now)).train
        self.numbering.enter(user, train, number, now)
        return train

    def take_off(self, user: User, train: Train, now: Instant) -> None:
        """For a plate with no train under it. A real train gets a new one when it moves."""
        require_role(user, self.numbering.station_for(user, train), *CONTROLLERS)
        self.numbering.journal(train, "", "removed", user.name, now)
        self._drop(train, now)

    def _follow_waiting(self, now: Instant) -> None:
        """A share at each tick, so that a railway's trains do not hold up a change all together."""
        some, self._waiting = self._waiting[: self._share], self._waiting[self._share :]
        if some := [f for f in some if self._followers.get(f.train.id) is f]:
            self._follow(some, now)

    def _follow(
        self,
        some: list[Follower],
        now: Instant,
        changed: Iterable[Place] = (),
        *,
        thrown: bool = False,
    ) -> None:
        # Of the trains on one line, the first to have entered it is the first to leave.
        for follower in sorted(some, key=_entered_at) if len(some) > 1 else some:
            follower.follow(now)
        for place in changed:
            if place.unclaimed and not place.guessed:
                self._note_coming(place)
        for follower in some:
            if follower.vanished_at is not None:
                self._seek(follower, now)
        for place in changed:
            if not (place.occupied or place.explained) and self._moved_on(place, now):
                self._appear(place, now)
        for follower in some:
            if follower.train.id in self.trains:
                self._show(follower, now, thrown=thrown)

    def _note_coming(self, place: Place) -> None:
        for way in self._places.onward(place, None):
            if way.to.circuit.is_line and way.to.unclaimed and way.to.since < place.since:
                self._coming[place] = way.to

    def _seek(self, follower: Follower, now: Instant) -> None:
        head = follower.body[0]
        found = follower.seek(lambda place: place not in self._coming, now)
        overrun = head.holders and not head.circuit.is_line
        if not found and (overrun or self._places.is_open_end(head)):
            self._drop(follower.train, now)

    def _moved_on(self, place: Place, now: Instant) -> bool:
        """An unknown occupancy has ended after spreading to the next circuit, as no fault does."""
        # A slow link may show both occupied at one reading, and the end after a lost cycle.
        slow = bool(self._situation.pace(place.station).cycle)
        freed_by = place.span(place.freed_at).last if slow else place.freed_at
        if freed_by != now.steady:
            return False
        since = place.since if slow else nextafter(place.since, inf)
        beside = (way.to for way in self._places.onward(place, None) if not way.undetected)
        return any(p.unclaimed and since <= p.since <= now.steady - _BLIP for p in beside)

    def _appear(self, place: Place, now: Instant) -> None:
        if now.steady <= self._swept_until:
            return
        beside = {place, *(way.to for way in self._places.onward(place, None))}
        for follower in self._roster.near({station for station, _ in place.views}):
            if not follower.body[0].heard and follower.seek(beside.__contains__, now):
                self._show(follower, now)
                return
        follower = self._begin(place, now)
        follower.follow(now)
        if follower.vanished_at is not None:
            follower.seek(beside.__contains__, now)
        self._show(follower, now)
        self.numbering.identify(follower.train, now)
        self._publish(follower.train, now)

    def _begin(self, place: Place, now: Instant) -> Follower:
        train_id = f"{round(now.wall * 1000):x}{next(self._serial):02x}"
        train = Train(train_id, self.numbering.temporary(), True, (place.spot(None),))
        return self._add(train, [place])

    def _put_back(self, train: Train, now: Instant, *, stayed: bool = False) -> None:
        """`stayed` keeps only a train that stood on a station track: the others are long gone."""
        body = [place for spot in train.spots if (place := self._places.find(spot))]
        standing = len(body) == 1 and self._places.is_track(body[0])
        if len(body) < len(train.spots) or (stayed and not standing):
            self._drop(train, now)
            return
        for place in body:
            place.occupied = True
        self._show(self._add(train, body), now)

    def _add(self, train: Train, body: list[Place]) -> Follower:
        visits = Visits(
            train, self._places, self._precedents, self._report, self.numbering.may_call_at
        )
        self.trains[train.id] = train
        follower = self._followers[train.id] = Follower(train, body, self._places, visits)
        follower.survey(thrown=False)
        self._roster.place(follower)
        return follower

    def _drop(self, train: Train, now: Instant) -> None:
        if follower := self._followers.pop(train.id, None):
            follower.let_go()
            self._roster.remove(follower)
        self.trains.pop(train.id, None)
        self.numbering.finished(train)
        train.spots = ()
        self._publish(train, now)
        del self._shown[train.id]

    def _show(self, follower: Follower, now: Instant, *, thrown: bool = False) -> None:
        train = follower.train
        if follower.survey(thrown=thrown):
            self._roster.place(follower)
        train.spots, train.signal = follower.spots, follower.signal
        train.behind, train.sure = follower.left, follower.sure
        self._roster.note(follower)
        self._publish(train, now)

    def _publish(self, train: Train, now: Instant) -> None:
        before = self._shown.get(train.id)
        if train != before:
            self._shown[train.id] = copy = train.copy()
            for watcher in self._watchers:
                watcher(copy, before, now)

    def _report(self, event: TrainEvent, now: Instant) -> None:
        train = self.trains[event.train]
        train.last_event = event
        self.numbering.identify(train, now)
        train.delay = self.numbering.schedule.delay(train)
        for listener in self._listeners:
            listener(event, now)


def _entered_at(follower: Follower) -> float:
    return follower.entered[follower.body[0]]
