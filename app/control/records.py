"""Everything that people do is a record with stages, kept in one book and journalled from it."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Set
from typing import ClassVar, TypeVar, cast

from pydantic import BaseModel

from app.control.refusals import Cause, NotFound
from app.railway.clock import Instant
from app.railway.phrases import phrase

REMEMBERED = 600.0
"""Seconds for which a closed record stays in memory; after that only the journal has it."""


class Stage(BaseModel, frozen=True):
    status: str
    at: float
    user: str = ""
    """Empty when the system or the field moved the record on."""
    cause: Cause | None = None
    comment: str = ""
    """A person's own words."""


class Record(BaseModel):
    """Its fields are the journal's stored format: add only fields that have defaults."""

    kind: ClassVar[str]

    id: str = ""
    station: str = ""
    """Empty for a record about no one station."""
    user: str = ""
    request_id: str | None = None
    open: bool = True
    stages: list[Stage] = []

    @property
    def status(self) -> str:
        return self.stages[-1].status

    @property
    def at(self) -> float:
        return self.stages[0].at


RecordT = TypeVar("RecordT", bound=Record)


class Book:
    """The open records and those lately closed, and which of them the journal has yet to get."""

    def __init__(self, new_id: Callable[[], str]) -> None:
        self._new_id = new_id
        self._records: dict[str, Record] = {}
        self._open: dict[str, dict[type[Record], dict[str, Record]]] = defaultdict(dict)
        """By station and kind. No kind is there without a record."""
        self._requests: dict[tuple[str, str], Record] = {}
        self._closed_at: dict[str, float] = {}
        self._unsaved: dict[str, Record] = {}
        self._never_saved: set[str] = set()
        self._listeners: list[Callable[[Record, Instant], None]] = []

    def listen(self, callback: Callable[[Record, Instant], None]) -> None:
        """Told of each new record as it is entered."""
        self._listeners.append(callback)

    def add(
        self, record: RecordT, status: str, now: Instant, cause: Cause | None = None, text: str = ""
    ) -> RecordT:
        record.id = self._new_id()
        self._never_saved.add(record.id)
        record.stages = [
            Stage(status=status, at=now.wall, user=record.user, cause=cause, comment=text)
        ]
        self.restore(record)
        self.touch(record, now)
        for listener in self._listeners:
            listener(record, now)
        return record

    def restore(self, record: Record) -> None:
        self._records[record.id] = record
        if record.open:
            self._enter(record)
        if record.request_id is not None:
            self._requests[record.user, record.request_id] = record

    def note(
        self,
        record: Record,
        status: str,
        now: Instant,
        cause: Cause | None = None,
        user: str = "",
        text: str = "",
    ) -> None:
        record.stages.append(
            Stage(status=status, at=now.wall, user=user, cause=cause, comment=text)
        )
        self.touch(record, now)

    def close(
        self,
        record: Record,
        status: str,
        now: Instant,
        cause: Cause | None = None,
        user: str = "",
        text: str = "",
    ) -> None:
        record.open = False
        self.note(record, status, now, cause, user, text)

    def touch(self, record: Record, now: Instant) -> None:
        """To be called after any change to a record's fields."""
        self._unsaved[record.id] = self._records[record.id] = record
        self._closed_at.pop(record.id, None)
        if record.open:
            self._enter(record)
        else:
            self._strike(record)
            self._closed_at[record.id] = now.steady

    def open(self, kind: type[RecordT], station: str | None = None) -> list[RecordT]:
        """Oldest first within a station. None for `station` means anywhere."""
        found: list[Record] = []
        for kinds in self._open.values() if station is None else (self._open[station],):
            if kind in kinds:
                found += kinds[kind].values()
        return cast(list[RecordT], found)

    def has_open(self, station: str, kinds: Set[type[Record]]) -> bool:
        return not kinds.isdisjoint(self._open[station])

    def stations_with(self, kinds: Set[type[Record]]) -> set[str]:
        return {station for station, open_ in self._open.items() if not kinds.isdisjoint(open_)}

    def remembered(self, kind: type[RecordT]) -> list[RecordT]:
        return [r for r in self._records.values() if type(r) is kind]

    def find(self, record_id: str) -> Record | None:
        return self._records.get(record_id)

    def get(self, kind: type[RecordT], record_id: str) -> RecordT:
        record = self._records.get(record_id)
        if not isinstance(record, kind):
            raise NotFound("not_found", phrase("There is no such open entry."))
        return record

    def requested(self, user: str, request_id: str) -> Record | None:
        return self._requests.get((user, request_id))

    @property
    def has_unsaved(self) -> bool:
        return bool(self._unsaved)

    def take_unsaved(self) -> list[Record]:
        taken, self._unsaved = list(self._unsaved.values()), {}
        return taken

    def mark_saved(self, records: Iterable[Record]) -> None:
        self._never_saved.difference_update(record.id for record in records)

    def never_saved(self, record: Record) -> bool:
        return record.id in self._never_saved

    def put_back(self, records: Iterable[Record]) -> None:
        """The journal failed to take these."""
        self._unsaved = {record.id: record for record in records} | self._unsaved

    def forget_old(self, now: Instant) -> None:
        """Not to be called while a batch is on its way to the journal."""
        while self._closed_at:
            record_id, closed_at = next(iter(self._closed_at.items()))
            if now.steady - closed_at < REMEMBERED or record_id in self._unsaved:
                return
            del self._closed_at[record_id]
            record = self._records.pop(record_id)
            self._requests.pop((record.user, record.request_id or ""), None)

    def _enter(self, record: Record) -> None:
        self._open[record.station].setdefault(type(record), {})[record.id] = record

    def _strike(self, record: Record) -> None:
        kinds = self._open[record.station]
        alike = kinds.get(type(record), {})
        if alike.pop(record.id, None) and not alike:
            del kinds[type(record)]
