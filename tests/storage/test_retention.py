import random
from contextlib import closing
from pathlib import Path

import pytest
from sqlalchemy import MetaData, Table, func, insert, select

from app.control.orders import DispatchOrder
from app.control.protection import Block
from app.control.records import Stage
from app.railway.impulses import Impulses
from app.storage import space
from app.storage.database import Database
from app.storage.journal import Selection, entry_of
from app.storage.migrating import upgrade
from app.storage.retention import DAY, MEGABYTE, Limits, Purge
from app.storage.schema import archive_runs, archive_tail, project_versions, train_steps
from app.storage.store import Store
from tests.storage.archive.rig import KNOWN, Rig, on

NOW = 100 * DAY
NO_LIMITS = Limits(0, 0, 0)


@pytest.fixture
def store(url):
    with closing(Store(url)) as store:
        yield store


def purge(store, now=NOW, running=1, **limits):
    job = Purge(store.db, NO_LIMITS._replace(**limits), now, running)
    list(job.steps())
    return job.outcome


def count(store, table):
    with store.db.engine.connect() as connection:
        return connection.scalar(select(func.count()).select_from(table))


def record_day(rig, day, changes=20, version=1, crash=False):
    """A run of its own, in which each change takes some 500 bytes."""
    rig.restart()
    rig.now, noise = rig.now._replace(wall=day * DAY), random.Random(day)
    for _ in range(changes):
        rig.record(Impulses(noise.getrandbits(4000), KNOWN), version=version)
        rig.live(0.5)
    rig.writer.flush() if crash else rig.writer.stop()


def entry(name, *days, kind=Block, open=False):
    stages = [Stage(status="placed", at=day * DAY) for day in days]
    fields = {"object": "x", "note": "", "text": "", "addressee": ""}
    return entry_of(kind(id=name, open=open, stages=stages, **fields))


def test_old_runs_go_with_their_blocks_and_the_tails_of_crashes(store):
    rig = Rig(store.db)
    for day, crash in ((1, False), (2, True), (95, True), (99, False)):
        record_day(rig, day, crash=crash)
    kept = rig.history(90 * DAY, NOW)
    assert purge(store).blocks == 0, "zero is no limit"
    assert purge(store, archive_days=10).blocks == 4
    assert (count(store, archive_runs), count(store, archive_tail)) == (2, 1)
    assert rig.history(90 * DAY, NOW) == kept
    assert rig.history(0, 90 * DAY) == [(0, None)]
    assert rig.reader.span().start == 95 * DAY


@pytest.mark.parametrize("with_quiet_station", [False, True])
def test_the_running_run_keeps_the_state_that_later_records_build_on(store, with_quiet_station):
    rig, noise = Rig(store.db), random.Random(1)
    if with_quiet_station:
        rig.record(on(7), "quiet")
    for _ in range(200):
        rig.record(Impulses(noise.getrandbits(4000), KNOWN))
        rig.live(0.5)
    rig.writer.flush()
    kept = rig.history(1050, 1100)
    assert purge(store, 1050 + DAY, archive_days=1).blocks > 0
    assert rig.history(1050, 1100) == kept and rig.reader.state_at("v", 1010) is None
    if with_quiet_station:
        assert rig.history(1050, 1100, "quiet") == [(1050, on(7))]
    else:
        assert 1040 < rig.reader.span().start <= 1050
    purge(store, archive_days=1)
    rig.record(on(1))
    rig.writer.flush()
    assert rig.writer.problem is None and rig.reader.state_at("v", 1100).impulses == on(1)


def test_open_records_orders_and_what_changed_lately_are_spared(store):
    spared = [entry("open", 1, open=True), entry("late", 1, 99), entry("o", 1, kind=DispatchOrder)]
    store.journal.save([*spared, *(entry(f"old{n}", 1, 2) for n in range(450))])
    for day in (1, 99):
        store.sessions.note_failure(f"day{day}", day * DAY, "")
    assert purge(store, journal_days=10).entries == 451
    left = store.journal.scan(Selection(("block", "order")))
    assert {record.id for _, record in left} == {"open", "late", "o"}
    assert [item.name for item in store.sessions.journal()] == ["day99"]


def test_a_version_stays_while_anything_needs_it(store):
    for day in (1, 2, 3, 4, 5, 99):
        store.versions.publish({}, "", day * DAY)
    record_day(Rig(store.db), 98, version=2)
    assert purge(store, running=3, journal_days=10).versions == 2
    with store.db.engine.connect() as connection:
        # In the archive, running, in force within the limit, and the latest.
        assert sorted(connection.scalars(select(project_versions.c.number))) == [2, 3, 5, 6]


def test_the_size_limit_takes_the_oldest_and_the_file_shrinks(store):
    rig = Rig(store.db)
    for day in range(90, 100):
        record_day(rig, day, changes=630)
    kept = rig.history(96 * DAY, NOW)
    assert space.used(store.db) > 3 * MEGABYTE
    outcome = purge(store, megabytes=2)
    assert 93 * DAY < outcome.cut_at < 96 * DAY and not outcome.too_large
    assert outcome.freed > MEGABYTE and rig.history(96 * DAY, NOW) == kept
    assert 1.4 * MEGABYTE < space.used(store.db) < 2 * MEGABYTE
    if store.db.engine.dialect.name == "sqlite":
        assert 1.4 * MEGABYTE < Path(store.db.engine.url.database).stat().st_size < 2 * MEGABYTE


def test_the_size_limit_never_takes_the_last_day(store):
    rig = Rig(store.db)
    record_day(rig, 99.5, changes=2500)
    outcome = purge(store, megabytes=1)
    assert (outcome.blocks, outcome.cut_at, outcome.too_large) == (0, None, True)


def test_the_size_of_a_large_table_is_estimated_from_a_sample(postgres_url, monkeypatch):
    with closing(Store(postgres_url)) as store:
        with store.db.engine.begin() as connection:
            connection.execute(insert(train_steps), [{"train": "x" * 900, "at": 0}] * 4000)
        exact = space.used(store.db)
        monkeypatch.setattr(space, "_SAMPLED_BYTES", 2 * MEGABYTE)
        assert exact > 3.5 * MEGABYTE and space.used(store.db) == pytest.approx(exact, rel=0.25)


def test_records_of_the_earlier_schema_get_their_status_and_age(empty_url):
    with closing(Database.open(empty_url, migrate=False)) as db, db.exclusive() as connection:
        upgrade(connection, "0002")
        old = Table("journal", MetaData(), autoload_with=connection)
        connection.execute(insert(old), [entry("late", 1, 99), entry("x", 1)])
    with closing(Store(empty_url)) as store:
        purge(store, journal_days=10)
        left = store.journal.scan(Selection("block", status="placed"))
        assert [record.id for _, record in left] == ["late"]
