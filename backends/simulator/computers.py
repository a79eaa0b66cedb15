"""The far ends of the computer interlockings: МПЦ-2, ESA-11-BC and Ebilock-950."""

from collections.abc import Sequence
from functools import partial

from backends.ebilock import EbilockOptions
from backends.esa11 import Esa11Options
from backends.mpc2 import Mpc2Options
from backends.simulator.far_end import Datagram, Site
from backends.simulator.kp import Kp
from backends.simulator.message_end import MessageEnd
from backends.simulator.record import Status
from backends.wire import Message, Tu, TuReaction

# Seconds.
_RECEIPT_SHOWN = 0.25
_STANDBY_PERIOD = 1.0
_EBILOCK_PERIOD = 4.5


class Mpc2End(MessageEnd[Mpc2Options]):
    """The first set that works sends the TS, and the other only empty messages."""

    options_type = Mpc2Options
    paced = True
    _standby_due = 0.0

    def carriers(self) -> list[int]:
        return self.working()[:1]

    def command(self, kp: Kp, tu: Tu, channel: int, wall: float) -> None:
        commands = kp.room.model.commands.values()
        guarded = any(c.code == tu.code and (c.responsible or c.is_preliminary) for c in commands)
        if guarded and len(self.working()) < 2:
            self._receipt(kp, self.options.refused)
        elif tu.code:  # Code 0 is for the clock, which is right already.
            super().command(kp, tu, channel, wall)

    def forward(
        self, kp: Kp, messages: Sequence[Message], now: float, wall: float
    ) -> list[Datagram]:
        for status in (m.status for m in messages if isinstance(m, TuReaction)):
            if status < 0 or status == Status.DONE:
                self._receipt(kp, self.options.refused if status < 0 else self.options.accepted)
        others = [message for message in messages if not isinstance(message, TuReaction)]
        return super().forward(kp, others, now, wall)

    def scan(self, now: float, wall: float) -> list[Datagram]:
        datagrams = super().scan(now, wall)
        if now >= self._standby_due:
            self._standby_due = now + _STANDBY_PERIOD
            datagrams += self.say(self.working()[1:], (), now, wall)
        return datagrams

    def _receipt(self, kp: Kp, impulse: str) -> None:
        forced = kp.room.forced
        forced.add(impulse)
        kp.room.agenda.start(impulse, _RECEIPT_SHOWN, partial(forced.discard, impulse))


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
