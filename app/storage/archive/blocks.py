"""The bytes of a block: one station's changes, each told as its difference from the last.

The first is the difference from nothing, a key frame, so every block can be read alone.
docs/reference/storage.md gives the grammar.
"""

from collections.abc import Iterator
from functools import lru_cache

from app.railway.impulses import Impulses, set_bits
from app.storage.database import StorageError

FORMAT = 1
SIMULATED = bytes([FORMAT | 0x80])
"""The first byte of a block whose data a simulator made."""

_STALE, _MASKS, _FIRST_TOGGLE = range(3)
_LISTED, _RAW, _INVERTED = range(3)
_FORM_BITS = 2
_LATEST_MS = 2**53
# Far beyond what any station needs. Past these, a damaged number would use up the memory.
_MOST_IMPULSES, _NUMBER_BITS, _MOST_INVERSIONS = 1 << 17, 63, 16
_DAMAGED = "An archive block is damaged or was written by a newer release."


def to_ms(seconds: float) -> int:
    ms = seconds * 1000
    return round(ms if -_LATEST_MS < ms < _LATEST_MS else min(max(ms, -_LATEST_MS), _LATEST_MS))


class BlockEncoder:
    def __init__(self, start_ms: int, simulated: bool = False) -> None:
        self.simulated = simulated
        self.data = bytearray(SIMULATED if simulated else [FORMAT])
        self._ms = start_ms
        self._last = Impulses()

    def add(self, ms: int, impulses: Impulses | None) -> None:
        self.data += _varint(ms - self._ms) + _change(self._last, impulses)
        self._ms = ms
        if impulses is not None:
            self._last = impulses


def _change(last: Impulses, impulses: Impulses | None) -> bytes:
    if impulses is None:
        return _varint(_STALE)
    on = last.on ^ impulses.on
    if on.bit_count() == 1 and last.known == impulses.known:
        return _varint(_FIRST_TOGGLE + on.bit_length() - 1)
    return _varint(_MASKS) + _mask(on) + _mask(last.known ^ impulses.known)


def _mask(mask: int) -> bytes:
    width, count = mask.bit_length(), mask.bit_count()
    size = (width + 7) // 8
    if count <= size:
        parts, last = [_varint(count << _FORM_BITS | _LISTED)], 0
        for bit in set_bits(mask):
            parts.append(_varint(bit - last))
            last = bit
        return b"".join(parts)
    if width - count < size:
        return _varint(width << _FORM_BITS | _INVERTED) + _mask(mask ^ ((1 << width) - 1))
    return _varint(size << _FORM_BITS | _RAW) + mask.to_bytes(size, "little")


@lru_cache(maxsize=1 << 13)
def _varint(value: int) -> bytes:
    digits = []
    while value > 0x7F:
        digits.append(value & 0x7F | 0x80)
        value >>= 7
    return bytes([*digits, value])


def decode(data: bytes, start_ms: int) -> Iterator[tuple[int, Impulses | None]]:
    if data[:1] not in (bytes([FORMAT]), SIMULATED):
        raise StorageError(_DAMAGED)
    cursor = _Cursor(data)
    ms, on, known = start_ms, 0, 0
    try:
        while cursor.position != len(data):
            ms += cursor.varint()
            code = cursor.varint()
            if code == _MASKS:
                on ^= cursor.mask()
                known ^= cursor.mask()
            elif code != _STALE:
                on ^= 1 << _within(code - _FIRST_TOGGLE, _MOST_IMPULSES)
            yield ms, None if code == _STALE else Impulses(on, known)
    except IndexError:
        raise StorageError("An archive block is cut short.") from None


def _within(value: int, limit: int) -> int:
    if value >= limit:
        raise StorageError(_DAMAGED)
    return value


class _Cursor:
    def __init__(self, data: bytes) -> None:
        self._data = data
        self.position = 1

    def varint(self) -> int:
        value = shift = 0
        while True:
            digit = self._data[self.position]
            self.position += 1
            value |= (digit & 0x7F) << shift
            if digit < 0x80:
                return value
            shift = _within(shift + 7, _NUMBER_BITS)

    def mask(self, inversions: int = 0) -> int:
        length, form = divmod(self.varint(), 1 << _FORM_BITS)
        if form == _INVERTED:
            inner = self.mask(_within(inversions + 1, _MOST_INVERSIONS))
            return inner ^ ((1 << _within(length, _MOST_IMPULSES)) - 1)
        if form == _RAW:
            start, self.position = (
                self.position,
                self.position + _within(length, _MOST_IMPULSES // 8),
            )
            if self.position > len(self._data):
                raise IndexError
            return int.from_bytes(self._data[start : self.position], "little")
        mask = bit = 0
        for _ in range(length):
            bit = _within(bit + self.varint(), _MOST_IMPULSES)
            mask |= 1 << bit
        return mask
