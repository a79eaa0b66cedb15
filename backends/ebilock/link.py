"""TS is taken from all four channels; a TU goes on one, and waits for the last one's answer."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from types import MappingProxyType

from app.link import LinkEvent, LinkState, LinkStatus, Order
from app.railway.clock import Clock, Instant
from app.railway.packets import Packet
from app.railway.project import Station
from backends.common.counters import Counters
from backends.common.decoder import MessageDecoder
from backends.common.dialogue import Lines
from backends.common.link import ChannelLink
from backends.common.messages import UNREACHABLE, MessageDialogue
from backends.common.policies import Acknowledged, KeepAlive
from backends.ebilock.exchange import MEANINGS, ExchangeLog
from backends.ebilock.options import EbilockOptions
from backends.wire import Composite, MessageType


class EbilockDialogue(MessageDialogue[EbilockOptions]):
    meanings = MessageDialogue.meanings | MEANINGS

    def __init__(
        self, options: EbilockOptions, stations: Sequence[Station], counters: Counters, lines: Lines
    ) -> None:
        super().__init__(options, stations, counters, lines)
        self.pacing = Acknowledged(options.answer_timeout)
        self._keep_alive = KeepAlive(range(len(self.ways)), options.keep_alive)

    def choose(self, order: Order, now: Instant) -> Sequence[int] | str:
        """One channel only: nothing says that copies would be taken as one command."""
        return self.receiver.streams.liveliest(now.steady)[:1] or UNREACHABLE

    def tick(self, now: Instant) -> Sequence[LinkEvent]:
        if channels := self._keep_alive.due(now.steady):
            empty = Composite(self.header(MessageType.COMPOSITE, 0, now))
            self.transmit(channels, self.codec.encode(empty))
            for channel in channels:
                self._keep_alive.spoke(channel, now.steady)
        return super().tick(now)


class EbilockDecoder(MessageDecoder):
    options_type = EbilockOptions
    stand_ins = MappingProxyType(
        {
            "listen": ["localhost:1", "localhost:2"],
            "gateways": ["localhost:3", "localhost:4"],
            "exchange_folder": "none",
        }
    )


class EbilockLink(ChannelLink[EbilockOptions]):
    options_type = EbilockOptions
    decoder_type = EbilockDecoder
    dialogue_type = EbilockDialogue

    def __init__(
        self,
        options: EbilockOptions,
        stations: Sequence[Station],
        report: Callable[[LinkEvent], None],
        clock: Clock,
    ) -> None:
        super().__init__(options, stations, report, clock)
        self._exchange = ExchangeLog(options, self.counters)

    async def start(self) -> None:
        await super().start()
        self._exchange.start()

    async def stop(self) -> None:
        await super().stop()
        await self._exchange.stop()

    def status(self) -> LinkStatus:
        status = super().status()
        if self._exchange.failing and status.state is LinkState.UP:
            return replace(status, state=LinkState.DEGRADED)
        return status

    def _watcher(self) -> Callable[[Packet], None]:
        return self._note

    def _note(self, packet: Packet) -> None:
        self._exchange.add(packet)
        if self.tap:
            self.tap(packet)
