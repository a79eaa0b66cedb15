"""The far end of a ТУМС link: the small station's controller, its decoder and its two modems."""

from collections import deque
from dataclasses import dataclass

from app.link import Mishap, MishapKind
from backends.common.ways import SerialWay
from backends.simulator.far_end import Datagram, FarEnd, Site
from backends.simulator.kp import Kp
from backends.simulator.mishaps import Switch
from backends.simulator.record import Status
from backends.tums import TumsOptions, frames
from backends.tums.frames import TICKS, WRAP, Acknowledgement, Call, Clock, Receipt, Report, Tu
from backends.tums.image import DECODER, Layout
from backends.tums.sender import LONGEST_LIFE, REPEATS
from backends.wire import Header, TuReaction
from backends.wire import Tu as KpTu

# Seconds.
_HOLD = 1.0
_ANSWER_TIMEOUT = 2.5
_IDLE = 0.5
"""Between refreshes, on a line that could carry them faster."""
_REMEMBERED = 16
_SPOILT = 0.5
"""The share of frames that a noisy channel damages."""


@dataclass
class _Unanswered:
    report: Report
    at: float
    copies: int = 1


class _Controller:
    """All that a loss of power wipes. It is silent until the hub has called it."""

    def __init__(self, kp: Kp, clock_offset: int) -> None:
        self._kp = kp
        self._offset = clock_offset
        self._layout = Layout(kp.room.model.station)
        self._told: bytearray | None = None
        self._place = 0
        self._refreshed = 0.0
        self._last = ""
        self._call: Call | None = None
        self._unanswered = deque[_Unanswered](maxlen=_REMEMBERED)
        self._receipts: dict[int, int] = {}
        self._statuses: dict[Tu, int] = {}
        self._commanded = 0, 0.0
        self._stray = 0
        self._stray_told = False

    def hear(self, message: frames.Message | None, now: float, wall: float) -> None:
        if isinstance(message, Call):
            self._call = message
        elif isinstance(message, Tu) and self._told is not None:
            self._command(message, now, wall)
        elif isinstance(message, Acknowledgement):
            for each in [u for u in self._unanswered if u.report.stamp == message.stamp]:
                self._unanswered.remove(each)
                self._stray_told |= (DECODER, self._stray) in each.report.pieces

    def watch(self, stray: int, now: float, wall: float) -> None:
        """A stray pick-up stays in the picture, however short it was, until the hub has it."""
        if stray and not self._stray:
            self._stray, self._stray_told = stray, False
        elif not stray and self._stray_told:
            self._stray = 0
        for reaction in self._kp.reactions(wall):
            assert isinstance(reaction, TuReaction)
            if reaction.status == Status.EXECUTING:
                self._commanded = reaction.code, now + _HOLD
            self._receipts[reaction.command_id] = reaction.status
            for tu in (tu for tu in self._statuses if tu.id == reaction.command_id):
                self._statuses[tu] = reaction.status

    def speak(self, now: float, wall: float) -> frames.Message | None:
        """The next frame. A change waits for nothing but one receipt."""
        if not (self._call or self._told) or not self._kp.indications(wall):
            return None
        output, until = self._commanded
        output = self._stray or (output if now < until else 0)
        image = self._layout.pack(output, self._kp.room.panel.inputs(bright=True))
        told = self._told = self._told or bytearray(image)
        changed = [place for place, value in enumerate(image) if value != told[place]]
        last, self._last = self._last, ""
        if changed and not (self._receipts and last == "changes"):
            self._last = "changes"
            return self._report(image, changed[: frames.MOST_CHANGES], now, consecutive=False)
        if self._receipts:
            oldest = next(iter(self._receipts))
            return Receipt(oldest, self._receipts.pop(oldest))
        if self._call:
            call, self._call = self._call, None
            return Clock(call.id, self._stamp(now), simulated=True)
        if last != "repeat" and (repeat := self._repeat(now)):
            self._last = "repeat"
            return repeat
        return self._refresh(image, now)

    def _stamp(self, now: float) -> int:
        return (int(now * TICKS) + self._offset) % WRAP

    def _command(self, tu: Tu, now: float, wall: float) -> None:
        left = frames.ticks_between(self._stamp(now), tu.expires) / TICKS
        if tu in self._statuses:
            self._receipts[tu.id] = self._statuses[tu]
        elif 0 <= left <= LONGEST_LIFE + 1:
            self._statuses = dict(list(self._statuses.items())[-_REMEMBERED:])
            self._statuses[tu] = Status.MODULE_FAULT if self._stray else Status.RECEIVED
            self._receipts[tu.id] = self._statuses[tu]
            if not self._stray:
                header = Header(self._kp.address, 0, int(wall), tu.id)
                self._kp.receive(KpTu(header, tu.output), 0, wall)

    def _repeat(self, now: float) -> Report | None:
        for each in self._unanswered:
            if each.copies <= REPEATS and _ANSWER_TIMEOUT <= now - each.at < 2 * _ANSWER_TIMEOUT:
                each.at, each.copies = now, each.copies + 1
                return each.report
        return None

    def _refresh(self, image: bytes, now: float) -> Report | None:
        if now - self._refreshed < _IDLE:
            return None
        places = list(range(len(image)))[self._place : self._place + frames.REFRESHED]
        self._refreshed, self._place = now, (places[-1] + 1) % len(image)
        return self._report(image, places, now, consecutive=True)

    def _report(self, image: bytes, places: list[int], now: float, *, consecutive: bool) -> Report:
        assert self._told is not None
        for place in places:
            self._told[place] = image[place]
        pieces = tuple((place, image[place]) for place in places)
        report = Report(self._stamp(now), frames.crc(image), pieces, consecutive)
        self._unanswered.append(_Unanswered(report, now))
        return report


