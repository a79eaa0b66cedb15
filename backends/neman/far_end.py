"""The simulator's «Неман» line sets, all on one pair of modem lines."""

from collections.abc import Iterator, Sequence
from functools import partial

from app.link import Mishap, MishapKind
from app.railway.commands import Command
from backends.neman.line_set import LineSet
from backends.neman.matrix import LINES, Blocks
from backends.neman.options import NemanOptions
from backends.neman.report import PORTS, SETS, Device
from backends.simulator.far_end import Datagram, Site
from backends.simulator.kp import Kp
from backends.simulator.message_end import MessageEnd
from backends.simulator.mishaps import Switch
from backends.simulator.record import Status
from backends.wire import BitArray, Message, Ts, Tu, TuReaction

_LAMPS = ("КомплА", "КомплБ")
_NO_COMPUTER = "computer"


class NemanEnd(MessageEnd[NemanOptions]):
    options_type = NemanOptions
    paced = True

    def __init__(self, options: NemanOptions, site: Site) -> None:
        super().__init__(options, site)
        self.sets = {kp: LineSet(Blocks(kp.room.model.station), len(self.ways)) for kp in site.kps}
        self._due = self._wall = 0.0
        for kp in site.kps:
            kp.intercept = partial(self._intercept, kp)
            self._settle(kp)

    def switches(self) -> dict[Mishap, Switch]:
        switches = super().switches()
        for kp, line_set in self.sets.items():
            for subject, switch in _switches(line_set):
                mishap = Mishap(MishapKind.MODULE, kp.room.model.id, subject)
                switches[mishap] = switch._replace(then=partial(self._settle, kp))
        return switches

    def command(self, kp: Kp, tu: Tu, channel: int, wall: float) -> None:
        if self._has_port(kp, channel):
            super().command(kp, tu, channel, wall)

    def scan(self, now: float, wall: float) -> list[Datagram]:
        self._wall = wall
        if now >= self._due:
            self._due = now + 1
            for kp, line_set in self.sets.items():
                if line_set.compare(wall):
                    kp.hand_over()
                    self._settle(kp)
        return super().scan(now, wall)

    def forward(
        self, kp: Kp, messages: Sequence[Message], now: float, wall: float
    ) -> list[Datagram]:
        line_set = self.sets[kp]
        said: list[Message] = [each for each in messages if isinstance(each, TuReaction)]
        if ts := next((each for each in messages if isinstance(each, Ts)), None):
            report = line_set.report(ts.header)
            arrays = (each for each in messages if isinstance(each, BitArray))
            said += (line_set.blocks.readable(array, report.answering) for array in arrays)
            said.append(report.written())
        channels = (channel for channel in self.working() if self._has_port(kp, channel))
        return self.say(channels, said, now, wall) if said else []

    def _has_port(self, kp: Kp, channel: int) -> bool:
        line_set = self.sets[kp]
        return PORTS[channel] in line_set.stock(line_set.active).working

    def _intercept(self, kp: Kp, command: Command) -> Status | None:
        line_set = self.sets[kp]
        if command.action == "change_sets":
            changed = line_set.ask(self._wall)
            self._settle(kp)
            return Status.DONE if changed else Status.REFUSED
        answering = line_set.stock(line_set.active).answering
        return None if line_set.blocks.reaches(command.code, answering) else Status.MODULE_FAULT

    def _settle(self, kp: Kp) -> None:
        line_set = self.sets[kp]
        if Device.COMPUTER in line_set.failed[line_set.active]:
            kp.hand_over()
            kp.down.add(_NO_COMPUTER)
        else:
            kp.down.discard(_NO_COMPUTER)
        kp.room.forced.discard(_LAMPS[line_set.passive])
        kp.room.forced.add(_LAMPS[line_set.active])
        kp.room.agenda.stirred = True
        kp.report_now()


def _switches(line_set: LineSet) -> Iterator[tuple[str, Switch]]:
    for name, failed in zip(SETS, line_set.failed, strict=True):
        for device in line_set.fitted:
            yield f"{device.label} of {name}".replace(" ", "_"), Switch(failed, device)
    for place, name in line_set.blocks.names.items():
        yield name, Switch(line_set.dead_blocks, place)
    for line, places in LINES.items():
        if places & line_set.blocks.fitted:
            yield line, Switch(line_set.cut_lines, line)
