"""The live core and the simulated field, joined by the real sender and receiver."""

from collections import Counter

from backends.simulator import Field
from backends.trakt.receiver import Receiver
from backends.trakt.sender import Sender
from tests.monitoring.rig import Rig, demo


class Simulated(Rig):
    def __init__(self, seed):
        super().__init__(demo())
        project = self.model.project
        self.field = Field(self.model, seed)
        parts = self.field.links["main"], project.stations, Counter()
        self._receiver = Receiver(*parts)
        self._sender = Sender(*parts, self._transmit, self._receiver.expect)
        self.field.advance(self.now)

    def tick(self):
        now, receiver, core = self.now, self._receiver, self.core
        datagrams = self.field.advance(now)
        events = [e for d in datagrams for e in receiver.receive(d.gateway, d.data, now)]
        for event in events + receiver.tick(now) + self._sender.flush(now):
            core.hear("main", event, now)
        self.links["main"] = receiver.streams.state(now.steady)
        super().tick()
        if self.book.has_unsaved:
            for order in core.release(core.desk.take_batch(), True, now):
                self._sender.send(order, now)

    def hold(self, station):
        self.field.set_attended(station, True)
        return super().hold(station)

    def stop_traffic(self):
        self.monitor.expect_sweep(self.now)
        self.field.set_traffic(False)
        self.wait(10)

    def _transmit(self, datagram):
        self.field.receive("main", 0, datagram, self.now)
        return True
