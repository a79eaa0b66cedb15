"""One archive from two servers, whose stamps of the same change differ a little."""

import pytest

from app.railway.clock import Instant
from app.storage.archive import ArchiveReader, ArchiveWriter
from app.storage.archive.recent import KEPT, Heard, Recent, once_heard
from app.storage.archive.runs import State
from app.storage.database import StorageError
from app.storage.graph import Graph
from tests.storage.archive.rig import on

# It comes back to earlier states, as a flashing lamp does.
CHANGES = [(1000 + n / 2, on(n % 3)) for n in range(60)]


def write(db, changes, until, recent=None, zone="", station="v"):
    writer = ArchiveWriter(db, lambda: now, zone=zone)
    if recent:
        writer.carry_on(recent)
    for at, impulses in changes:
        now = Instant(at, at)
        writer.record(station, 1, at, impulses)
    now = Instant(until, until)
    writer.alive(until)
    writer.stop()
    assert writer.problem is None


def take_over(db, last_change, at, skew):
    """The first server dies just after that change, and the second takes over `at`."""
    write(db, CHANGES[: last_change + 1], CHANGES[last_change][0] + 0.05)
    recent, heard = Recent(), [(when + skew, impulses) for when, impulses in CHANGES]
    for when, impulses in (change for change in heard if change[0] <= at):
        recent.record("v", State(1, impulses), Instant(when, when))
        recent.alive(Instant(when, when))
    write(db, [change for change in heard if change[0] > at], 1031, recent.copy(Instant(at, at)))
    return [frame.impulses for frame in ArchiveReader(db).frames("v", 1000, 1031)]


@pytest.mark.parametrize("skew", [0, 0.001, 0.2, -0.2, -0.6])
def test_no_change_is_lost_or_told_twice(db, skew):
    assert take_over(db, 20, 1012.7, skew) == [impulses for _, impulses in CHANGES]


def test_what_neither_server_kept_is_a_gap(db):
    told = take_over(db, 4, 1005.7 + KEPT, 0)
    assert told == [*(i for _, i in CHANGES[:5]), None, *(i for _, i in CHANGES[11:])]


def test_a_server_that_cannot_read_the_archive_s_end_cuts_it_back_to_its_own_start(db, monkeypatch):
    def away(*_):
        raise StorageError("away")

    monkeypatch.setattr(ArchiveReader, "ending", away)
    assert take_over(db, 40, 1022.7, 0.001) == [impulses for _, impulses in CHANGES]


def test_but_not_to_before_it_had_heard_the_stations():
    v, w = {"v": State(1, on(1))}, {"w": State(1, on(2))}
    recent = [Heard(Instant(at, at), news) for at, news in enumerate([{}, v, w, {}])]
    assert once_heard(recent) == [Heard(Instant(2, 2), v | w), recent[3]]


def test_nor_to_before_it_had_read_what_lay_in_its_socket():
    old, new = {"v": State(1, on(1))}, {"v": State(1, on(2))}
    recent = [Heard(Instant(at, at), news) for at, news in enumerate([{}, old, new, {}, old])]
    assert once_heard(recent) == recent[2:]


def test_zones_record_side_by_side(db):
    write(db, CHANGES, 1031, zone="north")
    write(db, [(1010, on(7))], 1012, zone="south", station="w")
    reader = ArchiveReader(db)
    assert [f.impulses for f in reader.frames("v", 1000, 1031)] == [i for _, i in CHANGES]
    assert [f.impulses for f in reader.frames("w", 1000, 1031)] == [None, on(7), None]
    assert reader.state_at("v", 1011).impulses == CHANGES[22][1]


def test_the_gap_is_filled_after_the_clock_was_set_back(db):
    write(db, [(5000, on(7))], 5001)
    assert take_over(db, 20, 1012.7, 0) == [impulses for _, impulses in CHANGES]


def test_what_the_standby_heard_before_a_clock_step_is_not_written_again(db):
    write(db, CHANGES[:21], 1010.05)
    recent = Recent()
    recent.record("v", State(1, on(7)), Instant(1030, 999))
    for when, impulses in CHANGES[:26]:
        recent.record("v", State(1, impulses), Instant(when, when))
    write(db, CHANGES[26:], 1031, recent.copy(Instant(1012.7, 1012.7)))
    told = [frame.impulses for frame in ArchiveReader(db).frames("v", 1000, 1031)]
    assert told == [impulses for _, impulses in CHANGES]


def test_a_zones_downtime_is_that_of_its_own_stations(db):
    write(db, CHANGES, 1031, zone="north")
    for start in (1002, 1010):
        write(db, [(start, on(7))], start + 2, zone="south", station="w")
    assert Graph(db).downtime(1000, 1040, "vw") == {"v": [], "w": [(1004, 1010), (1012, None)]}
    assert Graph(db).downtime(1000, 1003, "w") == {"w": []}
