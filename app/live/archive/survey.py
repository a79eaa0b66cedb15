"""What happened at some stations in an interval: commands, alarms and gaps. It is bounded."""

from collections.abc import Iterator, Sequence
from itertools import islice
from typing import Generic, NamedTuple

from app.control.flights import CommandRecord
from app.control.records import Record, RecordT
from app.live.archive.history import Gap
from app.monitoring.alarms import Alarm
from app.storage.archive import Frame
from app.storage.journal import Selection
from app.storage.store import Store

MOST_FRAMES = 100_000
MOST_GAPS = 500
MOST_RECORDS = 500


class Mark(NamedTuple):
    at: float
    record: Record


class Entries(NamedTuple, Generic[RecordT]):
    records: list[RecordT]
    """Those that were open at some time in the interval, in the order of entry."""
    complete: bool
    """If not, the earliest are missing."""


class Survey:
    """Building one blocks, so the event loop does it in a thread."""

    def __init__(self, store: Store, stations: Sequence[str], start: float, end: float) -> None:
        self._store, self._stations = store, stations
        self.start = start
        self.end = end
        """Earlier than was asked where the archive holds too much to read at once."""
        found = [(station, gap) for station in stations for gap in self._gaps(station)]
        self.gaps = sorted(
            ((s, Gap(gap.start, min(gap.end, self.end))) for s, gap in found if gap[0] < self.end),
            key=lambda pair: pair[1],
        )
        self.commands = self._entries(CommandRecord)
        self.alarms = self._entries(Alarm)
        self.complete = self.end == end and self.commands.complete and self.alarms.complete

    def marks(self) -> list[Mark]:
        """Each command, and each time that an alarm was raised."""
        marks = [Mark(command.at, command) for command in self.commands.records]
        for alarm in self.alarms.records:
            earlier = [stage.at for stage in alarm.stages if stage.status == "raised"][:-1]
            marks += [Mark(at, alarm) for at in (*earlier, alarm.raised_at)]
        return sorted((m for m in marks if self.start <= m.at <= self.end), key=lambda m: m.at)

    def _gaps(self, station: str) -> list[Gap]:
        gaps = list(islice(self._silences(station), self._share(MOST_GAPS) + 1))
        if len(gaps) > self._share(MOST_GAPS):
            self.end = gaps.pop().start
        return gaps

    def _silences(self, station: str) -> Iterator[Gap]:
        last: Frame | None = None
        frames = self._store.archive.shown_frames(station, self.start, self.end)
        for count, frame in enumerate(frames):
            if last and last.impulses is None:
                yield Gap(last.at, frame.at)
            last = frame
            if count == self._share(MOST_FRAMES):
                self.end = frame.at
                break
        if last and last.impulses is None:
            yield Gap(last.at, self.end)

    def _share(self, most: int) -> int:
        return max(most // len(self._stations), 10)

    def _entries(self, kind: type[RecordT]) -> Entries[RecordT]:
        # No start is given, since an entry is filed under its first stage.
        selection = Selection(kind.kind, ["", *self._stations], end=self.end)
        page = self._store.journal.page(selection, MOST_RECORDS)
        records = [
            record
            for record in reversed(page.records)
            if isinstance(record, kind) and (record.open or record.stages[-1].at >= self.start)
        ]
        return Entries(records, page.next is None or page.records[-1].at < self.start)
