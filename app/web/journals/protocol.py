"""An hour as plain text: impulse changes, gaps, commands and alarms, one to a line."""

import heapq
from collections.abc import Iterator, Sequence
from itertools import chain, islice
from operator import itemgetter

from app.control.flights import CommandRecord
from app.live.archive.history import Gap, History
from app.live.archive.replay import Replay
from app.monitoring.alarms import Alarm
from app.railway.phrases import N_, phrase
from app.storage.journal import Journal, Selection
from app.web.journals import statuses
from app.web.journals.wording import Wording, one_line

_MS = 0.001
_CHUNK_LINES = 500

_Event = tuple[float, str, str, str]
"""When, at which station, of what sort, and what."""


class Protocol:
    def __init__(
        self, replay: Replay, journal: Journal, stations: Sequence[str], words: Wording
    ) -> None:
        self._replay = replay
        self._journal = journal
        self._stations = stations
        self._words = words

    def chunks(self, start: float, end: float) -> Iterator[bytes]:
        """From `start` up to, but without, `end`. UTF-8, with the mark that Notepad needs."""
        words = self._words
        times = (words.time(at).isoformat(" ", "seconds") for at in (start, end))
        yield f"\ufeff{words.model.project.name}: {' — '.join(times)}\r\n".encode()
        impulses = (self._impulses(station, start, end) for station in self._stations)
        events = heapq.merge(*impulses, self._stages(start, end), key=itemgetter(0))
        lines = (
            f"{words.clock(at)}\t{words.station(station)}\t{words.translate(sort)}\t{what}\r\n"
            for at, station, sort, what in events
        )
        while text := "".join(islice(lines, _CHUNK_LINES)):
            yield text.encode(errors="replace")

    def _impulses(self, station: str, start: float, end: float) -> Iterator[_Event]:
        # A change at the stroke of the hour belongs to the hour that begins.
        history = History(self._replay, station, start - _MS, end - _MS)
        if history.initial is not None:
            yield start, station, N_("ON AT THE START"), " ".join(history.initial)
        for event in history.read():
            if isinstance(event, Gap):
                text = phrase("no data until {time}", time=self._words.clock(event.end))
                yield max(event.start, start), station, N_("GAP"), self._words.say(text)
            else:
                value = "?" if event.value is None else int(event.value)
                yield event.at, station, N_("TS"), f"{event.name} = {value}"

    def _stages(self, start: float, end: float) -> list[_Event]:
        words, events = self._words, list[_Event]()
        kinds, stations = (CommandRecord.kind, Alarm.kind), ["", *self._stations]
        selection = Selection(kinds, stations, start=start, end=end, broad=True)
        for _, record in reversed(list(self._journal.scan(selection))):
            command = record if isinstance(record, CommandRecord) else None
            sort, known = (N_("TU"), statuses.COMMAND) if command else (N_("ALARM"), statuses.ALARM)
            answers = command.reactions if command else ()
            steps = chain(
                ((a.at, f"← {words.reaction(a)} {a.raw}") for a in answers),
                ((stage.at, words.stage(stage, known)) for stage in record.stages),
            )
            subject = one_line(words.subject(record))
            events += [(at, record.station, sort, f"{subject} — {step}") for at, step in steps]
        return sorted((event for event in events if start <= event[0] < end), key=itemgetter(0))
