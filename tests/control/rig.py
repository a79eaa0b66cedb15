"""The server's logic and the simulated field, joined by real datagrams in virtual time."""

from collections import deque
from dataclasses import dataclass, field, replace
from functools import cache
from itertools import count

from app.control.orders import DispatchOrder
from app.control.records import Book
from app.link import Mishap, Reading
from app.live.core import Core
from app.storage.journal import TYPES, entry_of
from backends.common.counters import Counters
from backends.simulator import Field
from backends.simulator.brisk import SELDOM, patient
from backends.trakt.options import TraktOptions
from backends.trakt.receiver import Receiver
from backends.trakt.sender import Sender
from backends.wire import Composite, TuReaction
from tests.backends.simulator.bench import START, demo, shared_model

STEP = 0.25
LINK = "main"


@cache
def demo_part(*ids):
    """Only these stations of the demo, which is much quicker to run than all of it."""
    whole = demo()
    return replace(
        whole,
        stations=tuple(station for station in whole.stations if station.id in ids),
        lines=tuple(n for n in whole.lines if {n.start.station, n.end.station} <= set(ids)),
    )


class MemoryJournal:
    """Keeps the stored form, so that a restart gets back only what was really written."""

    spool, is_behind = None, False

    def __init__(self):
        self.entries = {}
        self.failing = False
        self.stalled = False
        """While set, a write neither ends nor fails."""

    def save(self, entries):
        if not self.failing:
            self.entries |= {entry["id"]: entry for entry in entries}
        return not self.failing

    def records(self, kind=None):
        return [self._read(entry) for entry in self._of(kind)]

    def open_records(self, kind=None):
        return [self._read(entry) for entry in self._of(kind) if entry["open"]]

    def get(self, record_id):
        return self._read(self.entries[record_id])

    def requested(self, user, request_id):
        found = (r for r in self.records() if (r.user, r.request_id) == (user, request_id))
        return next(found, None)

    def _of(self, kind):
        return (e for e in self.entries.values() if kind is None or e["kind"] == kind.kind)

    def _read(self, entry):
        return TYPES[entry["kind"]].model_validate_json(entry["body"])


@dataclass
class Channel:
    """One direction of the network. It keeps datagrams in order."""

    cut: bool = False
    delay: float = 0.0
    _under_way: deque = field(default_factory=deque)

    def put(self, gateway, data, now):
        if not self.cut:
            self._under_way.append((now.steady + self.delay, gateway, data))

    def arrivals(self, now):
        while self._under_way and self._under_way[0][0] <= now.steady:
            yield self._under_way.popleft()[1:]


