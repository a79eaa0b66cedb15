"""Two live systems on one loop and a real PostgreSQL. Their clock moves only when told to."""

import asyncio
import json
import time
from contextlib import ExitStack, asynccontextmanager, closing
from threading import Event
from unittest import mock

import pytest
from sqlalchemy.exc import OperationalError

from app.control.protection import Block
from app.control.refusals import Refusal
from app.exchange.project import load_project
from app.live.actions import Actions
from app.live.housekeeping import Upkeep
from app.live.pair.duty import LeaseDuty
from app.live.pair.standing import TRUSTED
from app.live.system import LiveSystem
from app.railway.clock import Instant
from app.storage import spool
from app.storage.database import StorageError
from app.storage.journal import Selection
from app.storage.leases import Leases, connection_name
from app.storage.spools import Spools
from app.storage.store import Store
from tests.web.gateway import PATIENCE, free_addresses, small_project
from tests.web.server import install

BLOCKS = Selection(Block.kind)


class Post:
    def __init__(self, site, node):
        self.site, self.node, self.silent = site, node, False
        self.store = site.stack.enter_context(closing(Store(site.url, connection_name("", node))))
        self.leases = Leases(self.store.db, "", node)
        self.failing = set()
        """The calls on the lease that fail. The spools make `pin`."""
        self.succeeded, self.pin_may_go = set(), Event()
        self.pin_may_go.set()
        for name in ("pin", "read", "renew"):
            setattr(self.leases, name, self._fallible(name, getattr(self.leases, name)))
        self.spools = Spools(site.folder / node, self.store.db, self.leases)
        site.stack.callback(self.spools.close)
        site.stack.callback(self.pin_may_go.set)
        self.store.write_through(self.spools, "")

    def _fallible(self, name, call):
        def unless_failing(*arguments):
            if name == "pin":
                self.pin_may_go.wait(PATIENCE)
            if name in self.failing:
                raise OperationalError(None, None, Exception("out of order"))
            result = call(*arguments)
            self.succeeded.add(name)
            return result

        return unless_failing

    @asynccontextmanager
    async def running(self, paired=True):
        async with await asyncio.start_server(self._tell_health, "127.0.0.1", 0) as server:
            url = f"http://127.0.0.1:{server.sockets[0].getsockname()[1]}"
            clock, model = self.site.clock, load_project(small_project(*free_addresses()))
            self.duty = LeaseDuty(self.leases, self.spools, url, clock, paired=paired)
            upkeep = Upkeep(self.node)
            self.system = LiveSystem(self.store, 1, model, None, clock, upkeep, self.duty)
            async with self.system.running():
                yield self

    async def _tell_health(self, reader, writer):
        with closing(writer):
            await reader.read(4096)
            body = json.dumps(self.system.health())
            if not self.silent:
                writer.write(f"HTTP/1.0 200 OK\r\n\r\n{body}".encode())

    async def becomes(self, part):
        await until(lambda: self.duty.part == part)

    async def hears(self, part):
        await until(lambda: [peer.part for peer in self.duty.peers()] == [part])

    async def block(self, request_id):
        user = self.system.situation.users["supervisor"]
        block = Block(station="lipki", object="point:1", note="work", request_id=request_id)
        actions = Actions(self.system, user, self.site.clock())
        return await actions.do_once(
            request_id, lambda _: True, lambda now: actions.desk.protection.block(user, block, now)
        )

    def blocks(self):
        return [block.request_id for block in self.system.desk.book.open(Block)]


class Site:
    def __init__(self, folder, stack):
        self.folder, self.stack = folder, stack
        self.url = install(folder, stack, postgres=True)
        self.now = Instant(time.time(), 100)
        self.a, self.b = Post(self, "a"), Post(self, "b")

    def clock(self):
        return self.now

    def holder(self):
        return Leases(self.a.store.db, "", "").read().holder

    async def passes(self, look):
        """Time goes on, until that is true."""
        while not look():
            self.now = self.now.after(0.2)
            await asyncio.sleep(0.02)

    @asynccontextmanager
    async def pair(self):
        async with self.a.running() as a:
            await a.becomes("active")
            async with self.b.running() as b:
                await a.hears("standby"), await b.hears("active")
                await until(lambda: not a.spools.backlog)
                yield a, b


async def until(look):
    while not look():  # noqa: ASYNC110
        await asyncio.sleep(0.01)


async def refusal_of(work):
    try:
        await work
    except Refusal as refusal:
        return refusal.cause.reason


@pytest.fixture
def site(tmp_path, monkeypatch):
    monkeypatch.setattr(spool, "PATIENCE", PATIENCE)
    with ExitStack() as stack:
        yield Site(tmp_path, stack)


def play(scene):
    def test(site):
        asyncio.run(asyncio.wait_for(scene(site), 6 * PATIENCE))

    return test


