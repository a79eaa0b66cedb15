import asyncio
import socket
import time
from contextlib import ExitStack

import pytest

from app.link import Hosts, LinkError
from backends.simulator import FieldSimulator, Status
from backends.wire import SIMULATED, Composite, Header, Tu, TuReaction
from tests.backends.simulator.bench import CODEC, loop, section
from tests.ports import free_port


@pytest.fixture
def sockets():
    """Two for the server, and two that hold free ports for the gateways."""
    with ExitStack() as stack:
        made = [stack.enter_context(socket.socket(type=socket.SOCK_DGRAM)) for _ in range(4)]
        for each in made:
            each.bind(("127.0.0.1", free_port()))
            each.setblocking(False)
        yield made


def simulator_for(sockets, **more):
    names = [f"127.0.0.1:{each.getsockname()[1]}" for each in sockets]
    options = {"listen": names[:2], "gateways": names[2:]}
    return FieldSimulator(section(loop(), options=options), seed=1, **more)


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


def test_a_second_server_hears_and_commands_whatever_becomes_of_a_third(sockets, monkeypatch):
    looked_up = []

    async def getaddrinfo(loop, host, *_, **__):
        looked_up.append(host)
        if host == "hung":
            await asyncio.Event().wait()
        if host == "gone" or looked_up.count(host) == 1:
            raise socket.gaierror
        return [(0, 0, 0, "", ("127.0.0.2", 0))]

    monkeypatch.setattr(asyncio.BaseEventLoop, "getaddrinfo", getaddrinfo)
    simulator, entries = simulator_for(sockets, allow_remote=True), []
    simulator.set_traffic(False)
    simulator.set_hosts(Hosts(bind="127.0.0.3", to="gone", also=("hung", "late", "127.0.0.1")))
    simulator.set_recorder(entries.append)
    main, reserve = (("127.0.0.3", each.getsockname()[1]) for each in sockets[2:])
    header = Header(0x0310, 0x0100, int(time.time()), 7)
    tu = CODEC.encode(Composite(Header(0, 0x0200, header.time, 0), (Tu(header, 101),)))

    async def run(second):
        await simulator.start()
        try:
            async with asyncio.timeout(20):
                for server in (sockets[0], second):
                    assert (await asyncio.get_running_loop().sock_recvfrom(server, 4096))[1] == main
                second.sendto(tu, main)
                while entries[-1]["event"] == "state" and "1.пк" in entries[-1]["on"]:  # noqa: ASYNC110
                    await asyncio.sleep(0.05)
                sockets[0].sendto(tu, reserve)
                sockets[0].sendto(tu, main)
                while "1.мк" not in entries[-1].get("on", ()):  # noqa: ASYNC110
                    await asyncio.sleep(0.05)
        finally:
            await simulator.stop()

    with socket.socket(type=socket.SOCK_DGRAM) as second:
        second.bind(("127.0.0.2", sockets[0].getsockname()[1]))
        second.setblocking(False)
        asyncio.run(run(second))
    tus = [entry for entry in entries if entry["event"] != "state"]
    assert sorted((entry["event"], entry.get("source")) for entry in tus) == [
        ("carried_out", None),
        ("copy", "127.0.0.1"),
        ("received", "127.0.0.2"),
        ("repeated", "127.0.0.1"),
    ]
    assert {(e["id"], e["made"], e["code"], e["name"]) for e in tus} == {
        (7, header.time, 101, "1.му")
    }
    point = [{"1.пк", "1.мк"} & set(entry["on"]) for entry in entries if "on" in entry]
    assert point == [{"1.пк"}, set(), {"1.мк"}]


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


@pytest.mark.parametrize("key", ["listen", "gateways", "bind", "to", "also"])
@pytest.mark.parametrize("host", ["192.0.2.1", "post.invalid"])
def test_any_but_loopback_is_refused_before_the_network_is_touched(monkeypatch, key, host):
    # With these gone, a broken guard fails the test and still reaches nothing.
    monkeypatch.setattr(asyncio.BaseEventLoop, "create_datagram_endpoint", None)
    monkeypatch.setattr(asyncio.BaseEventLoop, "getaddrinfo", None)
    options = {"listen": ["127.0.0.1:1"], "gateways": ["127.0.0.1:2"]}
    port = {"bind": 2, "to": 1, "also": 1}.get(key, 3)
    if key in options:
        options[key] = [f"{host}:3"]
    simulator = FieldSimulator(section(loop(), options=options), seed=1)
    if key not in options:
        simulator.set_hosts(Hosts(**{key: (host,) if key == "also" else host}))
    with pytest.raises(LinkError, match=f"refuses {host}:{port}: it is not a loopback address"):
        asyncio.run(simulator.start())


def test_bad_options_name_their_place():
    with pytest.raises(LinkError, match=r"links\.main\.gateways: Field required"):
        FieldSimulator(section(loop(), options={"listen": ["127.0.0.1:1"]}), seed=1)
