"""Captures built with dpkt, which shares no code with ours."""

import io
import socket
import struct

import dpkt

DATA = bytes(range(41))
UDP = bytes(dpkt.udp.UDP(sport=1000, dport=2000, ulen=8 + len(DATA), data=DATA))
HOSTS = {4: ("127.0.0.1", "127.0.0.2"), 6: ("::1", "::2")}
TYPES = {4: 0x0800, 6: 0x86DD}


def ip(version, payload=UDP, offset=0, more=False, protocol=17):
    family = socket.AF_INET if version == 4 else socket.AF_INET6
    src, dst = (socket.inet_pton(family, host) for host in HOSTS[version])
    if version == 4:
        packet = dpkt.ip.IP(src=src, dst=dst, p=protocol, id=5, data=payload)
        packet.offset, packet.mf = offset // 8, more
        return bytes(packet)
    if offset or more:
        piece = dpkt.ip6.IP6FragmentHeader(nxt=protocol, id=5)
        piece.frag_off, piece.m_flag = offset // 8, more
        payload, protocol = piece.pack_hdr() + payload, 44
    return dpkt.ip6.IP6(src=src, dst=dst, nxt=protocol, plen=len(payload)).pack_hdr() + payload


def capture(frames, link_type=101, module=dpkt.pcap, **options):
    file = io.BytesIO()
    writer = module.Writer(file, linktype=link_type, **options)
    for frame in frames:
        writer.writepkt(frame, 1.5)
    return file.getvalue()


LINKS = {
    "ethernet": (1, lambda kind: dpkt.ethernet.Ethernet(type=kind).pack_hdr()),
    "two vlans": (1, lambda kind: bytes(12) + struct.pack("!5H", 0x88A8, 1, 0x8100, 2, kind)),
    "cooked": (113, lambda kind: dpkt.sll.SLL(ethtype=kind).pack_hdr()),
    "cooked 2": (276, lambda kind: dpkt.sll2.SLL2(ethtype=kind).pack_hdr()),
    "loopback": (0, lambda _: b"\2\0\0\0"),
    "raw": (101, lambda _: b""),
}
