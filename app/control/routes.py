"""Requests for routes: set now, queue, cancel, or work automatically."""

from collections.abc import Iterable
from typing import ClassVar

from app.control.access import User
from app.control.authority import Authority
from app.control.commands import Commands
from app.control.flights import CommandRecord, Status
from app.control.protection import Protection
from app.control.records import Record
from app.control.refusals import Cause, Invalid, NotFound, Refusal, refuse_if
from app.control.route_checks import is_locked, is_set
from app.control.route_choice import Way
from app.control.route_jobs import JobStatus, RouteJob, Runner
from app.control.route_survey import Survey
from app.control.situation import Situation
from app.railway.clock import Instant
from app.railway.phrases import phrase
from app.railway.plan import RouteKind
from app.railway.routes import ASPECTS, Route

MAX_QUEUED = 12


class Automatic(Record):
    """Автодействие: the route is set again behind every train."""

    kind: ClassVar[str] = "automatic"

    route: str
    job: str | None = None


class Routes:
    def __init__(
        self,
        situation: Situation,
        authority: Authority,
        protection: Protection,
        commands: Commands,
        runner: Runner,
    ) -> None:
        self._situation = situation
        self._authority = authority
        self._protection = protection
        self._commands = commands
        self._runner = runner
        self._book = situation.book

    def find(self, station: str, route_id: str) -> Route:
        if route := self._situation.station(station).routes.get(route_id):
            return route
        raise NotFound("unknown_route", phrase("There is no route {id}.", id=route_id))

    def request(
        self,
        user: User,
        station: str,
        way: Way,
        request_id: str | None,
        queue: bool,
        now: Instant,
        for_train: str = "",
    ) -> RouteJob:
        self._authority.capacity_of(user, station)
        picture = self._situation.pictures[station]
        # A through pass takes in the routes of it that are already set, unless it is to wait.
        needed = way if queue else tuple(r for r in way if not is_set(r, picture)) or way
        ids = [route.id for route in needed]
        job = RouteJob(station=station, user=user.name, request_id=request_id, routes=ids)
        job.for_train = for_train
        cause = self._standing_veto(user.name, station, needed)
        waits = self.obstacle(station, needed) or self._commands.exclusion(station)
        if cause := cause or (waits and (self._queue_veto(job, waits) if queue else waits)):
            job.open = False
            return self._book.add(job, JobStatus.REFUSED, now, cause)
        return self._book.add(job, JobStatus.QUEUED if waits else JobStatus.SETTING, now, waits)

    def cancel(
        self,
        user: User,
        station: str,
        route_id: str,
        request_id: str | None,
        now: Instant,
        meant: RouteJob | None = None,
    ) -> RouteJob:
        """Takes the route out of the queue or stops its setting; else cancels it in the field.

        Of several jobs for the route it ends the one `meant`, or else the latest.
        """
        self._authority.capacity_of(user, station)
        route = self.find(station, route_id)
        refuse_if(self._authority.veto(user.name, station, [route.signal]))
        self._end_automatic(station, route.signal, now, user.name)
        pending = [job for job in self._book.open(RouteJob, station) if route_id in job.routes]
        if any(job.cancellation for job in pending):
            raise Refusal("already_requested", phrase("This route is already being cancelled."))
        opening = any(self._opened_signal(job, route) for job in pending)
        job = RouteJob(station=station, user=user.name, routes=[route_id], cancellation=True)
        job.request_id = request_id
        for stopped in [job for job in pending if job is meant] or pending[-1:]:
            self._runner.end(stopped, JobStatus.CANCELLED, now, None, user.name)
            if not opening:
                if request_id:
                    # Unless it is remembered, the request sent again would cancel in the field.
                    job.open = False
                    self._book.add(job, JobStatus.DONE, now)
                return stopped
        cause = (
            self._standing_veto(user.name, station, [route])
            or self._commands.exclusion(station)
            or self._cancel_veto(station, route, opening)
        )
        job.open = cause is None
        return self._book.add(job, JobStatus.REFUSED if cause else JobStatus.CANCELLING, now, cause)

    def withdraw(self, user: User, job: RouteJob, now: Instant) -> None:
        """Takes a job out of the queue, leaving the field as it is."""
        self._authority.capacity_of(user, job.station)
        if job.status != JobStatus.QUEUED:
            raise Refusal("already_over", phrase("It is no longer in the queue."))
        signals = [route.signal for route in self._runner.routes_of(job)]
        refuse_if(self._authority.veto(user.name, job.station, signals))
        self._runner.end(job, JobStatus.CANCELLED, now, None, user.name)

    def stop_planned(self, station: str, cause: Cause, now: Instant) -> None:
        """Ends the jobs of automatic route setting, so that no more of their commands go."""
        for job in self._book.open(RouteJob, station):
            if job.for_train:
                self._runner.end(job, JobStatus.CANCELLED, now, cause)

    def automate(self, user: User, station: str, route_id: str, on: bool, now: Instant) -> None:
        self._authority.capacity_of(user, station)
        route = self.find(station, route_id)
        if not on:
            refuse_if(self._authority.veto(user.name, station, [route.signal]))
            self._end_automatic(station, route.signal, now, user.name)
            return
        refuse_if(self._standing_veto(user.name, station, [route]))
        if route.kind is not RouteKind.TRAIN:
            raise Invalid("not_a_train_route", phrase("Only a train route can work automatically."))
        if any(a.route == route_id for a in self._book.open(Automatic, station)):
            return
        if not is_set(route, self._situation.pictures[station]):
            raise Refusal("not_set", phrase("Set the route first."), route.signal)
        self._book.add(Automatic(station=station, user=user.name, route=route_id), "on", now)

    def pass_on(self, station: str, giver: str, taker: str, now: Instant) -> None:
        """The queue and automatic working go with an accepted hand-over, as its open items."""
        queued = [j for j in self._book.open(RouteJob, station) if j.status == JobStatus.QUEUED]
        items: list[RouteJob | Automatic] = [*queued, *self._book.open(Automatic, station)]
        for record in items:
            ids = record.routes if isinstance(record, RouteJob) else [record.route]
            routes = [self.find(station, route_id) for route_id in ids]
            if record.user == giver and not self._standing_veto(taker, station, routes):
                # A record keeps its author, so the taker gets a new one.
                heir = record.model_copy(update={"user": taker, "request_id": None})
                self._book.add(heir, record.status, now, record.stages[-1].cause)
                cause = Cause("handed_over", phrase("Handed over to {user}.", user=taker))
                self._book.close(record, JobStatus.CANCELLED, now, cause)

    def obstacle(
        self, station: str, way: Iterable[Route], job: RouteJob | None = None
    ) -> Cause | None:
        """What stands in the way now. `job` is the queued job that asks, if any."""
        return self.survey(station, job).obstacle(way)

    def survey(self, station: str, job: RouteJob | None = None) -> Survey:
        """For checking many ways at one moment. A queue is served in its order."""
        claims, ahead = [], job is not None
        for other in self._book.open(RouteJob, station):
            ahead = ahead and other is not job
            if ahead or other.status != JobStatus.QUEUED:
                claims += self._runner.routes_of(other)
        automatic = [self.find(station, a.route) for a in self._book.open(Automatic, station)]
        return Survey(self._situation, self._protection, station, claims, automatic)

    def interference(self, record: CommandRecord) -> Cause | None:
        """Why a command by hand would upset a route that is being set or cancelled."""
        jobs = self._book.open(RouteJob, record.station)
        # Until the station shows a cancellation, nobody knows whether ОТг is still in force.
        cancelling = any(job.cancellation for job in jobs) or any(
            other.cancels for other in self._book.open(CommandRecord, record.station)
        )
        if cancelling and self._commands.cancelling.concerns(record):
            return Cause("busy", phrase("A route is being cancelled; try again."))
        for job in (job for job in jobs if job.status == JobStatus.SETTING):
            for route in self._runner.routes_of(job):
                if record.object in route.points:
                    text = phrase("The route {id} is being set over this point.", id=route.id)
                    return Cause("hostile_route", text, record.object)
        return None

    def advance(self, station: str, now: Instant) -> None:
        for automatic in self._book.open(Automatic, station):
            self._keep_working(automatic, now)
        for job in self._book.open(RouteJob, station):
            routes = self._runner.routes_of(job)
            if cause := self._standing_veto(job.user, station, routes):
                doubtful = cause.reason == "stale" and job.commands
                status = JobStatus.UNKNOWN if doubtful else JobStatus.CANCELLED
                self._runner.end(job, status, now, cause)
                continue
            if job.status == JobStatus.QUEUED:
                self._try_queued(job, routes, now)
            if job.status != JobStatus.QUEUED:
                self._runner.advance(job, now)

    def _try_queued(self, job: RouteJob, routes: list[Route], now: Instant) -> None:
        cause = self.obstacle(job.station, routes, job) or self._commands.exclusion(job.station)
        if cause is None:
            self._book.note(job, JobStatus.SETTING, now)
        elif cause != job.stages[-1].cause:
            # Only the first and the present obstacle are kept: a job may wait for hours.
            del job.stages[1:]
            self._book.note(job, JobStatus.QUEUED, now, cause)

    def _keep_working(self, automatic: Automatic, now: Instant) -> None:
        station = automatic.station
        route = self.find(station, automatic.route)
        last = self._book.find(automatic.job) if automatic.job else None
        failed = last is not None and not last.open and last.status != JobStatus.DONE
        cause = self._standing_veto(automatic.user, station, [route])
        by_hand = any(
            record.cancels and route.signal in self._commands.cancelling.signals_of(record)
            for record in self._book.open(CommandRecord, station)
        )
        if cause or failed or by_hand:
            cause = cause or (last.stages[-1].cause if last else None)
            self._book.close(automatic, "off", now, cause)
            return
        busy = (last and last.open) or self._commands.exclusion(station)
        if not busy and not self.obstacle(station, [route]):
            job = RouteJob(station=station, user=automatic.user, routes=[route.id], automatic=True)
            automatic.job = self._book.add(job, JobStatus.SETTING, now).id

    def _end_automatic(self, station: str, signal: str, now: Instant, user: str) -> None:
        for automatic in self._book.open(Automatic, station):
            if self.find(station, automatic.route).signal == signal:
                self._book.close(automatic, "off", now, user=user)

    def _standing_veto(self, user: str, station: str, routes: Iterable[Route]) -> Cause | None:
        """What ends a job outright, where an obstacle only makes it wait."""
        worked = [part for route in routes for part in (route.signal, *route.points)]
        return (
            self._situation.out_of_reach(station)
            or self._authority.veto(user, station, worked)
            or self._authority.mode_veto(station, worked[0])
        )

    def _queue_veto(self, job: RouteJob, waits: Cause) -> Cause | None:
        if waits.reason == "no_command":
            return waits
        jobs = self._book.open(RouteJob, job.station)
        if any(other.routes == job.routes and not other.cancellation for other in jobs):
            return Cause("already_requested", phrase("This route is already asked for."))
        if len(jobs) >= MAX_QUEUED:
            return Cause("queue_full", phrase("The station's queue of routes is full."))
        return None

    def _opened_signal(self, job: RouteJob, route: Route) -> bool:
        sent = (self._book.get(CommandRecord, command_id) for command_id in job.commands)
        return any(
            record.status != Status.REFUSED
            and (record.object == route.signal or record.name == route.command)
            for record in sent
        )

    def _cancel_veto(self, station: str, route: Route, opening: bool) -> Cause | None:
        picture = self._situation.pictures[station]
        model = picture.model
        if not (opening or is_set(route, picture) or is_locked(route, picture)):
            return Cause("not_set", phrase("This route is not set."), route.signal)
        if model.station_command("cancel") and model.command_for(route.signal, ASPECTS[route.kind]):
            return None
        return Cause("no_command", phrase("The station has no commands to cancel it with."))
