"""The link's core, joined up and run in virtual time."""

from collections import Counter

from app.link import Order
from app.railway.clock import Instant
from app.railway.impulses import Bits
from app.railway.project import Station
from app.railway.tables import TsRow
from backends.common.counters import Counters
from backends.trakt import TraktOptions
from backends.trakt.receiver import Receiver
from backends.trakt.sender import Sender
from backends.wire import Codec, Composite, Header, Ts, Unknown

MAIN, RESERVE = 0, 1
A, B = 0x0310, 0x0320
T = 1767225600
CODEC = Codec()
ROWS = (TsRow(0, "a", "a*"), TsRow(1, "b"), TsRow(2, "c", "c*"))
STATIONS = (Station("a", "A", "main", A, ROWS), Station("b", "B", "main", B, ROWS))
ENDPOINTS = {"listen": ["127.0.0.1:1", "127.0.0.1:2"], "gateways": ["127.0.0.1:3", "127.0.0.1:4"]}


def datagram(*messages, receiver=0, reserve=0):
    return CODEC.encode(Composite(Header(receiver, 0x0400, T, 0, reserve), messages))


class Bench:
    def __init__(self, **options):
        settings = TraktOptions(**ENDPOINTS | options)
        self.now = Instant(T, 0.0)
        self.counters = Counters()
        self.events = []
        self.wire = []
        self.reachable = True
        self._ids = Counter()
        self.receiver = Receiver(settings, STATIONS, self.counters)
        self.sender = Sender(settings, STATIONS, self.counters, self.transmit, self.receiver.expect)

    def header(self, id, *, sender=A, skew=0):
        return Header(0x0200, sender, int(self.now.wall) + skew, id % 256)

    def ts(self, id, value=None, *, kind=Ts, **header):
        """Unless told otherwise, an array holds its own identifier."""
        return kind(self.header(id, **header), Bits(id if value is None else value, 16))

    def hear(self, stream, *messages, **envelope):
        self.events += self.receiver.receive(stream, datagram(*messages, **envelope), self.now)

    def hear_data(self, stream, kind, sender, data):
        """A message given as its type and its data in hex."""
        self._ids[kind, sender] += 1
        header = self.header(self._ids[kind, sender], sender=sender)
        message = Unknown(header, bytes.fromhex(data), kind)
        self.hear(stream, message)
        return message

    def survey(self):
        return self.receiver.diagnostics(self.now)

    def hear_both(self, *messages):
        self.hear(MAIN, *messages)
        self.hear(RESERVE, *messages)

    def order(self, code, *, station="a", within=10, responsible=False):
        order = Order(station, code, f"t{code}", self.now.steady + within, responsible)
        self.events += self.sender.send(order, self.now)

    def transmit(self, data):
        if self.reachable:
            self.wire.append(CODEC.decode(data))
        return self.reachable

    def wait(self, seconds):
        for _ in range(round(seconds * 4)):
            self.now = self.now.after(0.25)
            self.events += self.receiver.tick(self.now) + self.sender.flush(self.now)

    def take(self, kind):
        taken = [event for event in self.events if isinstance(event, kind)]
        self.events = [event for event in self.events if not isinstance(event, kind)]
        return taken

    def drops(self):
        return {
            count.removeprefix("dropped_"): number
            for count, number in self.counters.items()
            if count.startswith("dropped_")
        }
