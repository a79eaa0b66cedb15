"""Measuring one circuit or a group: a job that sends their TUs one at a time, each once."""

from dataclasses import dataclass
from typing import ClassVar

from app.control.access import Role, User
from app.control.commands import Commands
from app.control.flights import CommandRecord, Status
from app.control.records import Record
from app.control.refusals import Cause, Invalid, Refusal, refuse_if
from app.control.situation import Situation, require_role
from app.railway.clock import Instant
from app.railway.measurements import Circuit
from app.railway.meter import LONGEST_CONNECTION, Measurement
from app.railway.phrases import phrase

TURN_WITHIN = 60.0
"""Seconds for which a circuit waits for the station and its channel to be free."""
CONNECT_WITHIN = 20.0


class MeasuringJob(Record):
    """Its statuses are `measuring`, then `done`, `failed`, `refused` or `cancelled`."""

    kind: ClassVar[str] = "measurement"

    circuit: str | None = None
    group: str | None = None
    """What was asked for: the one or the other."""
    circuits: tuple[str, ...] = ()
    commands: tuple[str, ...] = ()
    values: tuple[float | None, ...] = ()
    """One for each circuit dealt with so far; None where it gave no reading."""


@dataclass(slots=True)
class _Step:
    circuit: Circuit
    deadline: float
    command: CommandRecord | None = None
    before: Measurement | None = None
    """The circuit's last reading when its TU was sent."""
    connected: bool = False


class Measuring:
    def __init__(self, situation: Situation, commands: Commands) -> None:
        self._situation = situation
        self._book = situation.book
        self._commands = commands
        self._steps: dict[str, _Step] = {}

    def start(self, user: User, job: MeasuringJob, now: Instant) -> MeasuringJob:
        require_role(user, job.station, Role.MAINTAINER)
        known = self._circuits(job.station)
        wanted = [c for c in known.values() if c.name == job.circuit or c.group == job.group]
        if not wanted:
            text = phrase("The station measures no {name}.", name=job.circuit or job.group)
            raise Invalid("unknown_circuit", text)
        refuse_if(self._situation.out_of_reach(job.station))
        channels = {circuit.channel for circuit in wanted}
        for other in self._book.open(MeasuringJob, job.station):
            if any(known[name].channel in channels for name in other.circuits):
                text = phrase("{user} is measuring on this channel.", user=other.user)
                raise Refusal("channel_busy", text)
        job.user, job.circuits = user.name, tuple(circuit.name for circuit in wanted)
        self._book.add(job, "measuring", now)
        self._go_on(job, now)
        return job

    def cancel(self, user: User, job: MeasuringJob, now: Instant) -> None:
        """A circuit that is already connected finishes by itself."""
        require_role(user, job.station, Role.MAINTAINER)
        if not job.open:
            raise Refusal("wrong_stage", phrase("The measuring has already ended."))
        self._end(job, Status.CANCELLED, now, user=user.name)

    def refuse(self, job: MeasuringJob, now: Instant, cause: Cause) -> None:
        self._end(job, Status.REFUSED, now, cause)

    def advance(self, station: str, now: Instant) -> None:
        for job in self._book.open(MeasuringJob, station):
            step = self._steps[job.id]
            if cause := self._commands.veto(self._draft(job, step)):
                self._end(job, Status.CANCELLED, now, cause)
            elif step.command is None:
                self._take_turn(job, step, now)
            elif step.command.status in (Status.REFUSED, Status.FAILED):
                self._end(job, Status.FAILED, now, step.command.stages[-1].cause)
            else:
                self._await_reading(job, step, now)

    def _take_turn(self, job: MeasuringJob, step: _Step, now: Instant) -> None:
        if now.steady >= step.deadline:
            text = phrase("The station or its measuring channel stayed busy.")
            self._end(job, Status.FAILED, now, Cause("busy", text))
        elif self._is_free(job.station, step.circuit.channel):
            step.before = self._situation.measured.get((job.station, step.circuit.name))
            step.deadline = now.steady + CONNECT_WITHIN
            step.command = self._commands.send(self._draft(job, step), now)
            job.commands += (step.command.id,)
            self._book.touch(job, now)

    def _is_free(self, station: str, channel: str) -> bool:
        """Waiting for every other TU leaves all but one place in the KP to traffic."""
        picture = self._situation.pictures[station]
        relays = [c.connected for c in picture.model.station.measurements.on_channel(channel)]
        others = self._book.open(CommandRecord, station)
        return (
            picture.on.isdisjoint(relays)
            and not self._commands.exclusion(station)
            and not any(other.status in (Status.SENT, Status.ACCEPTED) for other in others)
        )

    def _await_reading(self, job: MeasuringJob, step: _Step, now: Instant) -> None:
        connected = step.circuit.connected in self._situation.pictures[job.station].on
        if connected and not step.connected:
            step.connected, step.deadline = True, now.steady + LONGEST_CONNECTION
        elif (step.connected and not connected) or now.steady >= step.deadline:
            latest = self._situation.measured.get((job.station, step.circuit.name))
            job.values += (latest.value if latest and latest is not step.before else None,)
            self._book.touch(job, now)
            self._go_on(job, now)

    def _go_on(self, job: MeasuringJob, now: Instant) -> None:
        if left := job.circuits[len(job.values) :]:
            circuit = self._circuits(job.station)[left[0]]
            self._steps[job.id] = _Step(circuit, now.steady + TURN_WITHIN)
        elif missed := [n for n, v in zip(job.circuits, job.values, strict=True) if v is None]:
            text = phrase("No settled result came for {names}.", names=", ".join(missed))
            self._end(job, Status.FAILED, now, Cause("no_reading", text))
        else:
            self._end(job, Status.DONE, now)

    def _draft(self, job: MeasuringJob, step: _Step) -> CommandRecord:
        command = self._situation.station(job.station).commands[step.circuit.command]
        record = self._commands.draft(job.user, job.station, command)
        record.job = job.id
        return record

    def _circuits(self, station: str) -> dict[str, Circuit]:
        declared = self._situation.station(station).station.measurements
        return {circuit.name: circuit for circuit in declared.circuits}

    def _end(
        self,
        job: MeasuringJob,
        status: Status,
        now: Instant,
        cause: Cause | None = None,
        user: str = "",
    ) -> None:
        del self._steps[job.id]
        self._book.close(job, status, now, cause, user)
