"""A KP: it takes TUs through its checks and its buffer, and reports its station."""

from collections import Counter
from collections.abc import Callable
from struct import pack

from app.railway.commands import Command
from app.railway.impulses import Inputs
from backends.simulator.crate import MASTERS, Crate, is_guarded
from backends.simulator.record import Record, Status, TuRecord
from backends.simulator.station import RelayRoom
from backends.wire import (
    Diagnostics,
    DigitalChannels,
    ExtraTs,
    Flashing,
    Header,
    KpStatus,
    Message,
    MessageType,
    Ts,
    Tu,
    TuReaction,
)

BUFFER = 4
WINDOW = 20.0
MAX_AGE = 10.0
TS_PERIOD = 1.0
STATUS_PERIOD = 4.0
BLINK = 0.75
_REMEMBERED = 1024
_NO_MASTER = "master"


class Kp:
    def __init__(self, room: RelayRoom, server: int, record: Record, verbose: bool) -> None:
        self.room = room
        self.address = room.model.station.address
        self.crate = Crate(room.model)
        self.intercept: Callable[[Command], Status | None] | None = None
        """Lets other equipment than a crate settle a command before the relay room gets it."""
        self.down: set[str] = set()
        """Not empty while the KP is dead."""
        self.last_tu: float | None = None
        self.reachable = True
        """Whether its ring still joins it to the post."""
        self.ts_period = TS_PERIOD
        self._verbose = verbose
        self._hears = 0, 0
        self._started = 0.0
        self._server = server
        self._record = record
        self._commands = {command.code: command for command in room.model.commands.values()}
        self._ids: Counter[int] = Counter()
        self._copies: dict[Tu, set[int]] = {}
        self._buffer: list[Tu] = []
        self._prepared: dict[str, float] = {}
        self._reactions: list[tuple[Tu, Status]] = []
        self._sent: Inputs | None = None
        self._ts_due = self._status_due = 0.0
        self._seldom = 1

    @property
    def is_heard(self) -> bool:
        return self.reachable and not self.down

    def connect(self, low_hears: int, high_hears: int, *, reachable: bool) -> None:
        if (low_hears, high_hears) != self._hears:
            self._hears, self._status_due = (low_hears, high_hears), 0.0
        self.reachable = reachable

    def set_repeats(self, seldom: int) -> None:
        self._seldom = seldom
        self.report_now()

    def report_now(self) -> None:
        self._ts_due = self._status_due = 0.0

    def restart(self) -> None:
        self._started = self.room.agenda.now
        for memory in (self._ids, self._copies, self._buffer, self._prepared, self._reactions):
            memory.clear()
        self._ts_due = self._status_due = 0.0
        self._confirm()

    def hand_over(self) -> None:
        """Whoever takes over knows which TUs have come, but not how far the waiting ones got."""
        while self._buffer:
            self._react(self._buffer.pop(0), Status.MODULE_FAULT)
        self._prepared.clear()
        self._confirm()

    def check_crate(self) -> None:
        before = self.crate.master
        self.crate.settle()
        self._status_due = 0.0
        if self.crate.master is None:
            self.down.add(_NO_MASTER)
        elif before is None:
            self.down.discard(_NO_MASTER)
            self.restart()
        elif before != self.crate.master:
            self.hand_over()

    def receive(self, tu: Tu, gateway: int, wall: float) -> None:
        if not self.is_heard or not self._is_new(tu, gateway):
            return
        self.last_tu = self.room.agenda.now
        self._record.received.append(self._note("received", tu, Status.RECEIVED))
        if tu.code not in self._commands:
            self._react(tu, Status.NOT_IN_TABLE)
        elif wall - tu.header.time > MAX_AGE:
            self._react(tu, Status.TOO_OLD)
        elif self.room.reserve:
            self._react(tu, Status.WRONG_MODE)
        elif len(self._buffer) >= BUFFER:
            self._react(tu, Status.OVERFLOW)
        else:
            self._react(tu, Status.RECEIVED)
            self._buffer.append(tu)
            self._buffer.sort(key=lambda held: not is_guarded(self._commands[held.code]))
            if self._buffer[0] is not tu:
                self._react(tu, Status.QUEUED)

    def work(self) -> None:
        """Carry out one TU from the buffer."""
        if self._buffer and not self.down:
            tu = self._buffer.pop(0)
            self._react(tu, self._execute(tu, self._commands[tu.code]))

    def reactions(self, wall: float) -> list[Message]:
        pending, self._reactions = self._reactions, []
        return [
            TuReaction(
                self._header(MessageType.REACTION, wall),
                status,
                tu.code,
                tu.header.id,
                tu.header.time,
            )
            for tu, status in pending
        ]

    def scan(self, wall: float) -> list[Message]:
        """Whatever is due, to go in one composite."""
        if self.down:
            return []
        now = self.room.agenda.now
        quiet = now < self._ts_due and now < self._status_due and not self._reactions
        if quiet and self.room.panel.steady is self._sent:
            return []
        messages = self.reactions(wall) if self._reactions else []
        inputs = self.room.panel.inputs(bright=now % (2 * BLINK) < BLINK)
        if self.crate.sighted and (now >= self._ts_due or inputs != self._sent):
            self._ts_due = now + self.ts_period * self._seldom
            messages += self._arrays(inputs, wall)
        if self.crate.sighted:
            self._sent = inputs
        if now >= self._status_due:
            self._status_due = now + STATUS_PERIOD * self._seldom
            messages += self._status(wall), self._channels(wall)
            if self._verbose:
                messages.append(self._diagnostics(wall))
        return messages if self.reachable else []

    def indications(self, wall: float) -> list[Message]:
        """The arrays as they stand, for equipment that sends them at a pace of its own."""
        if not (self.is_heard and self.crate.sighted):
            return []
        bright = self.room.agenda.now % (2 * BLINK) < BLINK
        return self._arrays(self.room.panel.inputs(bright=bright), wall)

    def _arrays(self, inputs: Inputs, wall: float) -> list[Message]:
        if self.reachable:
            self._record.witness.arrays(self.room.model, inputs)
        messages: list[Message] = [Ts(self._header(Ts.type, wall), inputs.main)]
        if inputs.flashing.size:
            messages.append(Flashing(self._header(Flashing.type, wall), inputs.flashing))
        if inputs.extra.size:
            messages.append(ExtraTs(self._header(ExtraTs.type, wall), inputs.extra))
        return messages

    def _is_new(self, tu: Tu, gateway: int) -> bool:
        new = tu not in self._copies
        gateways = self._copies.setdefault(tu, set())
        if gateway in gateways:
            self._record.repeated.append(self._note("repeated", tu, Status.RECEIVED))
        elif not new:
            self._note("copy", tu, Status.RECEIVED)
        gateways.add(gateway)
        if len(self._copies) > _REMEMBERED:
            del self._copies[next(iter(self._copies))]
        return new

    def _execute(self, tu: Tu, command: Command) -> Status:
        # An executive command spends its preliminary, whatever comes of it.
        prepared = self._prepared.pop(command.preliminary, None)
        if prepared is not None:
            self._confirm()
        agenda = self.room.agenda
        if self.room.reserve:
            return Status.WRONG_MODE
        if not self.crate.carries(command):
            self._status_due = 0.0
            return Status.MODULE_FAULT
        if command.responsible:
            if prepared is None:
                return Status.NO_PRELIMINARY
            if agenda.now - prepared >= WINDOW:
                return Status.WINDOW_EXPIRED
        if self.intercept and (outcome := self.intercept(command)):
            return outcome
        self._react(tu, Status.EXECUTING)
        if command.is_preliminary:
            self._prepared[command.name] = agenda.now
            agenda.start(("window", command.name), WINDOW, self._confirm)
            self._confirm()
            return Status.DONE
        return Status.DONE if self.room.carry_out(command) else Status.REFUSED

    def _confirm(self) -> None:
        agenda = self.room.agenda
        waiting = {name for name, at in self._prepared.items() if agenda.now - at < WINDOW}
        commands = self._commands.values()
        self.room.prepared = {c.confirmed_by for c in commands if c.preliminary in waiting}
        agenda.stirred = True

    def _react(self, tu: Tu, status: Status) -> None:
        self._reactions.append((tu, status))
        if status is Status.DONE:
            self._record.carried_out.append(self._note("carried_out", tu, status))
        elif status < 0:
            self._record.refused.append(self._note("refused", tu, status))

    def _note(self, event: str, tu: Tu, status: Status) -> TuRecord:
        command = self._commands.get(tu.code)
        name = command.name if command else ""
        room = self.room
        entry = TuRecord(room.agenda.now, room.model.id, tu.code, name, tu.header.id, status)
        self._record.witness.tu(event, entry, tu.header.time)
        return entry

    def _header(self, kind: int, wall: float) -> Header:
        count = self._ids[kind]
        self._ids[kind] = (count + 1) % 256
        return Header(self._server, self.address, int(wall), count)

    def _status(self, wall: float) -> KpStatus:
        return self.crate.status(self._header(KpStatus.type, wall))

    def _channels(self, wall: float) -> DigitalChannels:
        header, chosen = self._header(DigitalChannels.type, wall), self.crate.master != MASTERS[0]
        return DigitalChannels(header, *self._hears, int(chosen), int(chosen))

    def _diagnostics(self, wall: float) -> Diagnostics:
        uptime = int(self.room.agenda.now - self._started)
        data = pack("<IBB", uptime, len(self._buffer), self.crate.healthy.value)
        return Diagnostics(self._header(Diagnostics.type, wall), data)
