"""Captures are built and read back with dpkt, which shares no code with ours."""

import io
import struct

import dpkt
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from app.exchange.captures.pcap import is_capture, pcap_chunks, read_capture
from app.railway.packets import Packet, Peer
from tests.exchange.captures.pcaps import DATA, HOSTS, LINKS, TYPES, UDP, capture, ip


def expected(version, at=1.5):
    return Packet(DATA, at, Peer(HOSTS[version][0], 1000), Peer(HOSTS[version][1], 2000))


@pytest.mark.parametrize("module", [dpkt.pcap, dpkt.pcapng])
@pytest.mark.parametrize("version", [4, 6])
@pytest.mark.parametrize("link", LINKS)
def test_each_link_layer(link, version, module):
    link_type, header = LINKS[link]
    data = capture([header(TYPES[version]) + ip(version) + b"padding"], link_type, module)
    assert is_capture(data)
    assert read_capture(data) == ({1: expected(version)}, [])


def test_nanoseconds_and_big_endian():
    header = struct.pack(">IHH8xII4I", 0xA1B23C4D, 2, 4, 999, 101, 1, 5 * 10**8, *[len(ip(4))] * 2)
    assert read_capture(header + ip(4)).packets == {1: expected(4)}


def test_each_pcapng_interface_has_its_own_link_layer_and_clock():
    ng, frame = dpkt.pcapng, b"\2\0\0\0" + ip(6)
    options = [ng.PcapngOptionLE(code=9, data=b"\3"), ng.PcapngOptionLE(code=0)]
    second = ng.InterfaceDescriptionBlockLE(linktype=0, opts=options)
    packet = ng.EnhancedPacketBlockLE(iface_id=1, ts_low=2500, pkt_data=frame)
    data = capture([ip(4)], module=ng) + bytes(second) + bytes(packet)
    assert read_capture(data).packets == {1: expected(4), 2: expected(6, 2.5)}


@pytest.mark.parametrize("version", [4, 6])
def test_fragments_are_joined_in_any_order_or_reported(version):
    pieces = [ip(version, UDP[at : at + 24], at, more=at < 48) for at in (48, 0, 24)]
    assert read_capture(capture(pieces)) == ({3: expected(version)}, [])
    lost = "skipped fragmented datagrams with a piece missing: 1"
    assert read_capture(capture(pieces[:2])) == ({}, [lost])


def test_what_is_skipped_is_counted():
    packets, warnings = read_capture(capture([ip(4, protocol=6), ip(4)[:40], ip(4)]))
    assert list(packets) == [3]
    assert "not UDP: 1" in warnings[0] and "cut short" in warnings[1]
    assert "link type 147" in read_capture(capture([ip(4)], 147)).warnings[0]


@pytest.mark.parametrize("module", [dpkt.pcap, dpkt.pcapng])
def test_a_truncated_file_is_read_as_far_as_it_goes(module):
    first, both = (capture([ip(4)] * count, module=module) for count in (1, 2))
    for size in range(len(first) + 1, len(both)):
        packets, (warning,) = read_capture(both[:size])
        assert packets == {1: expected(4)}
        assert warning.startswith(f"byte {len(first)}: the file is truncated")


@settings(deadline=None)
@given(st.sampled_from([dpkt.pcap, dpkt.pcapng]), st.integers(12, 250), st.binary(max_size=4))
def test_damage_anywhere_is_survived(module, place, noise):
    data = capture([ip(4), ip(6)], module=module)
    packets, warnings = read_capture(data[:place] + noise + data[place + len(noise) :])
    assert packets or warnings


@pytest.mark.parametrize("version", [4, 6])
def test_what_is_written_has_sound_headers(version):
    reader = dpkt.pcap.Reader(io.BytesIO(b"".join(pcap_chunks([expected(version)]))))
    ((at, frame),) = reader
    packet = (dpkt.ip.IP if version == 4 else dpkt.ip6.IP6)(frame)
    assert (reader.datalink(), at, packet.data.dport, packet.data.data) == (101, 1.5, 2000, DATA)
    # dpkt works out the checksums that it finds empty.
    packet.sum = packet.data.sum = 0
    assert bytes(packet) == frame
