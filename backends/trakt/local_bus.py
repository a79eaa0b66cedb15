"""The CAN frames that a KP's masters and modules exchange, explained."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from types import MappingProxyType
from typing import Any, NamedTuple, Self

from app.railway.packets import CanFlag, Decoder, Field, Findings, Packet, Part
from app.railway.phrases import N_, Phrase, phrase
from app.railway.project import Station
from backends.wire import ByteOrder

_WORD = 4
_PAGE = 8
_BYTES_A_ROW = 16
_OVERFLOW = 0x8000
_IDENTIFIER = (1 << 29) - 1

_SENDERS = {0: phrase("master 1"), 2: phrase("master 2"), 3: phrase("slave")}
_UNLISTED = phrase("not in the published table")
# A module has a node on each line, and line B's is one higher.
_MODULES = {0x80: "МВОК", 0x88: "МВОК", 0xA0: "МВВ1", 0xA8: "МВВ2", 0xC0: "МВЫВ1", 0xC8: "МВЫВ2"}
_RESPONSIBLE_NODES = {0x80: 1, 0x81: 3, 0x88: 2, 0x89: 4}
_DOCUMENTS = {
    (0x03, 2): "DQS",
    (0x03, 4): "DSS",
    (0x12, 1): "DQTCR",
    (0x12, 2): "DSTCR",
    (0x13, 3): "DQPCR",
    (0x13, 4): "DSPCR",
    (0x1B, 0): "DQTC",
    (0x1B, 2): "DSTC",
    (0x1B, 3): "DQPC",
    (0x1B, 4): "DQCC",
    (0x0B, 0): "DQTS",
    (0x0B, 1): "DSTS",
    (0x0B, 5): "DQPS",
    (0x0B, 3): "DSPS",
}


class Envelope(NamedTuple):
    """The 29 bits of an identifier, from the top."""

    first_reserve: int
    sender: int
    folder_group: int
    group_id: int
    page: int
    node: int
    last_reserve: int

    @classmethod
    def of(cls, word: int) -> Self:
        places = (28, 1), (26, 2), (21, 5), (18, 3), (13, 5), (5, 8), (0, 5)
        return cls(*(word >> shift & (1 << width) - 1 for shift, width in places))

    @property
    def document(self) -> str | None:
        return _DOCUMENTS.get((self.folder_group, self.group_id))

    @property
    def module(self) -> Phrase:
        module, line = _MODULES.get(self.node & ~1), "AB"[self.node & 1]
        if self.node in _RESPONSIBLE_NODES:
            module = f"{module} {_RESPONSIBLE_NODES[self.node]}"
        return phrase("{name}, line {line}", name=module, line=line) if module else _UNLISTED


class LocalBusDecoder(Decoder):
    kinds = MappingProxyType(
        {
            "document": N_("Document of the local bus"),
            "other": N_("Other CAN frame"),
            "remote": N_("CAN remote request"),
            "error": N_("CAN error frame"),
        }
    )

    def __init__(self, options: Mapping[str, Any], stations: Sequence[Station]) -> None:
        self._byte_order: ByteOrder = "big" if options.get("byte_order") == "big" else "little"

    def explain(self, data: bytes, *, fields: bool = True) -> list[Part]:
        word = int.from_bytes(data[:_WORD], "big")
        kind = _kind(word)
        return [Part(kind, fields=tuple(self._fields(kind, word, data)) if fields else ())]

    def split(self, data: bytes) -> list[bytes]:
        return []

    def survey(self, packets: Sequence[Packet]) -> Findings:
        words = (int.from_bytes(packet.data[:_WORD], "big") for packet in packets)
        counts = Counter(map(self._heading, words))
        return Findings([f"{count:>7}  {heading}" for heading, count in sorted(counts.items())])

    def _heading(self, word: int) -> str:
        if (kind := _kind(word)) != "document":
            return self.kinds[kind]
        found = Envelope.of(word)
        sender = _SENDERS.get(found.sender, f"type {found.sender}")
        return f"Node {found.node:#04x} ({found.module}): {found.document} from {sender}"

    def _fields(self, kind: str, word: int, data: bytes) -> Iterator[Field]:
        yield Field(0, _WORD, phrase("CAN identifier"), f"{word & _IDENTIFIER:#x}")
        if word & CanFlag.EXTENDED:
            yield from _envelope(Envelope.of(word))
        if kind == "document" and len(data) == _WORD + _PAGE:
            yield from self._page(data)
        else:
            for at in range(_WORD, len(data), _BYTES_A_ROW):
                yield Field(at, min(_BYTES_A_ROW, len(data) - at), phrase("Uninterpreted bytes"))

    def _page(self, data: bytes) -> Iterator[Field]:
        value, time, extra = (
            int.from_bytes(part, self._byte_order) for part in (data[4:8], data[8:10], data[10:])
        )
        notes = [phrase("steps of 125 or 62.5 ms")]
        notes += [phrase("overflowed")] if time & _OVERFLOW else []
        yield Field(4, 4, phrase("Value of the page"), f"{value} ({value:#010x})")
        yield Field(8, 2, phrase("Time of the page"), str(time & ~_OVERFLOW), tuple(notes))
        yield Field(10, 2, phrase("Additional parameter"), f"{extra} ({extra:#06x})")


def _kind(word: int) -> str:
    if word & CanFlag.ERROR:
        return "error"
    if word & CanFlag.REMOTE:
        return "remote"
    return "document" if word & CanFlag.EXTENDED and Envelope.of(word).document else "other"


def _envelope(found: Envelope) -> Iterator[Field]:
    """These lie across the identifier's bytes, so they have none of their own."""
    sender, document = _SENDERS.get(found.sender, _UNLISTED), found.document or _UNLISTED
    folder = f"{found.folder_group:#04x} {found.group_id}"
    yield Field(0, 0, phrase("Type of sender"), str(found.sender), (sender,))
    yield Field(0, 0, phrase("Folder group and id"), folder, (document,))
    yield Field(0, 0, phrase("Page of the document"), str(found.page))
    yield Field(0, 0, phrase("Node of the bus"), f"{found.node:#04x}", (found.module,))
    reserve = f"{found.first_reserve} {found.last_reserve:05b}"
    notes = (phrase("should be {due}", due="1 11111"),) if "0" in reserve else ()
    yield Field(0, 0, phrase("Reserve bits"), reserve, notes)
