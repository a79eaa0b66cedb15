import asyncio
from contextlib import closing

import pytest

from app.exchange.folder import read_folder
from app.exchange.project import load_project
from app.live.past import Past, missing_since
from app.resources import DEMO_PROJECT
from app.storage.database import sqlite_url
from app.storage.store import Store
from backends.simulator import FieldSimulator, Move
from tests.backends.simulator.bench import START

BEGAN = START.wall - 1800


@pytest.fixture(scope="module")
def filled(tmp_path_factory):
    files = read_folder(DEMO_PROJECT)
    model = load_project(files)
    simulator = FieldSimulator(model.project, seed=1)
    with closing(Store(sqlite_url(tmp_path_factory.mktemp("past")))) as store:
        version = store.versions.publish(files, "demo", START.wall)
        assert missing_since(store, 0, START.wall) is None
        assert missing_since(store, 0.5, START.wall) == BEGAN
        filling = Past(store, version, model, BEGAN).fill(simulator, lambda: START, lambda _: None)
        assert asyncio.run(filling) is None
        yield store, simulator.field


def test_the_archive_has_no_gap_until_the_present(filled):
    store, _ = filled
    span = store.archive.span()
    assert span.start == BEGAN and START.wall - 1 <= span.end <= START.wall
    frames = list(store.archive.frames("lipki", BEGAN, span.end - 0.1))
    assert len(frames) > 40 and all(frame.impulses for frame in frames)
    assert store.journal.open_records() == []


def test_the_trains_events_are_those_of_the_field(filled):
    store, field = filled
    settled = BEGAN + 600, START.wall - 60
    left = [m for m in field.record.movements if m.move is Move.DEPARTED]
    expected = [m for m in left if settled[0] < BEGAN + m.at < settled[1]]
    events = [e for e in store.trains.events(BEGAN, START.wall) if e.kind != "arrival"]
    numbered = 0
    for move in expected:
        # The field notes a departure at the line, a little beyond the exit signal.
        near = [e for e in events if e.station == move.station and 0 <= BEGAN + move.at - e.at < 20]
        assert any(e.number == move.number or e.temporary for e in near)
        numbered += any(e.number == move.number for e in near)
    # A train that is minutes late is only offered its number, and here nobody accepts it.
    assert numbered > len(expected) / 2 > 8


def test_only_a_long_pause_is_filled_and_never_over_the_archive(filled):
    store, _ = filled
    assert missing_since(store, 3, START.wall + 60) is None
    assert missing_since(store, 3, START.wall + 3600) == store.archive.span().end + 1
    assert missing_since(store, 3, START.wall + 86_400) == START.wall + 21 * 3600


def test_the_same_trains_carry_on_by_the_real_clock(filled):
    store, field = filled
    trains = field.trains
    kept = [step.train for step in store.trains.present()]
    assert len(kept) >= len(trains) - 1
    assert {t.number for t in kept if not t.temporary} <= {t.number for t in trains}
    sent = [datagram for datagram in field.advance(START.after(2)) if datagram.link == "main"]
    assert field.trains == trains != ()
    # Eight stations, once a second through two gateways: neither a backlog nor a silence.
    assert 32 <= len(sent) < 80