@play
async def test_a_block_is_not_confirmed_once_the_lease_has_run_out_under_its_write(site):
    async with site.pair() as (a, b):
        a.failing = {"renew", "pin"}
        assert await refusal_of(a.block("first")) == "journal_failed"
        # The scribe rests after a failure, so this one is taken up only after the lapse.
        second = asyncio.create_task(refusal_of(a.block("second")))
        await until(lambda: "second" in a.blocks())
        site.now = site.now.after(TRUSTED + 0.01)
        assert await second == "journal_failed"
        await site.passes(lambda: site.holder() == "b")
        await b.becomes("active")
        assert b.blocks() == []

        # Its own late entry must not pass for the answer to a second try.
        a.failing = set()
        await until(lambda: b.store.journal.page(BLOCKS, 9).records[1:])
        assert (await b.block("second")).open


@play
async def test_a_repeat_does_not_confirm_a_block_that_the_database_still_lacks(site):
    async with site.pair() as (a, _):
        a.failing = {"pin"}
        assert [await refusal_of(a.block("x")) for _ in "12"] == ["journal_failed"] * 2
        a.failing = set()
        await until(lambda: not a.spools.problem and not a.spools.backlog)
        await until(lambda: a.system.scribe.problem is None)
        assert (await a.block("x")).open and a.blocks() == ["x"]


@play
async def test_a_server_that_is_started_again_never_commands_beside_a_sole_one(site):
    a, b = site.a, site.b
    b.failing = {"read"}
    async with b.running():
        async with a.running():
            await a.becomes("active")
            b.failing = set()
            await until(lambda: "read" in b.succeeded)
            b.failing = {"pin", "read", "renew"}
        await until(lambda: not a.spools.backlog)
        a.leases.release(1)  # It has, unless the machine was too busy.
        maintainer = b.system.situation.users["maintainer"]
        while await refusal_of(b.duty.declare_sole(maintainer)):
            site.now = site.now.after(0.5)
            await asyncio.sleep(0.05)
        async with a.running():
            await a.hears("sole")
            assert (a.duty.part, site.holder()) == ("standby", None)

            b.silent = True
            await site.passes(lambda: site.holder() == "a")
            await b.becomes("standby")


@play
async def test_a_spool_from_a_database_that_has_been_put_back_holds_up_no_start(site):
    site.a.leases.enrol("")
    site.a.spools.begin(57)
    with mock.patch.object(spool, "PATIENCE", 0):  # It cannot be written yet.
        site.a.store.journal.save([])
    async with site.a.running(paired=False) as a:
        assert a.duty.part == "single"
        await a.block("x")
        await until(lambda: not a.spools.backlog)
        assert a.store.journal.requested("supervisor", "x").open


@play
async def test_a_holder_that_cannot_write_its_spool_leaves_the_lease_to_the_other(site):
    a, b = site.a, site.b
    a.failing = {"pin"}
    a.store.journal.save([])
    async with a.running():
        await until(lambda: site.holder() == "a")
        async with b.running():
            await a.hears("standby")
            a.failing, b.failing = {"pin", "read"}, {"read"}  # So that neither claims meanwhile.
            await site.passes(lambda: site.holder() is None)
            b.failing = set()
            await b.becomes("active")


@play
async def test_a_single_server_that_cannot_write_its_spool_says_so(site):
    site.a.failing = {"pin"}
    site.a.store.journal.save([])
    passing = asyncio.create_task(site.passes(lambda: False))
    with pytest.RaisesGroup(
        pytest.RaisesExc(StorageError, match="out of order"), flatten_subgroups=True
    ):
        async with site.a.running(paired=False):
            pass
    passing.cancel()


@play
async def test_a_second_single_server_does_not_start_beside_one_that_may_be_paused(site):
    site.a.leases.enrol("")
    assert site.a.leases.claim(site.a.leases.read(), 0, alone=True)
    passing = asyncio.create_task(site.passes(lambda: False))
    with pytest.RaisesGroup(
        pytest.RaisesExc(StorageError, match="start this one with --node a"), flatten_subgroups=True
    ):
        async with site.b.running(paired=False):
            pass
    assert site.holder() == "a"
    async with site.a.running(paired=False) as a:
        assert a.duty.part == "single"
    passing.cancel()


@play
async def test_a_switch_waits_for_the_blocks_of_an_outage(site):
    async with site.pair() as (a, b):
        maintainer = a.system.situation.users["maintainer"]
        a.pin_may_go.clear()
        blocking = asyncio.create_task(refusal_of(a.block("x")))
        await until(lambda: a.spools.journal.backlog)
        assert await refusal_of(a.duty.hand_over(maintainer)) == "spooled"
        a.pin_may_go.set()
        await blocking
        a.failing = {"read"}
        await until(lambda: not a.spools.backlog)
        await a.duty.hand_over(maintainer)
        await site.passes(lambda: site.holder() == "b")
        await b.becomes("active")
        assert b.blocks() == ["x"]
