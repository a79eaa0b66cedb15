import math

import pytest
from sqlalchemy import delete, func, select

from app.storage.archive import Frame, runs
from app.storage.schema import archive_blocks, archive_tail
from tests.storage.archive.rig import Rig, on


@pytest.fixture
def rig(db, monkeypatch):
    """Impulse i alone is on from 1000 + i seconds, for ten seconds, each in a block of its own."""
    monkeypatch.setattr(runs, "BLOCK_SIZE", 1)
    rig = Rig(db)
    for bit in range(10):
        rig.record(on(bit))
        rig.live(1)
        rig.writer.flush()
    return rig


def test_an_empty_archive_is_one_gap(db):
    rig = Rig(db)
    assert (rig.reader.span(), rig.reader.state_at("v", 5)) == (None, None)
    assert rig.history(5, 9) == [(5, None)]


def test_frames_begin_with_the_state_at_the_start_and_include_the_end(rig):
    assert rig.history(1002.5, 1004) == [(1002.5, on(2)), (1003, on(3)), (1004, on(4))]
    assert rig.reader.state_at("v", 1002.999) == Frame(1002.999, 1, on(2))


def test_time_outside_the_archive_is_a_gap(rig):
    assert rig.reader.span() == (1000, 1010)
    assert rig.history(0, 1000) == [(0, None), (1000, on(0))]
    assert rig.history(1009, math.inf) == [(1009, on(9)), (1010.001, None)]
    assert rig.history(0, 2000, station="other") == [(0, None)]


def test_a_reversed_interval_is_refused_before_any_reading(rig):
    with pytest.raises(ValueError, match="ends before it starts"):
        rig.reader.frames("v", 2, 1)


def test_deleted_blocks_leave_gaps_and_spare_the_rest(db, rig):
    old = (archive_blocks.c.end_ms < 1_007_000) & (archive_blocks.c.number != 3)
    with db.engine.begin() as connection:
        connection.execute(delete(archive_blocks).where(old))
    assert rig.history(1000, 1007) == [(1000, None), (1003, on(3)), (1004, None), (1007, on(7))]
    assert rig.reader.state_at("v", 1005) is None


def test_the_tail_holds_only_the_growing_block(db, rig):
    count = select(func.count()).select_from(archive_tail)
    with db.engine.connect() as connection:
        assert connection.scalar(count) == 1
        rig.writer.stop()
        assert connection.scalar(count) == 0


def test_a_slow_reader_holds_no_connection_and_misses_no_moved_block(db, rig):
    frames = rig.reader.frames("v", 1000, 1010)
    assert next(frames).impulses == on(0)
    assert db.engine.pool.checkedout() == 0
    rig.writer.stop()
    assert [frame.impulses for frame in frames] == [on(bit) for bit in range(1, 10)]


@pytest.mark.parametrize("finished", [False, True])
def test_simulated_data_is_marked_for_its_own_station_and_time(db, finished):
    rig = Rig(db)
    rig.record(on(1), "real")
    for simulated in (False, True, False, True):
        rig.record(on(1), simulated=simulated)
        rig.live(2)
    (rig.writer.stop if finished else rig.writer.flush)()
    marks = [(frame.at, frame.simulated) for frame in rig.reader.frames("v", 1000, 1008)]
    assert marks == [(1000, False), (1002, True), (1004, False), (1006, True)]
    found = [rig.reader.any_simulated(["v"], at, at + 0.5) for at in range(1001, 1010, 2)]
    assert found == [False, True, False, True, False]
    assert not rig.reader.any_simulated(["real"], 1000, 1008)
