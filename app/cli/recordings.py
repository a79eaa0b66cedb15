"""What `decode` reads: arguments, files and standard input, as hex or as captures."""

import gzip
import io
import os
import re
import sys
import zlib
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

import typer

from app.cli.common import BadInput
from app.exchange.captures.candump import is_candump, read_candump
from app.exchange.captures.hexdump import Block, read_hex
from app.exchange.captures.pcap import is_capture, read_capture
from app.exchange.captures.udp import ETHERNET, RAW_IP, Unwrapper
from app.exchange.problems import Problem, ProjectError
from app.exchange.text import decode
from app.railway.packets import Decoder, Packet

_MAX_BYTES = 100 << 20
_GZIP = b"\x1f\x8b"
_FILE_NAME = re.compile(r"[^\s#]*(/[^\s]*|\.(p?cap|pcapng|gz|txt|hex|log|dump|bin))", re.IGNORECASE)


class Entry(NamedTuple):
    place: str
    packet: Packet
    captured: bool = False
    on_bus: bool = False
    """A CAN frame, for the decoder's `bus`."""
    problem: Problem | None = None
    """Why a line of a log gave no packet."""


def read_entries(arguments: Sequence[str], decoder: Decoder) -> list[Entry]:
    if not arguments and sys.stdin.isatty():
        raise typer.BadParameter("give hex, a file, or - for standard input")
    # Unlike Path.exists, this takes a long string of hex for what it is: no file.
    exists = os.path.exists
    if arguments and not any(a == "-" or exists(a) or _FILE_NAME.fullmatch(a) for a in arguments):
        # Each argument may be a message, or a byte of one: just as lines may.
        return _from_hex("argument", "\n".join(arguments), decoder)
    return [entry for name in arguments or ["-"] for entry in _from_file(name, decoder)]


def _from_file(name: str, decoder: Decoder) -> list[Entry]:
    data = _contents(name)
    name = "stdin" if name == "-" else name
    if is_capture(data):
        packets, warnings = read_capture(data)
        for warning in warnings:
            typer.echo(f"{name}: warning: {warning}.", err=True)
        if not packets:
            raise BadInput(f"{name}: the capture holds no whole UDP datagram.")
        return [Entry(f"{name}, frame {n}", packet, True) for n, packet in packets.items()]
    if pieces := decoder.split(data):
        return [Entry(f"{name}, message {n}", Packet(piece)) for n, piece in enumerate(pieces, 1)]
    try:
        text = decode(name, data)
    except ProjectError as error:
        raise BadInput(f"{error}\n{name} is neither pcap, pcapng nor hex as text.") from None
    if is_candump(text):
        return [
            Entry(f"{name}:{line}", Packet(b""), on_bus=True, problem=found)
            if isinstance(found, Problem)
            else Entry(f"{name}:{line}", found, on_bus=True)
            for line, found in read_candump(name, text)
        ]
    return _from_hex(name, text, decoder)


def _contents(name: str) -> bytes:
    try:
        if name == "-":
            data = sys.stdin.buffer.read(_MAX_BYTES + 1)
        else:
            with Path(name).open("rb") as file:
                data = file.read(_MAX_BYTES + 1)
        if data.startswith(_GZIP) and len(data) <= _MAX_BYTES:
            data = gzip.GzipFile(fileobj=io.BytesIO(data)).read(_MAX_BYTES + 1)
    except (gzip.BadGzipFile, EOFError, zlib.error):
        raise BadInput(f"{name}: the gzip file is damaged; unpack what is left of it.") from None
    except OSError as error:
        raise BadInput(f"{name}: cannot be read: {error.strerror}.") from None
    if len(data) > _MAX_BYTES:
        raise BadInput(f"{name}: over {_MAX_BYTES >> 20} MB; a few minutes of it are enough.")
    return data


def _from_hex(name: str, text: str, decoder: Decoder) -> list[Entry]:
    entries = [
        Entry(f"{name}:{line}", packet)
        for block in read_hex(name, text)
        for line, packet in _packets(block, decoder)
    ]
    if not entries:
        raise BadInput(f"{name}: there are no bytes to decode.")
    return entries


def _packets(block: Block, decoder: Decoder) -> Iterator[tuple[int, Packet]]:
    """A line's end may close a message or merely wrap it; the lengths inside tell which."""
    first, joined = min(block.lines), b"".join(block.lines.values())
    if pieces := decoder.split(joined):
        starts, place = {}, 0
        for line, data in block.lines.items():
            starts[place], place = line, place + len(data)
        place, line = 0, first
        for piece in pieces:
            line, place = starts.get(place, line), place + len(piece)
            yield line, Packet(piece)
    elif packet := Unwrapper().take(ETHERNET, joined) or Unwrapper().take(RAW_IP, joined):
        # Wireshark and tcpdump dump a datagram with its headers.
        yield first, packet
    elif not block.dump and any(map(decoder.split, block.lines.values())):
        for line, data in block.lines.items():
            yield from ((line, Packet(piece)) for piece in decoder.split(data) or [data])
    else:
        yield first, Packet(joined)
