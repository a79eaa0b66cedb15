"""A dialogue on lines that only take notes, in virtual time."""

from collections import Counter

from app.link import Order, Undelivered
from app.railway.clock import Instant
from app.railway.impulses import Bits
from app.railway.project import Station
from app.railway.tables import TsRow
from backends.wire import Composite, Header, Ts, Tu, TuReaction

A, B, T = 0x0310, 0x0320, 1_800_000_000
ROWS = (TsRow(0, "вход", "мигает"), TsRow(1, "ТУ.принята"), TsRow(2, "ТУ.отклонена"))
STATIONS = Station("a", "A", "link", A, ts=ROWS), Station("b", "B", "link", B, ts=ROWS[:1])


class Bench:
    def __init__(self, link, **options):
        self.options = link.options_type(**options)
        self.codec = self.options.codec()
        self.now = Instant(T, 0.0)
        self.counters = Counter()
        self.closed, self.busy = set(), set()
        self.sent, self.events = [], []
        self._ids = 0
        self.dialogue = link.dialogue_type(self.options, STATIONS, self.counters, self)

    def is_open(self, channel):
        return channel not in self.closed

    def is_free(self, channel):
        return channel not in self.busy | self.closed

    def transmit(self, channel, packet):
        self.sent.append((self.now.steady, channel, self.codec.decode(packet)))
        return True

    def header(self, sender=A):
        self._ids += 1
        return Header(0x0200, sender, int(self.now.wall), self._ids % 256)

    def hear(self, channels, *messages):
        packet = self.codec.encode(Composite(self.header(0x0400), messages))
        for channel in channels:
            self.events += self.dialogue.receive(channel, packet, self.now)

    def ts(self, channels, value=0):
        self.hear(channels, Ts(self.header(), Bits(value, 16)))

    def answer(self, channel, tu):
        self.hear([channel], TuReaction(self.header(), 1, tu.code, tu.header.id, tu.header.time))

    def order(self, code, station="a", within=2, responsible=False):
        order = Order(station, code, str(code), self.now.steady + within, responsible)
        self.events += self.dialogue.send(order, self.now)

    def wait(self, seconds, each=lambda: None):
        for _ in range(int(seconds * 8)):
            self.now = self.now.after(1 / 8)
            each()
            self.events += self.dialogue.tick(self.now)

    def tus(self):
        return [(n, m.code) for _, n, m in self.sent if isinstance(m, Tu) and m.code]

    def reported(self, kind):
        return [event for event in self.events if isinstance(event, kind)]

    def causes(self):
        return {event.ticket: event.cause for event in self.reported(Undelivered)}

    def state(self):
        return self.dialogue.state(self.now)
