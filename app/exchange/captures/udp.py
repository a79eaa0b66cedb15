"""UDP datagrams inside captured frames: link layers, IPv4, IPv6 and fragments."""

import struct
from collections import Counter
from ipaddress import ip_address
from typing import NamedTuple

from app.railway.packets import Packet, Peer

ETHERNET, RAW_IP = 1, 101
_UDP = 17
_IP_TYPES = (b"\x08\x00", b"\x86\xdd")
_VLAN_TYPES = (b"\x81\x00", b"\x88\xa8", b"\x91\x00")
# By link type: where the EtherType is, if there is one, and the size of the header.
_LINKS: dict[int, tuple[int | None, int]] = {
    ETHERNET: (12, 14),
    113: (14, 16),  # Linux cooked
    276: (0, 20),  # Linux cooked, version 2
    **dict.fromkeys((0, 108), (None, 4)),  # BSD and Windows loopback
    **dict.fromkeys((RAW_IP, 12, 14, 228, 229), (None, 0)),
}
_IPV6_OPTIONS, _IPV6_FRAGMENT = (0, 43, 60), 44
# Seconds. An identifier comes round again, and must not meet the pieces of an old datagram.
_REASSEMBLY_TIME = 30.0
_MAX_PIECES = 256

_NOT_UDP = "frames that are not UDP"
_CUT = "frames cut short, as by a small snapshot length (use tcpdump -s 0)"
_INCOMPLETE = "fragmented datagrams with a piece missing"


class _Ip(NamedTuple):
    source: bytes
    destination: bytes
    protocol: int
    payload: bytes
    id: int = 0
    offset: int = 0
    more: bool = False


class _Skip(Exception):
    """Its text names the kind of frame."""


class Unwrapper:
    """Takes the frames of one capture in order."""

    def __init__(self) -> None:
        self._skipped = Counter[str]()
        self._pieces: dict[tuple[bytes, bytes, int], tuple[float, dict[int, _Ip]]] = {}

    def skipped(self) -> Counter[str]:
        return self._skipped + Counter({_INCOMPLETE: len(self._pieces)})

    def take(self, link_type: int, frame: bytes, at: float | None = None) -> Packet | None:
        try:
            ip = _read_ip(_strip_link(link_type, frame))
            if ip.protocol != _UDP:
                raise _Skip(_NOT_UDP)
            udp = self._reassemble(ip, at or 0.0) if ip.offset or ip.more else ip.payload
            if udp is None:
                return None
            source_port, destination_port, length = struct.unpack_from("!HHH", udp)
            if not 8 <= length <= len(udp):
                raise _Skip("datagrams with a wrong UDP length")
        except (_Skip, struct.error) as why:
            self._skipped[str(why) if isinstance(why, _Skip) else _CUT] += 1
            return None
        source = Peer(str(ip_address(ip.source)), source_port)
        destination = Peer(str(ip_address(ip.destination)), destination_port)
        return Packet(udp[8:length], at, source, destination)

    def _reassemble(self, ip: _Ip, at: float) -> bytes | None:
        key = ip.source, ip.destination, ip.id
        began, pieces = self._pieces.setdefault(key, (at, {}))
        if at - began > _REASSEMBLY_TIME or len(pieces) >= _MAX_PIECES:
            self._skipped[_INCOMPLETE] += 1
            _, pieces = self._pieces[key] = at, {}
        pieces[ip.offset] = ip
        whole = b""
        for offset in sorted(pieces):
            if offset > len(whole):
                break
            whole = whole[:offset] + pieces[offset].payload
            if not pieces[offset].more:
                del self._pieces[key]
                return whole
        return None


def _strip_link(link_type: int, frame: bytes) -> bytes:
    if link_type not in _LINKS:
        raise _Skip(f"frames of link type {link_type}, which is not supported")
    place, size = _LINKS[link_type]
    if place is not None:
        while (ether_type := struct.unpack_from("2s", frame, place)[0]) in _VLAN_TYPES:
            place, size = size + 2, size + 4
        if ether_type not in _IP_TYPES:
            raise _Skip(_NOT_UDP)
    return frame[size:]


def _read_ip(data: bytes) -> _Ip:
    version, words = divmod(struct.unpack_from("B", data)[0], 16)
    if version == 4 and words >= 5:
        end, number, flags, protocol, *ends = struct.unpack_from("!2xHHHxB2x4s4s", data)
        # A card that segments by itself leaves the length at 0.
        payload = data[4 * words : end or None]
        ip = _Ip(ends[0], ends[1], protocol, payload, number, (flags & 0x1FFF) * 8)
        ip = ip._replace(more=bool(flags & 0x2000))
    elif version == 6:
        size, protocol, *ends = struct.unpack_from("!4xHBx16s16s", data)
        end = 40 + size
        ip = _past_extensions(_Ip(ends[0], ends[1], protocol, data[40:end]))
    else:
        raise _Skip(_NOT_UDP)
    if ip.protocol == _UDP and end > len(data):
        raise _Skip(_CUT)
    return ip


def _past_extensions(ip: _Ip) -> _Ip:
    while ip.protocol in _IPV6_OPTIONS:
        protocol, size = struct.unpack_from("BB", ip.payload)
        ip = ip._replace(protocol=protocol, payload=ip.payload[8 * (size + 1) :])
    if ip.protocol != _IPV6_FRAGMENT:
        return ip
    protocol, flags, number = struct.unpack_from("!BxHI", ip.payload)
    return _Ip(*ip[:2], protocol, ip.payload[8:], number, flags & 0xFFF8, bool(flags & 1))


def wrap(data: bytes, source: Peer, destination: Peer) -> bytes:
    """An IP packet around a datagram. A socket does not show the true headers."""
    ends = b"".join(ip_address(peer.host).packed for peer in (source, destination))
    length = 8 + len(data)
    udp = struct.pack("!HHH", source.port, destination.port, length)
    udp += _checksum(ends + struct.pack("!HH", _UDP, length) + udp + data) + data
    if len(ends) == 32:
        return struct.pack("!IHBB", 6 << 28, length, _UDP, 64) + ends + udp
    header = struct.pack("!BxH4xBB", 0x45, 20 + length, 64, _UDP)
    return header + _checksum(header + ends) + ends + udp


def _checksum(data: bytes) -> bytes:
    """The ones' complement sum of 16-bit words is the whole number modulo 0xFFFF."""
    return (0xFFFF - int.from_bytes(data + bytes(len(data) % 2)) % 0xFFFF).to_bytes(2)
