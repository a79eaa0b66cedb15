"""One run of a server: the production parts, joined as `LiveSystem` joins them but with no I/O."""

from datetime import UTC

from app.control.records import Book
from app.live.actions import Actions
from app.live.broadcast import Broadcast
from app.live.core import Core
from app.live.duty import Duty
from app.storage.archive import ArchiveWriter
from app.storage.archive.recent import Recent
from app.storage.archive.runs import State
from app.storage.journal import entry_of
from backends.common.counters import Counters
from backends.trakt.link import TraktDialogue
from tests.control.rig import LINK
from tests.soak.screen_oracle import ScreenOracle
from tests.soak.viewer import Viewer


class Server:
    """It starts as a standby. To `Actions` it is the system, the tenure and its parts."""

    version, duty = 1, Duty()

    def __init__(self, world):
        self._world, self.clock = world, world.server_clock
        self.tenure = self.scribe = self.requests = self
        options, model = world.options, world.model
        self.broadcast = Broadcast(UTC, self.version)
        self.archive, self._recent = ArchiveWriter(world.db, self.clock), Recent()
        self.link = TraktDialogue(options, model.project.stations, Counters(), self)
        book = Book(world.new_id)
        book.listen(world.commands.note_entry)
        self.core = Core(model, {LINK: options.stale_after}, book, 0, self._shown, self.clock())
        self.core.leading = False
        self.desk, self.situation = self.core.desk, self.core.situation
        self.oracle = ScreenOracle(world)
        self.viewer = Viewer(self)
        self.frozen = False
        self._writing = self._ticket = None

    def lead(self):
        now, world = self.clock(), self._world
        self.core.catch_up(now)
        self.archive.carry_on(self._recent.copy(now))
        self.core.recover(world.journal.open_records(), world.users.values(), now)
        self.core.lead(now)

    def receive(self, gateway, data, report):
        if report:
            self.oracle.deliver(report, gateway)
        self._hear(self.link.receive(gateway, data, self.clock()))

    def tick(self):
        now = self.clock()
        self._hear(self.link.tick(now))
        self.core.tick(now, {LINK: self.link.state(now)[0]})
        self._recent.alive(now)
        if self.core.leading:
            self.archive.alive(now.wall)
            self.write()
        self._look()
        for station, screen in self.viewer.screens.items():
            self.oracle.check(station, screen)

    def act(self, user, action, request_id=None, same=None):
        """One request, through the code that the API uses."""
        actions = Actions(self, user, self.clock())
        request = actions.do_once(request_id, same, action) if request_id else actions.do(action)
        try:
            request.send(None)
        except StopIteration as answer:
            return answer.value
        raise AssertionError("A request waited for something that is not simulated.")

    def catch_up(self):
        self.core.catch_up(self.clock())
        return self.clock()

    async def earlier(self, user, request_id):
        return self._world.journal.requested(user, request_id)

    async def written(self):
        return self.write()

    def write(self):
        """As the scribe does: store a batch, and only then let its TUs go."""
        journal = self._world.journal
        while self._writing or self.desk.book.has_unsaved:
            if self._writing is None:
                batch = self.desk.take_batch()
                self._writing = batch, [entry_of(record) for record in batch.records]
            if journal.stalled:
                return False
            (batch, entries), self._writing = self._writing, None
            stored = journal.save(entries)
            for order in self.core.release(batch, stored, self.clock()):
                self._ticket = order.ticket
                self._hear(self.link.send(order, self.clock()))
                self._ticket = None
            if not stored:
                return False
        return True

    def transmit(self, gateway, data):
        self._world.transmit(gateway, data, self._ticket)
        return True

    def _hear(self, events):
        for event in events:
            self.core.hear(LINK, event, self.clock())

    def _shown(self, station, change, now):
        self.broadcast.change(station, change, now)
        impulses = station.picture.impulses
        if self.core.leading:
            self.archive.record(station.id, self.version, now.wall, impulses)
        self._recent.record(station.id, State(self.version, impulses), now)
        self._look()

    def _look(self):
        for station in self.viewer.read():
            screen = self.viewer.screens[station]
            self.oracle.check_frame(station, screen)
            if self.core.leading:
                self._world.note_shown(station, screen.on)