class Rig:
    """Plays the part of `LiveSystem`, for a project with the one link `main`.

    Without `traffic` the section is empty and the simulator sets no routes itself.
    With `timetabled` the trains follow the project's timetable, late at random if `delays`.
    `brisk` is for long runs: see `backends.simulator.brisk`. The core then ticks once a second.
    """

    def __init__(
        self,
        project,
        users=(),
        *,
        seed=1,
        traffic=False,
        timetabled=False,
        delays=True,
        brisk=False,
        shown=lambda *_: None,
    ):
        self.model = shared_model(project)
        self.users = {user.name: user for user in users}
        self.field = Field(self.model, seed, timetabled=timetabled, delays=delays)
        self.journal = MemoryJournal()
        self.to_field, self.from_field = Channel(), Channel()
        self.reactions_lost = False
        self.now = START
        self.heard = {}
        """When each station's TS last reached this run of the server, in `elapsed` seconds."""
        self._options = TraktOptions.model_validate(project.links[LINK].options)
        self._brisk = brisk
        if brisk:
            self._options = patient(self._options)
        self._codec = self._options.codec()
        self._shown = shown
        self._ids = count(1)
        if not traffic:
            self.field.set_traffic(False)
            for station in project.stations:
                self.field.set_attended(station.id, True)
        self.field.advance(self.now)
        self._boot()
        self.wait(1)

    @property
    def elapsed(self):
        """Seconds on the clock of the field's own record."""
        return self.now.steady - START.steady

    def do(self, action, *arguments):
        """One request of a person's: `action` is given the time as its last argument."""
        self.core.catch_up(self.now)
        try:
            return action(*arguments, self.now)
        finally:
            self.core.catch_up(self.now)
            self._write()

    def wait(self, seconds):
        for _ in range(round(seconds / STEP)):
            self.now = self.now.after(STEP)
            self._exchange()
            ticks = not self._brisk or self.elapsed % 1 < STEP
            if ticks:
                self._hear(self._receiver.tick(self.now))
            self._hear(self._sender.flush(self.now))
            if ticks:
                self.core.tick(self.now, {LINK: self._receiver.streams.state(self.now.steady)})
            self._write()

    def until(self, condition, limit=600):
        for _ in range(round(limit / STEP)):
            if condition():
                return
            self.wait(STEP)
        raise AssertionError(f"It did not come about in {limit} s.")

    def restart(self, downtime=1.0):
        """A crash: whatever had not reached the journal is gone. The field runs on."""
        self.now = self.now.after(downtime)
        self.field.advance(self.now)
        self._boot()

    def step_wall_clock(self, seconds):
        """At both ends, as when a shared time source is corrected."""
        self.now = self.now._replace(wall=self.now.wall + seconds)

    def set_users(self, users):
        self.users = {user.name: user for user in users}
        self.do(self.desk.set_users, users)

    def mishap(self, kind, place, subject="", active=True):
        self.field.set_mishap(Mishap(kind, place, subject), active)

    def _boot(self):
        stations, counters = self.model.project.stations, Counters()
        self._receiver = Receiver(self._options, stations, counters)
        self._sender = Sender(
            self._options, stations, counters, self._transmit, self._receiver.expect
        )
        self._writing = None
        self.heard.clear()
        if self._brisk:
            self.field.set_repeats(SELDOM)
        self.core = Core(
            self.model,
            {LINK: self._options.stale_after},
            Book(lambda: f"r{next(self._ids)}"),
            max((order.number for order in self.journal.records(DispatchOrder)), default=0),
            self._shown,
            self.now,
        )
        self.desk = self.core.desk
        self.core.recover(self.journal.open_records(), self.users.values(), self.now)
        self._write()

    def _write(self):
        """As the scribe does: store a batch, and only then let its TUs go."""
        while self._writing or self.desk.book.has_unsaved:
            if self._writing is None:
                batch = self.desk.take_batch()
                self._writing = batch, [entry_of(record) for record in batch.records]
            if self.journal.stalled:
                return
            (batch, entries), self._writing = self._writing, None
            stored = self.journal.save(entries)
            for order in self.core.release(batch, stored, self.now):
                self._hear(self._sender.send(order, self.now))
            if not stored:
                return

    def _transmit(self, data):
        for gateway in range(len(self._options.gateways)):
            self.to_field.put(gateway, data, self.now)
        self._deliver()
        return True

    def _deliver(self):
        for gateway, data in self.to_field.arrivals(self.now):
            self.field.receive(LINK, gateway, data, self.now)

    def _exchange(self):
        self._deliver()
        for _, gateway, data in self.field.advance(self.now):
            passed = self._without_reactions(data) if self.reactions_lost else data
            self.from_field.put(gateway, passed, self.now)
        for gateway, data in self.from_field.arrivals(self.now):
            self._hear(self._receiver.receive(gateway, data, self.now))

    def _without_reactions(self, data):
        composite = self._codec.decode(data)
        kept = tuple(m for m in composite.messages if not isinstance(m, TuReaction))
        return self._codec.encode(Composite(composite.header, kept))

    def _hear(self, events):
        for event in events:
            if isinstance(event, Reading):
                self.heard[event.station] = event.heard - START.steady
            self.core.hear(LINK, event, self.now)
