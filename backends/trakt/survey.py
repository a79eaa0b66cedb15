"""From a recording to the options of the link that would accept it."""

from collections.abc import Mapping, Sequence
from itertools import islice

from app.railway.packets import Findings, Packet
from app.railway.project import Station
from backends.trakt.census import Census
from backends.wire import ByteOrder, Codec, CrcParameters, MessageType, ProtocolError
from backends.wire.crc_search import BYTE_ORDERS, NAMES, Fit, find_crc
from backends.wire.dissector import frames, is_whole
from backends.wire.header import HEADER_SIZE

_SAMPLES = 2000
# A wrong variant passes one message in 65,536, and some dozens are tried.
_CERTAIN = 3
_TYPES = frozenset(MessageType)


def survey(packets: Sequence[Packet], stations: Mapping[int, Station]) -> Findings:
    framed = {order: [p for p in packets if _is_ours(p.data, order)] for order in BYTE_ORDERS}
    order, other = sorted(BYTE_ORDERS, key=lambda each: -len(framed[each]))
    ours = framed[order]
    if not ours:
        return Findings(["No datagram begins with its length and a known type, in either order."])
    notes = [_byte_order_note(order, len(ours), len(framed[other]), len(packets))]
    table = [f'byte_order = "{order}"']
    samples = _samples(ours, order)
    fits = find_crc(samples)
    notes += _crc_notes(fits, len(samples))
    if not fits:
        return Findings(notes, "\n".join([*table, "# crc: not found"]))
    crc, crc_order = fits[0].crc, fits[0].byte_order
    table += [f"crc = {_written(crc)}", f'crc_byte_order = "{crc_order}"']
    codec = Codec(byte_order=order, crc=crc, crc_byte_order=crc_order)
    census, sound = Census(stations), 0
    for packet in ours:
        try:
            census.add(packet, codec.decode(packet.data))
            sound += 1
        except ProtocolError:
            continue
    notes.append(f"With these options {sound} of {len(packets)} datagrams can be read.")
    more_notes, more_options = census.report()
    return Findings(notes + more_notes, "\n".join(more_options + table))


def _type(data: bytes, order: ByteOrder) -> int:
    return int.from_bytes(data[2:4], order)


def _is_ours(data: bytes, order: ByteOrder) -> bool:
    return is_whole(data, order) and _type(data, order) in _TYPES


def _samples(packets: Sequence[Packet], order: ByteOrder) -> list[bytes]:
    """Different messages, outer and inner: a copy proves nothing more."""
    found: dict[bytes, None] = {}
    for packet in packets:
        found[packet.data] = None
        if _type(packet.data, order) == MessageType.COMPOSITE:
            inner = frames(packet.data[HEADER_SIZE:-2], order)
            found |= dict.fromkeys(frame for frame in inner if is_whole(frame, order))
        if len(found) >= _SAMPLES:
            break
    return list(islice(found, _SAMPLES))


def _written(crc: str | CrcParameters) -> str:
    if isinstance(crc, str):
        return f'"{crc}"'
    return (
        f"{{ poly = {crc.poly:#06x}, init = {crc.init:#06x}, "
        f"reverse = {str(crc.reverse).lower()}, xor_out = {crc.xor_out:#06x} }}"
    )


def _byte_order_note(order: ByteOrder, fitting: int, against: int, total: int) -> str:
    counts = f"The length and type fit in {fitting} of {total} datagrams"
    if against:
        return f"Byte order: {order}, ambiguous. {counts}, and in {against} the other way round."
    return f"Byte order: {order}, certain. {counts}, and in none the other way round."


def _crc_notes(fits: Sequence[Fit], samples: int) -> list[str]:
    if not fits:
        return [
            f"CRC: not found. None of crcmod's {len(NAMES)} 16-bit variants fits, and these "
            f"{samples} messages prove no start value and final XOR for polynomial 0x1021. "
            "They are damaged, too few, or checked in another way."
        ]
    best, *rivals = fits
    doubts = [f"{_written(fit.crc)}, {fit.byte_order}-endian, fits as well." for fit in rivals]
    if best.lengths == 1 and not isinstance(best.crc, str):
        doubts.append(
            "All messages have one length, so every start value fits with some final XOR. "
            "This pair may fail on other lengths: record for longer."
        )
    if 2 * best.matches <= samples:
        doubts.append("Half of the messages or more do not fit: is this more than one link?")
    if doubts:
        verdict = "ambiguous"
    elif best.proofs >= _CERTAIN and best.lengths > 1:
        verdict = "certain"
    else:
        verdict = "likely"
        doubts.append("More messages, of several lengths, would settle it.")
    found = f"CRC: {_written(best.crc)}, {best.byte_order}-endian, {verdict}."
    proof = f"It fits {best.matches} of {samples} different messages (lengths: {best.lengths})."
    return [f"{found} {proof}", *(f"  {doubt}" for doubt in doubts)]
