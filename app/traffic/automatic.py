"""Automatic route setting (АУДП): which stations it has, in whose name, and when it stands back."""

from collections.abc import Iterable, Set
from enum import StrEnum
from math import inf
from typing import ClassVar

from app.control.access import User
from app.control.authority import Hold, Place
from app.control.desk import RESTARTED, Desk
from app.control.flights import NOT_JOURNALLED, SEND_WITHIN, CommandRecord
from app.control.protection import Block
from app.control.records import Record
from app.control.refusals import Cause, refuse_if
from app.control.route_jobs import RouteJob
from app.control.routes import Automatic
from app.railway.clock import Instant
from app.railway.phrases import phrase
from app.railway.vocabulary import Duty
from app.traffic.planner import Planner
from app.traffic.setter import Setter
from app.traffic.tracker import Tracker

ROUND = 2.0
STEADY_FOR = 10.0
"""Seconds for which the data must have been good again before it goes on."""
_CONTROL_CHANGED = Cause("control_changed", phrase("Control of the station has changed."))


class State(StrEnum):
    WORKING = "working"
    SUSPENDED = "suspended"
    """Only a person resumes it."""
    OFF = "off"


class Delegation(Record):
    """A station handed to automatic route setting by its controller."""

    kind: ClassVar[str] = "delegation"

    holds: tuple[str, ...] = ()
    """The ids of the station's holds when it was last handed over."""


