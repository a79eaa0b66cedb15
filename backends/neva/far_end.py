"""The adapter and its line sets, in the simulator."""

from app.link import Mishap, MishapKind
from backends.neva import requests, slices
from backends.neva.line import Distortion, render
from backends.neva.options import NevaOptions
from backends.neva.station import split
from backends.simulator.far_end import Datagram, FarEnd, Site
from backends.simulator.kp import Kp
from backends.simulator.mishaps import Switch
from backends.wire import Header, Tu

JITTER = Distortion(shift=8, jitter=0.5, drift=0.01)
NOISE = 0.003
_MOST_AT_ONCE = 625
_LONGEST_REQUEST = 0x84


class Adapter(FarEnd[NevaOptions]):
    """It keeps the cycle of the link's options from the start, so a `Sync` is no news to it."""

    options_type = NevaOptions
    period = 0.05

    def __init__(self, options: NevaOptions, site: Site) -> None:
        super().__init__(options, site)
        self._kps = {
            kp.room.model.id: kp for kp in site.kps if kp.room.model.id in options.stations
        }
        self._faults: set[Mishap] = set()
        self._made = 0
        """Slices since the field began, with those that are ready."""
        self._ready = b""
        self._unread = b""
        self._words: dict[int, tuple[float, str]] = {}
        """What each TU channel is sending, and when it will have gone."""
        self._count = 0

    def switches(self) -> dict[Mishap, Switch]:
        kinds = MishapKind.LINE_NOISE, MishapKind.LINE_JITTER
        mishaps = (Mishap(kind, station) for kind in kinds for station in self._kps)
        return super().switches() | {mishap: Switch(self._faults, mishap) for mishap in mishaps}

    def receive(self, channel: int, data: bytes, now: float, wall: float) -> list[Datagram]:
        self._deliver(now, wall)
        for frame in requests.FRAME.findall(self._unread + data):
            word = requests.decode(frame)
            self._unread = b"" if word else frame[:_LONGEST_REQUEST]
            if isinstance(word, requests.Word) and word.three_phase == self.options.three_phase:
                gone = now + len(word.elements) * word.element_ms / 1000
                self._words.setdefault(word.channel, (gone, word.elements))
        return []

    def scan(self, now: float, wall: float) -> list[Datagram]:
        for kp in self._kps.values():
            kp.reactions(wall)  # The line has no way to carry them.
        return []

    def pulse(self, now: float, wall: float) -> list[Datagram]:
        self._deliver(now, wall)
        due = int(now / slices.PERIOD)
        if due - self._made > _MOST_AT_ONCE:
            self._made, self._ready = due, b""
        while self._made < due:
            self._make(wall)
        cut = len(self._ready) - (self._made - due) * slices.SIZE
        data, self._ready = self._ready[:cut], self._ready[cut:]
        return [Datagram(self.site.link, 0, data)] if data and self.working() else []

    def _deliver(self, now: float, wall: float) -> None:
        for channel in [channel for channel, (gone, _) in self._words.items() if gone <= now]:
            elements = self._words.pop(channel)[1]
            named = self.options.word and requests.read(self.options.word, elements)
            for station, kp in self._kps.items():
                own = self.options.stations[station]
                if named and (own.tu_channel, own.number) == (channel, named[0]):
                    self._count = (self._count + 1) % 256
                    kp.receive(Tu(Header(kp.address, 0, int(wall), self._count), named[1]), 0, wall)

    def _make(self, wall: float) -> None:
        """The next slot, its groups read from the relays only now; or the pause before one."""
        options, position = self.options, self._made % self.options.cycle
        before, into = divmod(position - options.lead, options.slot)
        count = min(options.slot - into, options.cycle - position)
        heard: dict[int, bytes] = {}
        if not into and 0 <= before < options.slots:
            for station, kp in self._kps.items():
                heard |= self._groups(station, kp, before + 1, wall)
        self._ready += slices.encode(position, count, heard)
        self._made += count

    def _groups(self, station: str, kp: Kp, slot: int, wall: float) -> dict[int, bytes]:
        places = self.options.stations[station].places()
        if all(own != slot for _, own in places) or not kp.indications(wall):
            return {}
        values = split(kp.room.panel.inputs(bright=True), self.options.impulses, len(places))
        line = JITTER if Mishap(MishapKind.LINE_JITTER, station) in self._faults else Distortion()
        if Mishap(MishapKind.LINE_NOISE, station) in self._faults:
            line = line._replace(noise=NOISE)
        return {
            sub_channel: render(value, self.options, line, self.site.random)
            for (sub_channel, own), value in zip(places, values, strict=True)
            if own == slot
        }
