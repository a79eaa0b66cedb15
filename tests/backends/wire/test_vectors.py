import json
from pathlib import Path

import pytest

from app.railway.impulses import Bits, set_bits
from backends.wire import (
    Cause,
    ChannelStatus,
    Codec,
    Composite,
    DigitalChannels,
    Flashing,
    Header,
    KpStatus,
    Module,
    NodeAddresses,
    ProtocolError,
    Ts,
    Tu,
    TuReaction,
)

VECTORS = {
    vector["name"]: vector
    for vector in json.loads(Path(__file__).with_name("wire-vectors.json").read_text("utf-8"))
}
T = 1767225600
STATION_V = "station v: TS and flashing flags in one composite"
CODEC = Codec()


def from_kp(id, time=T, sender=0x0310):
    return Header(0x0200, sender, time, id)


def bits(size, *on):
    return Bits(sum(1 << bit for bit in on), size)


VALUES = {
    "empty composite": Composite(Header(0, 0x0400, T, 0)),
    "shortest TS": Ts(from_kp(1), bits(16, 0, 9, 15)),
    STATION_V: Composite(
        Header(0, 0x0400, T, 3),
        (
            Ts(from_kp(7), bits(480, 0, 3, 15, 24, 64, 148)),
            Flashing(from_kp(7), bits(136, 5, 32)),
        ),
    ),
    "TU 1/3.му": Tu(Header(0x0310, 0x0100, T, 5), 1502),
    "reaction: executing": TuReaction(from_kp(9, T + 1), 3, 1502, 5, T),
    "reaction: buffer overflow, optional fields zero": TuReaction(from_kp(10, T + 1), -2),
    "reaction cut after the status": TuReaction(from_kp(11, T + 2), 4, 1502, 5, T, service=b""),
    "KP status": KpStatus(
        from_kp(2),
        *map(Module, (0xF1, 0xF3, 0xF3, 0x73)),
        uso={
            Module.OUTPUT_LOW_MAIN: b"\x07",
            Module.INPUT_MAIN: b"\xff\x7f",
            Module.INPUT_RESERVE: b"\xff\x7d",
        },
    ),
    "channel status": ChannelStatus(
        from_kp(4, sender=0x0400), (0x0311, 0, 0x0324, 0x0318, 0, 0, 0, 0, 0, 0)
    ),
    "digital channel state": DigitalChannels(from_kp(6, sender=0x0320), 0x85, 0x49, 1, 2),
}


def frame(name):
    return bytes.fromhex(VECTORS[name]["hex"])


def read(name):
    return CODEC.decode(frame(name)), VECTORS[name]["means"]


@pytest.mark.parametrize("name", [n for n, v in VECTORS.items() if "rejected" not in v["means"]])
def test_both_ways(name):
    assert CODEC.decode(frame(name)) == VALUES[name]
    assert CODEC.encode(VALUES[name]) == frame(name)


@pytest.mark.parametrize("name", [n for n, v in VECTORS.items() if "type" in v["means"]])
def test_header(name):
    message, means = read(name)
    receiver, sender = int(means["receiver"], 16), int(means["sender"], 16)
    assert message.type == int(means["type"], 16)
    assert message.header == Header(receiver, sender, means["time"], means["id"])


def test_bits():
    ts, means = read("shortest TS")
    assert list(set_bits(ts.bits.value)) == means["bits_on"]
    composite, means = read(STATION_V)
    assert list(set_bits(composite.messages[0].bits.value)) == means["raw_bits_on"]


@pytest.mark.parametrize("name", [name for name in VECTORS if name.startswith("reaction")])
def test_reaction(name):
    reaction, means = read(name)
    assert {field: getattr(reaction, field) for field in means} == means
    assert reaction.raw == frame(name)


def test_kp_status():
    status, means = read("KP status")
    assert [module.label for module in status.failed] == means["enabled_but_faulty"]
    assert [module.label for module in ~status.enabled] == means["not_enabled"]
    assert [module.label for module in status.enabled & ~status.can_b] == means["can_b_down"]
    assert status.uso[Module.INPUT_RESERVE].hex() == means["input_uso_reserve"]


def test_channel_status():
    status, means = read("channel status")
    joints = {int(address, 16): set(numbers) for address, numbers in means["joints"].items()}
    assert status.joints == joints
    assert ChannelStatus.of(status.header, joints).elements == (0x0319, 0x0324)


def test_node_addresses():
    channels, means = read("digital channel state")
    own = {name: int(address, 16) for name, address in means["own_addresses"].items()}
    nodes = NodeAddresses.of(channels.header.sender)
    assert nodes == (own["NML"], own["NSL"], own["NMH"], own["NSH"])
    assert channels.low_sees == NodeAddresses.of(0x0310).high_main
    assert channels.high_sees == NodeAddresses.of(0x0330).low_main


@pytest.mark.parametrize("name", ["wrong CRC", "cut short"])
def test_rejected(name):
    with pytest.raises(ProtocolError) as caught:
        read(name)
    assert caught.value.cause == VECTORS[name]["means"]["rejected"]


def test_a_corrupt_inner_message_costs_only_itself():
    composite, _ = read("good composite, first inner message corrupt")
    assert [error.cause for error in composite.rejected] == [Cause.CRC]
    assert composite.messages == (Ts(from_kp(1, sender=0x0320), bits(16, 1)),)
