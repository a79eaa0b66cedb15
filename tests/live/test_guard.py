"""A backend that raises, beside one that does not."""

import asyncio

import pytest

from app.link import Link, LinkOptions, LinkState, LinkStatus, Order, Reading, Undelivered
from app.live import guard, links
from app.railway.clock import Instant
from app.railway.impulses import Inputs
from app.railway.project import LinkSettings, Project, Station
from tests.backends.common.loops import LOOPS


class Options(LinkOptions, frozen=True):
    fails: str = ""


def explode():
    raise RuntimeError("boom")


class Fragile(Link):
    options_type = Options

    def __init__(self, *arguments):
        super().__init__(*arguments)
        self.act("init")

    def act(self, what):
        if self.options.fails == what:
            explode()

    async def start(self):
        self.act("start")
        loop, fails = asyncio.get_running_loop(), self.options.fails
        if fails == "hang":
            await asyncio.Event().wait()
        if fails == "function":
            loop.call_soon(explode)
        if fails == "timer":
            loop.call_later(0.001, explode)
        loop.call_soon(self.act, "method")
        loop.create_task(self.work())
        station = "good" if fails == "trespass" else self.stations[0].id
        loop.call_soon(self.report, Reading(station, Inputs(), 0))

    async def work(self):
        self.act("task")

    async def stop(self):
        self.act("stop")

    def send(self, order):
        self.act("send")

    def status(self):
        self.act("status")
        return None if self.options.fails == "nonsense" else LinkStatus(LinkState.UP, "main", {})

    def diagnostics(self):
        self.act("diagnostics")
        return super().diagnostics()


class Pair:
    def __init__(self, fails):
        self.now, self.heard = Instant(0, 0), []
        both = {"bad": {"fails": fails}, "good": {}}
        settings = {name: LinkSettings("fragile", options) for name, options in both.items()}
        project = Project("", "UTC", settings, tuple(Station(n, n, n, 1) for n in both))
        self.links = links.Links(project, None, lambda *e: self.heard.append(e), lambda: self.now)

    async def use(self):
        async with self.links.running():
            await asyncio.sleep(0.01)
            for name, link in self.links.items():
                link.send(Order(name, 1, "ticket", 1))
                assert guard.ERRORS in link.diagnostics().meanings


@pytest.fixture(params=[name for name in LOOPS if name != "polling"])
def run(request, monkeypatch):
    monkeypatch.setattr("app.live.reach.find_backend", lambda _: Fragile)
    monkeypatch.setattr(guard, "PATIENCE", 0.01)
    with asyncio.Runner(loop_factory=LOOPS[request.param]) as runner:
        yield runner.run


NEVER_OPEN = ["init", "start", "hang"]
METHODS = ["stop", "send", "status", "nonsense", "diagnostics"]
CALLBACKS = ["function", "timer", "method", "task", "trespass"]


@pytest.mark.parametrize("fails", NEVER_OPEN + METHODS + CALLBACKS)
def test_an_error_is_counted_and_costs_only_its_own_link(run, fails, caplog):
    pair = Pair(fails)
    run(pair.use())
    bad, good = (link.status() for link in pair.links.values())
    assert (bad.state, bad.counters) == (LinkState.DOWN, {guard.ERRORS: 1})
    assert good == LinkStatus(LinkState.UP, "main", {})
    assert [name for name, event in pair.heard if event.station == "good"] == ["good"]
    given_up = [name for name, event in pair.heard if isinstance(event, Undelivered)]
    assert given_up == list(pair.links.problems) == (["bad"] if fails in NEVER_OPEN else [])
    assert caplog.messages == ["The backend of link bad failed."]


def test_a_link_is_up_again_once_its_errors_have_ceased(run):
    pair = Pair("send")
    run(pair.use())
    pair.now = pair.now.after(guard.DOWN_FOR)
    assert pair.links["bad"].status() == LinkStatus(LinkState.UP, "main", {guard.ERRORS: 1})


def test_the_applications_own_error_is_no_links(run, caplog):
    async def blunder():
        async with pair.links.running():
            asyncio.get_running_loop().call_soon(explode)
            await asyncio.sleep(0.01)

    pair = Pair("")
    run(blunder())
    assert [link.status().counters for link in pair.links.values()] == [{}, {}]
    assert "boom" in caplog.text
