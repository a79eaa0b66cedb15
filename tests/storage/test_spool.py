"""Records on their way through local disk to a real PostgreSQL."""

import gzip
import shutil
from contextlib import ExitStack, closing
from pathlib import Path
from threading import Event

import pytest
from sqlalchemy.exc import OperationalError

from app.control.flights import CommandRecord
from app.control.orders import DispatchOrder
from app.control.protection import Block
from app.control.records import Stage
from app.railway.clock import Instant
from app.storage.archive import ArchiveWriter
from app.storage.database import StorageError
from app.storage.journal import Selection, entry_of
from app.storage.leases import Leases, connection_name
from app.storage.spools import Spools
from app.storage.store import Store
from app.storage.trains import Step
from app.traffic.trains import Spot, Train
from tests.services import scratch_database
from tests.storage.archive.rig import on

PATIENCE = 60
FORMAT_1 = Path(__file__).parents[1] / "fixtures" / "spool-1"


class Post:
    """One server's storage. While `away` is set, its transactions fail."""

    def __init__(self, url, folder, node):
        self.folder, self.away = folder / node, Event()
        self.store = Store(url, connection_name("", node))
        self.journal = self.store.journal
        self.leases = Leases(self.store.db, "", node)
        self.leases.enrol("")
        pin = self.leases.pin

        def unless_away(connection):
            if self.away.is_set():
                raise OperationalError(None, None, Exception("away"))
            return pin(connection)

        self.leases.pin = unless_away
        self.open()

    def open(self):
        self.spools = Spools(self.folder, self.store.db, self.leases)
        self.store.write_through(self.spools, "")

    def close(self):
        self.spools.close()
        self.store.close()

    def claim(self, at=0):
        seen = self.leases.read()
        assert self.leases.claim(seen, at, alone=False)
        self.spools.begin(seen.term + 1)

    def drain(self):
        self.away.clear()
        assert self.spools.drained(PATIENCE), self.spools.problem

    def save(self, name, *statuses, is_open=True):
        stages = [Stage(status=status, at=1) for status in statuses]
        block = Block(id=name, station="v", object="point:1", note="", stages=stages, open=is_open)
        self.journal.save([entry_of(block)])

    def blocks(self):
        records = reversed(self.journal.page(Selection(Block.kind), 100).records)
        return [(record.id, record.status, record.open) for record in records]

    def archive(self, *changes):
        writer = ArchiveWriter(self.store.db, lambda: now, spool=self.spools.archive)
        for at, bit in changes:
            now = Instant(at, at)
            writer.record("v", 1, at, on(bit))
            writer.flush()

    def history(self, start, end):
        return [(f.at, f.impulses) for f in self.store.archive.frames("v", start, end)]


@pytest.fixture
def posts(migrated_postgres, tmp_path):
    with scratch_database(migrated_postgres) as url, ExitStack() as stack:
        a, b = (stack.enter_context(closing(Post(url, tmp_path, node))) for node in "ab")
        a.claim()
        yield a, b


def test_what_waited_is_written_in_order_also_after_a_restart(posts):
    a, _ = posts
    a.away.set()
    a.save("x", "set"), a.save("y", "set"), a.save("x", "set", "lifted", is_open=False)
    a.archive((10, 1), (11, 2), (12, 3))
    assert (a.blocks(), a.spools.backlog, a.journal.is_behind) == ([], 6, True)
    a.spools.close(), a.open(), a.claim(), a.drain()
    assert a.blocks() == [("x", "lifted", False), ("y", "set", True)]
    assert a.history(10, 12) == [(10, on(1)), (11, on(2)), (12, on(3))]


def test_a_filling_disk_is_left_to_the_journal(posts, monkeypatch):
    a, _ = posts
    a.spools.close()
    monkeypatch.setattr("app.storage.spools.KEPT_FOR_JOURNAL", 1 << 62)
    a.open(), a.claim(), a.away.set()
    writer = ArchiveWriter(a.store.db, lambda: Instant(10, 10), spool=a.spools.archive)
    for at in (10, 11):
        writer.record("v", 1, at, on(at))
        writer.flush()
    assert (writer.cause, a.spools.backlog) == ("the rest of the disk is kept for the journal", 1)
    a.save("x", "set"), a.save("y", "set")
    a.drain(), writer.flush(), a.drain()
    assert a.blocks() == [("x", "set", True), ("y", "set", True)]
    assert (writer.cause, a.history(10, 11)) == (None, [(10, on(10)), (11, on(11))])


