"""The link over real loopback sockets. Its clock moves only when a test moves it."""

import asyncio
import socket
import sys
from contextlib import ExitStack

import pytest

from app.link import LinkError, LinkState, Order, Undelivered, Verdict
from app.plugins import find_backend
from app.railway.clock import Instant
from app.railway.impulses import Bits
from backends.common.counters import Counters
from backends.common.udp import Port
from backends.trakt import TraktLink, TraktOptions
from backends.wire import Header, Ts, TuReaction
from tests.backends.common.loops import LOOPS
from tests.backends.trakt.bench import CODEC, MAIN, RESERVE, STATIONS, A, T, datagram
from tests.ports import free_port


def bound(host="127.0.0.1", port=None):
    sock = socket.socket(socket.AF_INET, socket.SOCK_DGRAM)
    sock.bind((host, port or free_port()))
    sock.settimeout(5)
    return sock


def ts(id):
    return datagram(Ts(Header(0x0200, A, T, id), Bits(id, 16)))


class Post:
    def __init__(self, runner, gateways):
        self.run = runner.run
        self.gateways = gateways
        with bound() as first, bound() as second:
            self.listen = [first.getsockname(), second.getsockname()]
        options = TraktOptions(
            listen=[f"{host}:{port}" for host, port in self.listen],
            gateways=["{}:{}".format(*gateway.getsockname()) for gateway in gateways],
            rate=1,
        )
        self.now = Instant(T, 0.0)
        self.events = []
        self.link = TraktLink(options, STATIONS, self.events.append, lambda: self.now)

    def say(self, stream, data):
        self.gateways[stream].sendto(data, self.listen[stream])

    def count(self, name):
        return self.link.status().counters[name]

    def until(self, condition):
        async def wait():
            for _ in range(2000):
                if condition():
                    return
                await asyncio.sleep(0.005)
            pytest.fail("The link never got there")

        self.run(wait())


@pytest.fixture(params=LOOPS)
def closed(request):
    with ExitStack() as stack:
        runner = stack.enter_context(asyncio.Runner(loop_factory=LOOPS[request.param]))
        post = Post(runner, [stack.enter_context(bound()) for _ in range(2)])
        yield post
        post.run(post.link.stop())


@pytest.fixture
def post(closed):
    closed.run(closed.link.start())
    return closed


def test_found_by_entry_point():
    assert find_backend("trakt") is TraktLink


def test_each_port_is_its_gateways_stream(post):
    post.say(RESERVE, ts(1))
    post.until(lambda: post.events)
    assert (post.link.status().state, post.link.status().active) == (LinkState.DEGRADED, "reserve")
    post.say(MAIN, b"")
    post.say(MAIN, ts(2))
    post.until(lambda: post.count("received") == 3)
    assert (post.link.status().state, post.link.status().active) == (LinkState.UP, "main")
    assert [reading.inputs.main.value for reading in post.events] == [1, 2]
    assert post.count("dropped_length") == 1


def test_what_has_queued_up_is_all_reported_in_order(post):
    for id in range(1, 101):
        post.say(MAIN, ts(id))
    post.until(lambda: post.count("received") == 100)
    assert [reading.inputs.main.value for reading in post.events] == list(range(1, 101))


def test_a_fault_on_one_datagram_loses_none_before_it(post, monkeypatch):
    receive = post.link.dialogue.receive
    monkeypatch.setattr(
        post.link.dialogue, "receive", lambda n, data, now: receive(n, data, now) if data else 1 / 0
    )
    for data in (ts(1), ts(2), ts(3), b""):
        post.say(MAIN, data)
    post.until(lambda: post.count("received") == 4)
    assert [reading.inputs.main.value for reading in post.events] == [1, 2, 3]


def test_a_command_reaches_both_gateways_and_is_answered(post):
    post.link.send(Order("a", 1502, "ticket", deadline=1))
    copies = [gateway.recvfrom(4096) for gateway in post.gateways]
    assert [source for _, source in copies] == post.listen
    assert copies[MAIN][0] == copies[RESERVE][0]
    (tu,) = CODEC.decode(copies[MAIN][0]).messages
    done = TuReaction(Header(0x0200, A, T, 0), 4, tu.code, tu.header.id, tu.header.time)
    for stream in (MAIN, RESERVE):
        post.say(stream, datagram(done))
    post.until(lambda: post.count("received") == 2)
    assert [(event.ticket, event.verdict) for event in post.events] == [("ticket", Verdict.DONE)]


def test_a_held_order_leaves_when_the_rate_allows(post):
    for code in (1, 2):
        post.link.send(Order("a", code, str(code), deadline=5))
    assert post.count("sent") == 1
    post.now = post.now.after(1)
    post.until(lambda: post.count("sent") == 2)
    sent = [CODEC.decode(post.gateways[MAIN].recv(4096)) for _ in range(2)]
    assert [composite.messages[0].code for composite in sent] == [1, 2]


@pytest.mark.skipif(sys.platform == "darwin", reason="macOS has one loopback address")
def test_another_host_is_not_heard(post):
    with bound("127.0.0.2") as stranger:
        stranger.sendto(ts(1), post.listen[MAIN])
    post.until(lambda: post.count("dropped_foreign_host") == 1)
    assert post.events == []


def test_the_backlog_of_a_stall_is_discarded(post):
    for id in range(50):
        post.say(id % 2, ts(id))
    post.now = post.now.after(30)
    post.until(lambda: post.count("dropped_backlog") == 50)
    assert post.events == []
    post.say(MAIN, ts(50))
    post.until(lambda: post.events)
    assert (post.events[0].inputs.main.value, post.events[0].heard) == (50, 30)


def test_a_dead_gateway_does_not_stop_the_link(post):
    post.gateways[MAIN].close()
    post.link.send(Order("a", 1, "ticket", deadline=1))
    assert CODEC.decode(post.gateways[RESERVE].recv(4096)).messages[0].code == 1
    post.gateways[RESERVE].sendto(ts(1), post.listen[MAIN])
    post.until(lambda: post.events)
    assert post.link.status().active == "main"


def test_an_icmp_error_on_reading_is_counted_and_passed_over():
    counters, now = Counters(), Instant(T, 0.0)
    with bound() as gateway:
        address = gateway.getsockname()
        sock = bound()
    with sock:
        # Connected, a socket hears of ICMP errors everywhere, as any socket does on Windows.
        sock.connect(address)
        sock.setblocking(False)
        port = Port(sock, [address], counters, lambda: now)
        sock.send(b"nobody listens")
        with bound(*address) as gateway:
            gateway.sendto(b"back", sock.getsockname())
        assert list(port.read(1)) == [(b"back", now)]
    assert counters["socket_errors"] == 1


def test_stopping_gives_up_orders_and_frees_the_ports(post):
    for code in (1, 2):
        post.link.send(Order("a", code, str(code), deadline=5))
    post.run(post.link.stop())
    post.link.send(Order("a", 3, "3", deadline=5))
    assert post.events == [Undelivered("a", ticket, "the link was closed") for ticket in "23"]
    for address in post.listen:
        bound(*address).close()


def test_a_port_in_use_is_one_sentence_and_leaves_nothing_open(closed):
    host, port = closed.listen[RESERVE]
    with bound(host, port), pytest.raises(LinkError) as caught:
        closed.run(closed.link.start())
    assert str(caught.value) == f"Cannot listen on UDP {host}:{port}: the port is already in use."
    bound(*closed.listen[MAIN]).close()
