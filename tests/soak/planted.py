"""Faults to patch into the product, to show that the soak can fail."""

from dataclasses import replace
from typing import NamedTuple
from unittest import mock

from app.control import flights
from app.control.authority import Authority
from app.control.commands import Commands
from app.control.desk import Desk
from app.control.flights import CommandRecord, Flights, Status
from app.control.responsible import Responsible
from app.live.broadcast import Broadcast
from app.live.station import LiveStation
from app.monitoring.alarms import Alarms
from app.storage.archive import ArchiveWriter
from backends.common.ordering import Series
from backends.trakt.sender import Sender
from backends.wire import Codec
from tests.soak import archive_oracle, command_oracle, people, run, screen_oracle


class Plant(NamedTuple):
    owner: type
    method: str
    faulty: object
    rule: str
    """The one that it breaks."""
    seed: int
    """One that catches it."""

    def patched(self):
        return mock.patch.object(self.owner, self.method, self.faulty)


def _nothing(*_, **__):
    return None


def _any_crc(codec, frame, sound=Codec.open):
    return sound(codec, frame[:-2] + codec._crc(frame[:-2]).to_bytes(2, "little"))


def _any_order(series, stream, message, at, simulated, sound=Series.accept):
    if series._memory.first_heard(hash(message)) is None:
        series.newest, series._life = None, series._life + 1
    return sound(series, stream, message, at, simulated)


def _any_age(series, stream, header, *rest, sound=Series._is_in_order):
    series._agreed = None
    return sound(series, stream, header, *rest)


def _retry(self, flight, now, *, overdue, sound=Flights._follow):
    if not flight.accepted and now.steady - flight.sent_at >= 1:
        flight.sent_at = None
        self._unjournalled.append(flight)
        self._book.touch(flight.record, now)
    else:
        sound(self, flight, now, overdue=overdue)


def _send_unjournalled(desk, batch, stored, now, sound=Desk.release):
    return sound(desk, batch, True, now)


def _no_deadline(commands, record, deadline, also, sound=Commands.launch):
    sound(commands, record, deadline + 60, also)


def _resume(desk, record, cause, now, sound=Desk._abandon):
    if isinstance(record, CommandRecord) and record.status == Status.SENT:
        desk.commands.launch(record, now.steady + flights.SEND_WITHIN, _nothing)
        desk.book.touch(record, now)
    else:
        sound(desk, record, cause, now)


def _silence_is_success(self, flight, status, now, cause=None, sound=Flights._end):
    sound(self, flight, Status.DONE if cause is flights._NO_ANSWER else status, now, cause)


def _skip_approval(responsible, record, now, sound=Responsible.request):
    if sound(responsible, record, now).open:
        record.stages = [record.stages[0].model_copy(update={"status": Status.APPROVED})]
    return record


def _drop_changes(writer, station, version, at, impulses, sound=ArchiveWriter.record):
    if at % 5:
        sound(writer, station, version, at, impulses)


def _drop_objects(broadcast, station, change, now, sound=Broadcast.change):
    kept = {key: state for key, state in change.objects.items() if not key.startswith("section:")}
    sound(broadcast, station, change._replace(objects=kept), now)


def _next_station(sender, order, now, sound=Sender.send):
    return sound(sender, replace(order, station="lipki") if order.code == 2101 else order, now)


_SCREEN, _TU = screen_oracle, command_oracle
PLANTED = {
    "stale-never-expires": Plant(LiveStation, "is_overdue", _nothing, _SCREEN.LIVE, 1),
    "old-message-accepted": Plant(Series, "accept", _any_order, _SCREEN.FORWARD, 6),
    "overdue-message-accepted": Plant(Series, "_is_in_order", _any_age, _SCREEN.IN_TIME, 6),
    "crc-ignored": Plant(Codec, "open", _any_crc, _SCREEN.LIVE, 2),
    "frame-drops-objects": Plant(Broadcast, "change", _drop_objects, people.SAME_PICTURE, 1),
    "tu-retried": Plant(Flights, "_follow", _retry, _TU.ONCE, 2),
    "tu-resumed-after-restart": Plant(Desk, "_abandon", _resume, _TU.ONCE, 1),
    "tu-sent-unjournalled": Plant(Desk, "release", _send_unjournalled, _TU.JOURNALLED, 1),
    "tu-sent-late": Plant(Commands, "launch", _no_deadline, _TU.IN_TIME, 23),
    "tu-misdirected": Plant(Sender, "send", _next_station, _TU.JOURNALLED, 1),
    "holder-not-checked": Plant(Authority, "veto", _nothing, _TU.HOLDER, 1),
    "block-not-checked": Plant(Commands, "_block_veto", _nothing, _TU.UNBLOCKED, 2),
    "approval-skipped": Plant(Responsible, "request", _skip_approval, _TU.PAIRED, 1),
    "silence-is-success": Plant(Flights, "_end", _silence_is_success, _TU.TRUE, 4),
    "archive-drops-changes": Plant(ArchiveWriter, "record", _drop_changes, archive_oracle.EQUAL, 1),
    "alarm-never-clears": Plant(Alarms, "clear", _nothing, run.QUIET, 1),
}