class AutoRouting:
    def __init__(self, desk: Desk, tracker: Tracker, planner: Planner) -> None:
        self.pauses: dict[str, Cause] = {}
        """Why a working station is left alone for now. These end by themselves."""
        self.setter = Setter(desk, tracker.trains, self._suspend)
        self._desk = desk
        self._book = desk.book
        self._tracker = tracker
        self._planner = planner
        self._doubted_at: dict[str, float] = {}
        self._next_round = -inf
        desk.book.listen(self._notice)

    def delegation(self, station: str) -> Delegation | None:
        return next(iter(self._book.open(Delegation, station)), None)

    def can_work(self, station: str) -> bool:
        return any(gate.receptions for gate in self._planner.network.gates.get(station, ()))

    def hand_over(self, user: User, station: str, now: Instant) -> Delegation:
        """Also resumes it."""
        self._require_control(user, station)
        refuse_if(self._desk.authority.mode_veto(station, None) or self._unfit(station))
        if (delegation := self.delegation(station)) and not self._same_hands(delegation):
            self._stand_back(delegation, _CONTROL_CHANGED, now)
        delegation = self.delegation(station)
        if delegation is None:
            delegation = Delegation(station=station, user=user.name, holds=self._holds(station))
            return self._book.add(delegation, State.WORKING, now)
        if delegation.status != State.WORKING:
            delegation.holds = self._holds(station)
            self._book.note(delegation, State.WORKING, now, user=user.name)
        return delegation

    def take_back(self, user: User, station: str, now: Instant) -> None:
        """Routes that are set stay set."""
        self._require_control(user, station)
        if delegation := self.delegation(station):
            self._book.close(delegation, State.OFF, now, user=user.name)
            self._drop_work(station, Cause("taken_back", phrase("Taken back by hand.")), now)

    def recover(self, records: Iterable[Record], now: Instant, cause: Cause = RESTARTED) -> None:
        for record in (record for record in records if isinstance(record, Delegation)):
            self._book.restore(record)
            self._stand_back(record, cause, now)

    def renew(self, stations: Set[str], now: Instant) -> None:
        """A new version may change the plan of any train, so every station stands back."""
        cause = Cause("project_changed", phrase("The project has changed."))
        for delegation in self._book.open(Delegation):
            if delegation.station in stations:
                self._stand_back(delegation, cause, now)
            else:
                self._book.close(delegation, State.OFF, now, cause)

    def advance(self, now: Instant) -> None:
        if now.steady < self._next_round:
            return
        self._next_round = now.steady + ROUND
        delegations = self._book.open(Delegation)
        users = self._desk.situation.users
        workers = {d.station: users[d.user] for d in delegations if self._may_work(d, now)}
        if workers:
            self.setter.work(self._planner.outlook(now), workers, now)
            for station in workers:
                self._desk.observe(station, now)

    def _may_work(self, delegation: Delegation, now: Instant) -> bool:
        station = delegation.station
        if not self._same_hands(delegation):
            self._stand_back(delegation, _CONTROL_CHANGED, now)
        elif cause := self._desk.authority.mode_veto(station, None):
            self._stand_back(delegation, cause, now)
        elif self._book.never_saved(delegation):
            if now.wall - delegation.at > SEND_WITHIN:
                self._stand_back(delegation, NOT_JOURNALLED, now)
            return False
        if delegation.status != State.WORKING:
            return False
        if cause := self._doubt(station):
            self.pauses[station], self._doubted_at[station] = cause, now.steady
        elif now.steady - self._doubted_at.get(station, -inf) >= STEADY_FOR:
            self.pauses.pop(station, None)
        return station not in self.pauses

    def _doubt(self, station: str) -> Cause | None:
        situation = self._desk.situation
        for train in (train for train in self._tracker.trains.values() if not train.sure):
            near = {station, *situation.model.neighbours(station)}
            if any(spot.station in near for spot in train.spots):
                text = phrase("It is not certain where train {number} is.", number=train.number)
                return situation.staleness(station) or Cause("unsure_train", text)
        return situation.staleness(station)

    def _notice(self, record: Record, now: Instant) -> None:
        """Whatever a person does to the station's traffic stops it, before its next command."""
        match record:
            case RouteJob():
                by_hand = not record.for_train
            case CommandRecord():
                duty = self._desk.commands.command_of(record).duty
                by_hand = duty is Duty.TRAFFIC and not (record.for_train or record.job)
            case _:
                by_hand = isinstance(record, Automatic | Block)
        delegation = self.delegation(record.station) if by_hand else None
        # A refused attempt by somebody with no say here is no action.
        if delegation and (record.open or record.user == delegation.user):
            text = phrase("{user} has acted by hand.", user=record.user)
            self._stand_back(delegation, Cause("manual_action", text), now)

    def _suspend(self, station: str, cause: Cause, now: Instant) -> None:
        if delegation := self.delegation(station):
            self._stand_back(delegation, cause, now)

    def _stand_back(self, delegation: Delegation, cause: Cause, now: Instant) -> None:
        """It ends outright once its author has lost the station."""
        hold = self._desk.authority.holder(Place(delegation.station))
        if hold is None or hold.id not in delegation.holds:
            self._book.close(delegation, State.OFF, now, _CONTROL_CHANGED)
        elif delegation.status == State.WORKING:
            self._book.note(delegation, State.SUSPENDED, now, cause)
        self._drop_work(delegation.station, cause, now)

    def _drop_work(self, station: str, cause: Cause, now: Instant) -> None:
        self.setter.forget(station)
        self.pauses.pop(station, None)
        self._desk.routes.stop_planned(station, cause, now)

    def _require_control(self, user: User, station: str) -> None:
        self._desk.authority.capacity_of(user, station)
        refuse_if(self._desk.authority.veto(user.name, station, [None]))

    def _unfit(self, station: str) -> Cause | None:
        if not self.can_work(station):
            return Cause(
                "no_plan", phrase("The station's plan has no tracks to receive trains on.")
            )
        jobs = [job for job in self._book.open(RouteJob, station) if not job.for_train]
        working = self._book.open(Automatic, station)
        if jobs or working:
            return Cause("busy", phrase("End the queued routes and automatic working first."))
        return None

    def _holds(self, station: str) -> tuple[str, ...]:
        return tuple(sorted(hold.id for hold in self._book.open(Hold, station)))

    def _same_hands(self, delegation: Delegation) -> bool:
        return delegation.holds == self._holds(delegation.station)
