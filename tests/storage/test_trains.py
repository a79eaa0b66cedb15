import asyncio
from contextlib import closing
from dataclasses import replace
from math import inf

import pytest
from sqlalchemy import update

from app.live.train_log import TrainLog
from app.storage.retention import DAY, Limits, Purge
from app.storage.schema import train_events, train_steps
from app.storage.store import Store
from app.storage.trains import Step
from app.traffic.trains import EventKind, Spot, Train, TrainEvent
from tests.traffic.rig import COMES, ENTERS, Station

ON_1, ON_2 = (Train("x", "T1", True, (Spot("a", f"section:{n}П"),)) for n in (1, 2))
GONE = replace(ON_2, number="2001", temporary=False, spots=())


@pytest.fixture
def kept(url):
    with closing(Store(url)) as store:
        yield store


def passed(at):
    return TrainEvent("x", "a", EventKind.PASS, at)


def test_a_renumbering_renames_the_whole_thread_and_the_past(kept):
    kept.trains.save([Step(10, ON_1), Step(20, ON_2)], [passed(19), passed(12)])
    assert kept.trains.present() == [Step(20, ON_2)]
    kept.trains.save([Step(30, GONE)], [])
    assert [(e.number, e.at) for e in kept.trains.events(0, 99)] == [("2001", 12), ("2001", 19)]
    seen = [[(t.number, t.spots) for t in kept.trains.positions(at)] for at in (9, 19, 20, 30)]
    assert seen == [[], [("2001", ON_1.spots)], [("2001", ON_2.spots)], []]


def test_a_corrected_event_is_found_at_its_new_time_and_keeps_the_old(kept):
    kept.trains.save([Step(10, ON_1)], [passed(12)])
    with kept.db.engine.begin() as connection:
        connection.execute(update(train_events).values(corrected_to=50))
    assert kept.trains.events(0, 20) == []
    assert [(e.at, e.time) for e in kept.trains.events(40, 60)] == [(12, 50)]


def test_retention_spares_a_train_that_is_still_there(kept):
    kept.trains.save([Step(10, ON_1), Step(11, replace(ON_1, id="y")), Step(30, GONE)], [passed(9)])
    list(Purge(kept.db, Limits(), 500 * DAY, 1).steps())
    assert kept.trains.events(0, inf) == []
    assert [train.id for train in kept.trains.positions(20)] == ["y"]


def test_what_a_failing_database_refused_is_written_later_and_once(kept):
    rig = Station()
    log = TrainLog(rig.tracker, kept.trains)
    rig.play(f"{COMES} {ENTERS} 60")
    train_steps.drop(kept.db.engine)
    asyncio.run(log.flush())
    assert log.problem
    train_steps.create(kept.db.engine)
    asyncio.run(log.flush())
    assert log.problem is None
    assert [(e.number, e.kind) for e in kept.trains.events(0, inf)] == [("T1", "arrival")]
