"""Each TS comes with a report that says which blocks it was read from. A TU goes by one modem."""

from collections.abc import Sequence
from dataclasses import replace

from app.link import Fault, LinkEvent, Order
from app.railway.clock import Instant
from app.railway.diagnostics import Diagnostics as Survey
from app.railway.project import Station
from backends.common.counters import SERIAL_MEANINGS, Counters
from backends.common.link import ChannelLink
from backends.common.messages import UNREACHABLE, MessageDialogue
from backends.common.options import MessageOptions
from backends.common.receiver import MessageReceiver
from backends.neman.decoder import NemanDecoder
from backends.neman.options import NemanOptions
from backends.neman.report import Report, read_report
from backends.neman.watch import CHANGEOVERS, SetWatch
from backends.wire import BitArray, Diagnostics, Message

UNVOUCHED = "dropped_no_report"
MEANINGS = {
    CHANGEOVERS: "Change-overs between the computer sets of a station.",
    UNVOUCHED: "Inputs that came with no report on their blocks.",
}


class NemanReceiver(MessageReceiver):
    def __init__(
        self, options: MessageOptions, stations: Sequence[Station], counters: Counters
    ) -> None:
        super().__init__(options, stations, counters)
        self._watches = {each.address: SetWatch(each, options, counters) for each in stations}
        self._faults: list[Fault] = []

    def receive(self, stream: int, datagram: bytes, now: Instant) -> list[LinkEvent]:
        events = super().receive(stream, datagram, now)
        faults, self._faults = self._faults, []
        return [*events, *faults]

    def diagnostics(self, now: Instant) -> Survey:
        survey = super().diagnostics(now)
        watches = {self._kps[address].station: each for address, each in self._watches.items()}
        stations = {s: watches[s].describe(found) for s, found in survey.stations.items()}
        return replace(survey, stations=stations)

    def _unpack(self, stream: int, datagram: bytes, now: Instant) -> tuple[Sequence[Message], bool]:
        """Only the report in the same packet counts: any other is about another moment."""
        messages, simulated = super()._unpack(stream, datagram, now)
        messages = list(map(_understood, messages))
        reports = {each.header.sender: each for each in messages if isinstance(each, Report)}
        kept = []
        for message in messages:
            watch = self._watches.get(message.header.sender)
            if not (watch and isinstance(message, BitArray)):
                kept.append(message)
            elif report := reports.get(message.header.sender):
                kept.append(watch.blocks.readable(message, report.answering))
            else:
                self._counters[UNVOUCHED] += 1
        return kept, simulated

    def _hear_other(self, stream: int, message: Message, now: Instant) -> None:
        if isinstance(message, Report) and (watch := self._watches.get(message.header.sender)):
            self._faults += watch.hear(stream, message, now)
        else:
            super()._hear_other(stream, message, now)


def _understood(message: Message) -> Message:
    if isinstance(message, Diagnostics):
        return read_report(message.header, message.data) or message
    return message


class NemanDialogue(MessageDialogue[NemanOptions]):
    meanings = MessageDialogue.meanings | SERIAL_MEANINGS | MEANINGS
    receiver_type = NemanReceiver

    def choose(self, order: Order, now: Instant) -> Sequence[int] | str:
        """One copy only, so that the two sets can never get one each."""
        opened = self.open_channels()
        lively = [n for n in self.receiver.streams.liveliest(now.steady) if n in opened]
        return lively[:1] or UNREACHABLE


class NemanLink(ChannelLink[NemanOptions]):
    options_type = NemanOptions
    decoder_type = NemanDecoder
    dialogue_type = NemanDialogue
