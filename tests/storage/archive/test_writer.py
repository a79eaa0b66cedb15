import math
import subprocess
import sys
from pathlib import Path

from app.storage.archive import ArchiveReader
from app.storage.archive.writer import LOSS_SHOWN_FOR
from tests.storage.archive.rig import Rig, on
from tests.storage.dialects import locked, sqlite_only


def test_downtime_is_a_gap_and_carries_nothing_over(db):
    rig = Rig(db)
    rig.record(on(1))
    rig.record(on(7), station="quiet")
    rig.live(2)
    rig.writer.flush()
    rig.now = rig.now.after(1)
    rig.restart()
    rig.live(1)
    rig.record(on(1))
    rig.writer.stop()
    assert rig.history(1000, 1004) == [(1000, on(1)), (1002.001, None), (1004, on(1))]
    assert rig.history(1000, 1004, "quiet") == [(1000, on(7)), (1002.001, None)]


def test_a_frozen_process_and_a_sleeping_machine_leave_gaps(db):
    rig = Rig(db)
    rig.record(on(1))
    rig.now = rig.now.after(10)
    rig.live(1)
    rig.step_clock(100)
    rig.live(1)
    rig.writer.flush()
    assert rig.history(1000, 1112) == [
        (1000, on(1)),
        (1000.001, None),
        (1010.5, on(1)),
        (1011.001, None),
        (1111.5, on(1)),
    ]


def test_a_small_step_back_holds_time_still(db):
    rig = Rig(db)
    rig.record(on(1))
    rig.live(2)
    rig.step_clock(-1)
    rig.record(on(2))
    rig.record(on(3))
    rig.writer.flush()
    assert rig.history(1000, 1002) == [(1000, on(1)), (1002, on(2)), (1002, on(3))]


def test_a_large_step_back_keeps_both_passes_in_order(db):
    rig = Rig(db)
    for bit, step in enumerate([0, 0, -25, 0]):
        rig.step_clock(step)
        rig.record(on(bit))
        rig.live(10)
    rig.writer.flush()
    assert rig.history(990, 1015) == [
        (990, None),
        (1000, on(0)),
        (1010, on(1)),
        (995, on(2)),
        (1005, on(3)),
    ]
    assert [rig.reader.state_at("v", at).impulses for at in (1001, 1018)] == [on(2), on(1)]


def test_a_locked_database_is_reported_and_loses_nothing(db):
    rig = Rig(db)
    with locked(db) as cause:
        for bit in range(3):
            rig.record(on(bit))
            rig.live(1)
            rig.writer.flush()
            assert rig.writer.problem == f"The archive cannot be written: {cause}."
    rig.writer.flush()
    assert rig.writer.problem is None
    assert rig.history(1000, 1003) == [(1000, on(0)), (1001, on(1)), (1002, on(2))]


@sqlite_only
def test_a_full_disk_is_reported_and_loses_nothing(db):
    def limit_pages(count):
        with db.engine.connect() as connection:
            connection.exec_driver_sql(f"PRAGMA max_page_count = {count}")

    rig = Rig(db)
    limit_pages(1)
    for bit in range(3000):
        rig.record(on(bit))
    rig.writer.flush()
    assert rig.writer.problem == "The archive cannot be written: database or disk is full."
    assert rig.reader.span() is None
    limit_pages(10_000)
    rig.writer.flush()
    assert rig.writer.problem is None
    assert rig.history(999, 1000)[1:] == [(1000, on(bit)) for bit in range(3000)]


def test_an_overflow_leaves_a_gap_and_then_every_station_resumes(db):
    rig = Rig(db, queue_limit=4)
    rig.record(on(1))
    rig.record(on(7), station="quiet")
    rig.live(2)
    rig.record(on(2))
    rig.writer.flush()
    rig.live(1)
    rig.writer.flush()
    assert rig.writer.problem == "The archive fell behind, and has a gap."
    assert rig.history(1000, 1003) == [(1000, on(1)), (1001.001, None), (1002.5, on(2))]
    assert rig.history(1000, 1003, "quiet") == [(1000, on(7)), (1001.001, None), (1002.5, on(7))]
    rig.now = rig.now.after(LOSS_SHOWN_FOR)
    assert rig.writer.problem is None


def test_a_change_without_a_time_is_a_gap(db):
    rig = Rig(db)
    rig.record(on(1))
    rig.writer.record("v", 1, math.nan, on(2))
    rig.live(1)
    rig.writer.flush()
    assert rig.history(1000, 1001) == [(1000, on(1)), (1000.001, None), (1000.5, on(2))]


COUNTING_SERVER = """
import sys, time
from app.railway.clock import system_clock
from app.railway.impulses import Impulses
from app.storage.archive import ArchiveWriter
from app.storage.database import Database

writer = ArchiveWriter(Database.open(sys.argv[1]), system_clock)
writer.start()
for count in range(3000):
    now = time.time()
    writer.record("v", 1, now, Impulses(count, 0xFFFF))
    print(now, flush=True)
    time.sleep(0.01)
"""


def test_sigkill_loses_at_most_the_last_second(db, url):
    command = [sys.executable, "-c", COUNTING_SERVER, url]
    with subprocess.Popen(command, stdout=subprocess.PIPE, cwd=Path(__file__).parents[3]) as server:
        stamps = [float(server.stdout.readline()) for _ in range(200)]
        server.kill()
        stamps += map(float, server.stdout)
    before, *kept, after = ArchiveReader(db).frames("v", 0, math.inf)
    assert (before.impulses, after.impulses) == (None, None)
    assert [frame.impulses.on for frame in kept] == list(range(len(kept)))
    assert all(stamp > stamps[-1] - 1 for stamp in stamps[len(kept) :])
