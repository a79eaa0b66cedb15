"""Capture files: pcap and pcapng in, pcap out.

dpkt's readers would not do: they take every pcapng interface for the first, and do not tell
where a file breaks off. The tests check this module against dpkt.
"""

import struct
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from app.exchange.captures.udp import RAW_IP, Unwrapper, wrap
from app.railway.packets import Packet, Peer

_MICROSECONDS, _NANOSECONDS = 0xA1B2C3D4, 0xA1B23C4D
_PCAP = {
    struct.pack(f"{order}I", magic): (order, ticks)
    for order in "<>"
    for magic, ticks in ((_MICROSECONDS, 10**6), (_NANOSECONDS, 10**9))
}
_SECTION = b"\n\r\r\n"
_SECTION_ORDERS = {b"\x4d\x3c\x2b\x1a": "<", b"\x1a\x2b\x3c\x4d": ">"}
_INTERFACE, _OLD_PACKET, _SIMPLE_PACKET, _PACKET = 1, 2, 3, 6
_RESOLUTION, _TIME_OFFSET = 9, 14
_SNAPSHOT = 0x40000
_NO_PEER = Peer("0.0.0.0", 0)


class Recording(NamedTuple):
    packets: dict[int, Packet]
    """By the number of the frame, as Wireshark shows it."""
    warnings: list[str]


class _Frame(NamedTuple):
    link_type: int
    data: bytes
    at: float | None


class _Interface(NamedTuple):
    link_type: int
    ticks: int = 10**6
    epoch: int = 0


class _Broken(Exception):
    def __init__(self, place: int, cause: str) -> None:
        super().__init__(f"byte {place}: {cause}")


def is_capture(data: bytes) -> bool:
    return data[:4] in _PCAP or (data[:4] == _SECTION and data[8:12] in _SECTION_ORDERS)


def read_capture(data: bytes) -> Recording:
    """The UDP datagrams of whatever `is_capture`, as far as it can be read."""
    packets, warnings, unwrapper, number = {}, [], Unwrapper(), 0
    try:
        for number, frame in enumerate(_pcap(data) if data[:4] in _PCAP else _pcapng(data), 1):
            if packet := unwrapper.take(*frame):
                packets[number] = packet
    except _Broken as error:
        warnings.append(f"{error}; frames read before it: {number}")
    warnings += [f"skipped {what}: {count}" for what, count in unwrapper.skipped().items()]
    return Recording(packets, warnings)


def pcap_chunks(packets: Iterable[Packet]) -> Iterator[bytes]:
    """A packet with no peers, as from a serial line, goes between ports 0 of 0.0.0.0."""
    chunk = bytearray(struct.pack("<IHH8xII", _MICROSECONDS, 2, 4, _SNAPSHOT, RAW_IP))
    for packet in packets:
        frame = wrap(packet.data, packet.source or _NO_PEER, packet.destination or _NO_PEER)
        time = divmod(round((packet.at or 0) * 10**6), 10**6)
        chunk += struct.pack("<IIII", *time, len(frame), len(frame)) + frame
        if len(chunk) >= _SNAPSHOT:
            yield bytes(chunk)
            chunk.clear()
    yield bytes(chunk)


def _take(data: bytes, start: int, size: int, what: str) -> bytes:
    if start + size > len(data):
        raise _Broken(start, f"the file is truncated inside {what}")
    return data[start : start + size]


def _pcap(data: bytes) -> Iterator[_Frame]:
    order, ticks = _PCAP[data[:4]]
    (link_type,) = struct.unpack(f"{order}20xI", _take(data, 0, 24, "its header"))
    place = 24
    while place < len(data):
        seconds, fraction, size = struct.unpack(f"{order}III4x", _take(data, place, 16, "a frame"))
        if size > _SNAPSHOT:
            raise _Broken(place, f"the file is damaged, for a frame claims {size} bytes")
        frame = _take(data, place, 16 + size, "a frame")[16:]
        yield _Frame(link_type & 0xFFFF, frame, seconds + fraction / ticks)
        place += 16 + size


def _pcapng(data: bytes) -> Iterator[_Frame]:
    place, order = 0, "<"
    interfaces: list[_Interface] = []
    while place < len(data):
        head = _take(data, place, 12, "a block")
        if head[:4] == _SECTION:
            order, interfaces = _SECTION_ORDERS.get(head[8:], order), []
        kind, size = struct.unpack_from(f"{order}II", head)
        block = _take(data, place, size, "a block")
        if size < 12 or block[-4:] != head[4:8]:
            raise _Broken(place, "the file is damaged, for a block's two lengths differ")
        try:
            if kind == _INTERFACE:
                interfaces.append(_interface(block[8:-4], order))
            elif kind in (_OLD_PACKET, _SIMPLE_PACKET, _PACKET):
                yield _packet(kind, block[8:-4], order, interfaces)
        except (struct.error, IndexError):
            raise _Broken(place, "the file is damaged inside a block") from None
        place += size


def _interface(body: bytes, order: str) -> _Interface:
    interface, place = _Interface(*struct.unpack_from(f"{order}H", body)), 8
    while place < len(body):
        code, size = struct.unpack_from(f"{order}HH", body, place)
        if code == _RESOLUTION:
            binary, power = divmod(body[place + 4], 0x80)
            interface = interface._replace(ticks=(2 if binary else 10) ** power)
        elif code == _TIME_OFFSET:
            (epoch,) = struct.unpack_from(f"{order}q", body, place + 4)
            interface = interface._replace(epoch=epoch)
        place += 4 + size + -size % 4
    return interface


def _packet(kind: int, body: bytes, order: str, interfaces: list[_Interface]) -> _Frame:
    if kind == _SIMPLE_PACKET:
        return _Frame(interfaces[0].link_type, body[4:], None)
    layout = "IIII" if kind == _PACKET else "H2xIII"
    index, high, low, size = struct.unpack_from(order + layout, body)
    link_type, ticks, epoch = interfaces[index]
    at = epoch + (high << 32 | low) / ticks
    return _Frame(link_type, body[20 : 20 + size], at if 0 <= at < 2**32 else None)