def test_what_an_earlier_release_left_in_its_spools_is_written_whole(posts):
    a, _ = posts
    a.spools.close()
    for packed in FORMAT_1.iterdir():
        (a.folder / packed.stem).write_bytes(gzip.decompress(packed.read_bytes()))
    a.open(), a.drain()
    assert a.blocks() == [("x", "lifted", False), ("y", "set", True)]
    assert a.history(10, 12) == [(10, on(1)), (11, on(2)), (12, on(3))]
    [(at, train)] = a.store.trains.present()
    assert (at, train.number, train.spots) == (10, "2001", (Spot("v", "section:1П"),))
    assert [(e.kind, e.at, e.track) for e in a.store.trains.events(0, 20)] == [("pass", 9, "1П")]


def test_an_item_that_was_written_but_not_yet_struck_off_is_not_written_again(posts, tmp_path):
    a, _ = posts
    a.away.set()
    a.store.trains.save([Step(10, Train("t", "2001", False, (Spot("v", "section:1П"),)))], [])
    a.spools.close()
    shutil.copytree(a.folder, tmp_path / "before")
    a.open(), a.drain(), a.spools.close()
    shutil.copytree(tmp_path / "before", a.folder, dirs_exist_ok=True)
    a.away.set(), a.open()
    assert a.spools.backlog == 1
    a.drain()
    assert [(at, train.number) for at, train in a.store.trains.steps(0, 20)] == [(10, "2001")]


def test_a_server_that_has_lost_the_lease_adds_history_and_changes_nothing_in_force(posts):
    a, b = posts
    a.save("known", "set"), a.drain()
    a.away.set()
    a.save("known", "set", "lifted", is_open=False), a.save("new", "set")
    a.archive((10, 1), (11, 2), (13, 3), (14, 4))
    b.claim(at=12), b.archive((12, 2), (13, 3), (15, 5)), b.drain()
    assert not a.leases.renew(1)
    a.drain()
    assert a.blocks() == [("known", "set", True), ("new", "set", False)]
    assert a.history(10, 15) == [(10, on(1)), (11, on(2)), (13, on(3)), (15, on(5))]


def test_a_late_refusal_does_not_answer_for_a_request_that_the_successor_has_sent(posts):
    a, b = posts

    def save(post, request_id, status):
        record = CommandRecord(name="1.му", code=1, user="d", request_id=request_id, open=False)
        record.id, record.stages = f"{request_id} {status}", [Stage(status=status, at=1)]
        post.journal.save([entry_of(record)])

    a.away.set()
    save(a, "repeated", "refused"), save(a, "sent while sole", "done")
    b.claim(), save(b, "repeated", "done"), b.drain(), a.drain()
    assert b.journal.requested("d", "repeated").status == "done"
    assert b.journal.requested("d", "sent while sole").status == "done"
    assert b.journal.get("repeated refused").status == "refused"


def test_a_holder_that_stands_still_in_a_transaction_does_not_block_its_successor(posts):
    a, b = posts
    with pytest.raises(OperationalError), a.store.db.engine.begin() as connection:
        a.leases.pin(connection)
        assert a.leases.renew(1), "its own writes do not hold up its renewals"
        b.claim()
    assert b.leases.read().holder == "b"


def test_a_sole_server_s_records_wait_for_its_claim(posts):
    _, b = posts
    b.spools.begin(2)
    b.save("x", "set")
    assert b.blocks() == []
    b.claim(), b.drain()
    assert b.blocks() == [("x", "set", True)]


def test_a_record_that_the_database_refuses_is_kept_aside_and_holds_up_nothing(posts):
    a, _ = posts
    a.journal.save([{"id": "bad", "kind": DispatchOrder.kind}])
    a.save("x", "set"), a.drain()
    assert a.blocks() == [("x", "set", True)]
    assert b'"bad"' in (a.folder / "journal.refused").read_bytes()


def test_two_servers_cannot_share_a_spool_and_a_damaged_one_is_named(posts, tmp_path):
    a, b = posts
    with pytest.raises(StorageError, match="another server has it"):
        Spools(a.folder, b.store.db, b.leases)
    (tmp_path / "journal.spool").write_bytes(b"x" * 5000)
    with pytest.raises(StorageError, match=r"journal\.spool: file is not a database"):
        Spools(tmp_path, b.store.db, b.leases)