class TumsEnd(FarEnd[TumsOptions]):
    """Over UDP it plays the lines too: a frame arrives when its last byte would have."""

    options_type = TumsOptions
    paced = True
    period = 1 / TICKS

    def __init__(self, options: TumsOptions, site: Site) -> None:
        super().__init__(options, site)
        self._kp = next(iter(site.kps), None)
        self._address = self._kp.address if self._kp else 0
        self._controller: _Controller | None = None
        self._noisy: set[int] = set()
        self._strays: set[int] = set()
        self._serial = isinstance(self.ways[0], SerialWay)
        self._cutters = [frames.Cutter(self._address) for _ in self.ways]
        self._coming: list[tuple[float, bytes]] = []
        self._going = b""
        self._free_at = 0.0

    def switches(self) -> dict[Mishap, Switch]:
        switches = super().switches()
        for channel, way in enumerate(self.ways):
            mishap = Mishap(MishapKind.NOISE, self.site.link, way.name)
            switches[mishap] = Switch(self._noisy, channel)
        if self._kp:
            mishap = Mishap(MishapKind.STRAY_PICK_UP, self._kp.room.model.id)
            switches[mishap] = Switch(self._strays, self.options.codes[0])
        return switches

    def receive(self, channel: int, data: bytes, now: float, wall: float) -> list[Datagram]:
        for frame in self._cutters[channel](data, now) if self._serial else [data]:
            on_the_line = 0 if self._serial else len(frame) * self.options.byte_time
            self._coming.append((now + on_the_line, self._through(channel, frame)))
        del self._coming[:-_REMEMBERED]
        return []

    def scan(self, now: float, wall: float) -> list[Datagram]:
        if self._kp is None or self._kp.down:
            self._controller = None
        elif self._controller is None:
            self._controller = _Controller(self._kp, self.site.random.randrange(WRAP))
        return []

    def pulse(self, now: float, wall: float) -> list[Datagram]:
        if (controller := self._controller) is None:
            return []
        for due, frame in self._coming:
            if due <= now:
                controller.hear(frames.decode(frame, self._address), now, wall)
        self._coming = [(due, frame) for due, frame in self._coming if due > now]
        controller.watch(max(self._strays, default=0), now, wall)
        if now < self._free_at - 1e-6:
            return []
        message = controller.speak(now, wall)
        frame = b"" if message is None else frames.encode(message, self._address)
        self._free_at = now + len(frame) * self.options.byte_time
        if not self._serial:
            frame, self._going = self._going, frame
        return [self.emit(n, self._through(n, frame), now) for n in self.working() if frame]

    def _through(self, channel: int, frame: bytes) -> bytes:
        random = self.site.random
        if not frame or channel not in self._noisy or random.random() >= _SPOILT:
            return frame
        spoilt = bytearray(frame)
        spoilt[random.randrange(len(frame))] ^= random.randrange(1, 256)
        return bytes(spoilt)
