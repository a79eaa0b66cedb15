import asyncio
import socket
import time
from contextlib import ExitStack

import pytest

from app.link import LinkError
from backends.simulator import FieldSimulator, Status
from backends.wire import SIMULATED, Composite, Header, Tu, TuReaction
from tests.backends.simulator.bench import CODEC, loop, section


@pytest.fixture
def sockets():
    """Two for the server, and two that hold free ports for the gateways."""
    with ExitStack() as stack:
        made = [stack.enter_context(socket.socket(type=socket.SOCK_DGRAM)) for _ in range(4)]
        for each in made:
            each.bind(("127.0.0.1", 0))
            each.setblocking(False)
        yield made


def simulator_for(sockets):
    names = [f"127.0.0.1:{each.getsockname()[1]}" for each in sockets]
    options = {"listen": names[:2], "gateways": names[2:]}
    return FieldSimulator(section(loop(), options=options), seed=1)


def test_a_command_is_answered_through_both_gateways(sockets):
    simulator = simulator_for(sockets)
    simulator.set_traffic(False)
    gateways = [each.getsockname() for each in sockets[2:]]
    for each in sockets[2:]:
        each.close()
    header = Header(0x0310, 0x0100, int(time.time()), 7)
    tu = CODEC.encode(Composite(Header(0, 0x0200, header.time, 0), (Tu(header, 101),)))

    async def statuses(server, gateway):
        server.sendto(tu, gateway)
        found = []
        while Status.DONE not in found:
            data, source = await asyncio.get_running_loop().sock_recvfrom(server, 4096)
            composite = CODEC.decode(data)
            assert (source, composite.header.reserve) == (gateway, SIMULATED)
            found += [m.status for m in composite.messages if isinstance(m, TuReaction)]
        return found

    async def run():
        await simulator.start()
        try:
            async with asyncio.timeout(10):
                return await asyncio.gather(*map(statuses, sockets, gateways))
        finally:
            await simulator.stop()

    assert asyncio.run(run()) == [[1, 3, 4], [1, 3, 4]]
    assert [entry.name for entry in simulator.field.record.carried_out] == ["1.му"]


@pytest.mark.parametrize("runner", ["asyncio", "uvloop"])
def test_a_port_in_use_is_one_sentence_and_leaves_no_other_open(sockets, runner):
    simulator = simulator_for(sockets)
    first, busy = sockets[2].getsockname(), sockets[3].getsockname()[1]
    sockets[2].close()
    with pytest.raises(LinkError) as raised:
        pytest.importorskip(runner).run(simulator.start())
    sentence = f"The simulator cannot open 127.0.0.1:{busy}: the port is already in use."
    assert str(raised.value) == sentence
    with socket.socket(type=socket.SOCK_DGRAM) as again:
        again.bind(first)


@pytest.mark.parametrize("key", ["listen", "gateways"])
@pytest.mark.parametrize("host", ["192.0.2.1", "post.invalid"])
def test_any_but_loopback_is_refused_before_the_network_is_touched(monkeypatch, key, host):
    # With these gone, a broken guard fails the test and still reaches nothing.
    monkeypatch.setattr(asyncio.BaseEventLoop, "create_datagram_endpoint", None)
    monkeypatch.setattr(asyncio.BaseEventLoop, "getaddrinfo", None)
    options = {"listen": ["127.0.0.1:1"], "gateways": ["127.0.0.1:2"], key: [f"{host}:3"]}
    simulator = FieldSimulator(section(loop(), options=options), seed=1)
    with pytest.raises(LinkError, match=f"refuses {host}:3: it is not a loopback address"):
        asyncio.run(simulator.start())


def test_bad_options_name_their_place():
    with pytest.raises(LinkError, match=r"links\.main\.gateways: Field required"):
        FieldSimulator(section(loop(), options={"listen": ["127.0.0.1:1"]}), seed=1)
