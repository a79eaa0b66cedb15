"""The far ends of the computer interlockings: МПЦ-2, ESA-11-BC and Ebilock-950."""

from collections.abc import Sequence
from functools import partial

from backends.ebilock import EbilockOptions
from backends.esa11 import Esa11Options
from backends.mpc2 import Mpc2Options
from backends.simulator.agenda import SCAN
from backends.simulator.far_end import Datagram, Site
from backends.simulator.kp import Kp
from backends.simulator.message_end import MessageEnd
from backends.simulator.record import Status
from backends.simulator.station import RelayRoom
from backends.wire import Message, Tu, TuReaction

# Seconds.
_STANDBY_PERIOD = 1.0
_EBILOCK_PERIOD = 4.5


class Mpc2End(MessageEnd[Mpc2Options]):
    """The first set that works sends the TS, and the other only empty messages."""

    options_type = Mpc2Options
    paced = True

    def __init__(self, options: Mpc2Options, site: Site) -> None:
        super().__init__(options, site)
        self._standby_due = 0.0
        self._receipts: dict[Kp, str] = {}

    def carriers(self) -> list[int]:
        return self.working()[:1]

    def command(self, kp: Kp, tu: Tu, channel: int, wall: float) -> None:
        commands = kp.room.model.commands.values()
        guarded = any(c.code == tu.code and (c.responsible or c.is_preliminary) for c in commands)
        if guarded and len(self.working()) < 2:
            self._receipts[kp] = self.options.refused
        elif tu.code:  # Code 0 is for the clock, which is right already.
            super().command(kp, tu, channel, wall)

    def forward(
        self, kp: Kp, messages: Sequence[Message], now: float, wall: float
    ) -> list[Datagram]:
        for status in (m.status for m in messages if isinstance(m, TuReaction)):
            if status < 0 or status == Status.DONE:
                self._receipts[kp] = self.options.refused if status < 0 else self.options.accepted
        others = [message for message in messages if not isinstance(message, TuReaction)]
        return super().forward(kp, others, now, wall)

    def scan(self, now: float, wall: float) -> list[Datagram]:
        for kp in self.kps.values():
            self.forward(kp, kp.reactions(wall), now, wall)
            if impulse := self._receipts.pop(kp, None):
                _show_for_one_step(kp.room, impulse)
        datagrams = super().scan(now, wall)
        if now >= self._standby_due:
            self._standby_due = now + _STANDBY_PERIOD
            datagrams += self.say(self.working()[1:], (), now, wall)
        return datagrams


def _show_for_one_step(room: RelayRoom, impulse: str) -> None:
    room.forced.add(impulse)
    room.agenda.start(impulse, SCAN, partial(room.forced.discard, impulse))
    room.settle()


class Esa11End(MessageEnd[Esa11Options]):
    options_type = Esa11Options
    paced = True
    period = 0.2
    speaks = (TuReaction,)

    def command(self, kp: Kp, tu: Tu, channel: int, wall: float) -> None:
        if self.ways[channel].speaks:
            super().command(kp, tu, channel, wall)

    def pulse(self, now: float, wall: float) -> list[Datagram]:
        said = filter(None, (kp.indications(wall) for kp in self.kps.values()))
        return [each for arrays in said for each in self.say(self.working(), arrays, now, wall)]


class EbilockEnd(MessageEnd[EbilockOptions]):
    options_type = EbilockOptions

    def __init__(self, options: EbilockOptions, site: Site) -> None:
        super().__init__(options, site)
        for kp in site.kps:
            kp.ts_period = _EBILOCK_PERIOD
