"""Setting and cancelling a route: the commands that each takes, one step after another."""

from enum import StrEnum
from typing import ClassVar

from app.control.commands import Commands
from app.control.flights import CommandRecord, Flights, Status
from app.control.records import Record
from app.control.refusals import Cause
from app.control.route_checks import is_set, lies_for, obstacle
from app.control.situation import Situation
from app.railway.clock import Instant
from app.railway.commands import Command
from app.railway.phrases import phrase
from app.railway.routes import ASPECTS, Route

STEP_WITHIN = 30.0
"""Seconds that a job under way may wait for its next step, so that none comes as a surprise."""
_LAPSED = Cause("lapsed", phrase("The time allowed has run out."))


class JobStatus(StrEnum):
    QUEUED = "queued"
    SETTING = "setting"
    CANCELLING = "cancelling"
    DONE = "done"
    FAILED = "failed"
    UNKNOWN = "unknown"
    REFUSED = "refused"
    CANCELLED = "cancelled"


class RouteJob(Record):
    kind: ClassVar[str] = "route"

    routes: list[str]
    """More than one for a through pass."""
    cancellation: bool = False
    automatic: bool = False
    for_train: str = ""
    """The train for which automatic route setting asked for it; empty if a person did."""
    commands: tuple[str, ...] = ()
    """The ids of the commands sent for it."""


class Runner:
    """Takes a job that is under way to its end. No command is ever sent for it a second time."""

    def __init__(self, situation: Situation, commands: Commands, flights: Flights) -> None:
        self._situation = situation
        self._commands = commands
        self._cancelling = commands.cancelling
        self._flights = flights
        self._book = situation.book
        self._last_step: dict[str, float] = {}

    def routes_of(self, job: RouteJob) -> list[Route]:
        routes = self._situation.station(job.station).routes
        return [routes[route_id] for route_id in job.routes]

    def end(
        self, job: RouteJob, status: JobStatus, now: Instant, cause: Cause | None, user: str = ""
    ) -> None:
        self._last_step.pop(job.id, None)
        self._book.close(job, status, now, cause, user)

    def refuse(self, job: RouteJob, now: Instant, cause: Cause) -> None:
        """For a job of which nothing has left yet: its waiting commands end with it."""
        for command_id in job.commands:
            record = self._book.find(command_id)
            if isinstance(record, CommandRecord) and record.open:
                self._flights.abandon(record)
                self._book.close(record, Status.REFUSED, now, cause)
        self.end(job, JobStatus.REFUSED, now, cause)

    def advance(self, job: RouteJob, now: Instant) -> None:
        sent = [self._book.get(CommandRecord, command_id) for command_id in job.commands]
        for record in sent:
            if not record.open and record.status not in (Status.DONE, Status.ACCEPTED):
                status = JobStatus.UNKNOWN if record.status == Status.UNKNOWN else JobStatus.FAILED
                cause = record.stages[-1].cause
                cause = cause and cause._replace(object=cause.object or record.object)
                self.end(job, status, now, cause)
                return
        (self._cancel if job.cancellation else self._set)(job, sent, now)
        within = STEP_WITHIN + 2 * self._situation.pace(job.station).cycle
        if job.open and now.steady - self._last_step.setdefault(job.id, now.steady) > within:
            self.end(job, JobStatus.UNKNOWN if sent else JobStatus.FAILED, now, _LAPSED)

    def _set(self, job: RouteJob, sent: list[CommandRecord], now: Instant) -> None:
        picture = self._situation.pictures[job.station]
        model, names = picture.model, {record.name: record for record in sent}
        waiting: list[tuple[Route, Command]] = []
        for route in self.routes_of(job):
            opener = model.commands.get(route.command) or self._aspect_command(job, route)
            record = names.get(opener.name)
            if record is None:
                waiting.append((route, opener))
            # A route's own TU names no object, so its signal is watched here.
            elif record.open if record.object else not is_set(route, picture):
                return
        if not waiting:
            self.end(job, JobStatus.DONE, now, None)
        elif cause := next(filter(None, (obstacle(r, picture) for r, _ in waiting)), None):
            self.end(job, JobStatus.FAILED, now, cause)
        else:
            self._step(job, waiting, names, now)

    def _step(
        self,
        job: RouteJob,
        waiting: list[tuple[Route, Command]],
        sent: dict[str, CommandRecord],
        now: Instant,
    ) -> None:
        picture = self._situation.pictures[job.station]
        by_points = [route for route, _ in waiting if not route.command]
        for point, lie in {p: lie for r in by_points for p, lie in r.points.items()}.items():
            throw = picture.model.command_for(point, lie)
            if throw and picture.state(point) != lie and throw.name not in sent:
                self._send(job, throw, now)
        ready = all(lies_for(route, picture) for route in by_points)
        if ready and not self._cancellation_pending(job.station, now):
            # The far signal first, so that the train is never let in towards a closed one.
            self._send(job, waiting[-1][1], now)

    def _cancel(self, job: RouteJob, sent: list[CommandRecord], now: Instant) -> None:
        group = self._situation.station(job.station).station_command("cancel")
        if not sent and group:
            # ОТг would turn a signal's command that is still on its way into a cancellation.
            others = self._book.open(CommandRecord, job.station)
            busy = any(map(self._cancelling.concerns, others))
            if not busy and not self._cancelling.in_force(job.station, now):
                self._send(job, group, now)
        elif len(sent) == 1:
            # Without ОТг in force, the same command would open the signal.
            if self._cancelling.has_lapsed(job.station, now):
                self.end(job, JobStatus.FAILED, now, _LAPSED)
            elif self._cancelling.lit(job.station) or not sent[0].open:
                signal = self._aspect_command(job, self.routes_of(job)[0])
                self._send(job, signal, now, cancels=True)
        elif len(sent) == 2 and not sent[1].open:
            self.end(job, JobStatus.DONE, now, None)

    def _cancellation_pending(self, station: str, now: Instant) -> bool:
        jobs = self._book.open(RouteJob, station)
        return self._cancelling.in_force(station, now) or any(job.cancellation for job in jobs)

    def _aspect_command(self, job: RouteJob, route: Route) -> Command:
        model = self._situation.station(job.station)
        command = model.command_for(route.signal, ASPECTS[route.kind])
        assert command is not None, "checked when the job was accepted"
        return command

    def _send(self, job: RouteJob, command: Command, now: Instant, cancels: bool = False) -> None:
        """Waits, rather than fails, while the KP has no room or a responsible command is on."""
        if self._commands.exclusion(job.station) or self._flights.room_veto(job.station):
            return
        if self._flights.line_is_busy(job.station, now):
            return
        record = self._commands.draft(job.user, job.station, command)
        record.job, record.cancels, record.for_train = job.id, cancels, job.for_train
        job.commands = (*job.commands, self._commands.send(record, now).id)
        self._last_step[job.id] = now.steady
        self._book.touch(job, now)
