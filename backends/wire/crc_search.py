"""Finds which CRC a set of messages ends in."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterator
from itertools import combinations, product
from typing import NamedTuple

import crcmod
import crcmod.predefined

from backends.wire.crc import CrcParameters, crc_function
from backends.wire.payloads import ByteOrder

BYTE_ORDERS: tuple[ByteOrder, ...] = ("little", "big")
# crcmod has no public list of its names.
NAMES: tuple[str, ...] = tuple(
    known["name"] for known in crcmod.predefined._crc_definitions if known["poly"] >> 16 == 1
)
_CCITT = 0x1021
_LENGTHS_TRIED = 4


class Fit(NamedTuple):
    crc: str | CrcParameters
    byte_order: ByteOrder
    matches: int
    lengths: int
    """How many different lengths the matching messages have."""

    @property
    def proofs(self) -> int:
        """The matches that were not used up in solving for the start value and the final XOR."""
        return self.matches - (0 if isinstance(self.crc, str) else min(2, self.lengths))


def find_crc(messages: Collection[bytes]) -> list[Fit]:
    """The variants that these distinct messages prove best. More than one is a tie."""
    fits = [_fit(name, order, messages) for name, order in product(NAMES, BYTE_ORDERS)]
    if max(fit.matches for fit in fits) < len(messages):
        for reverse, order in product((False, True), BYTE_ORDERS):
            fits += [_fit(crc, order, messages) for crc in _solve(messages, reverse, order)]

    def merit(fit: Fit) -> tuple[int, bool]:
        return fit.proofs, isinstance(fit.crc, str)

    best = max(map(merit, fits))
    return [fit for fit in dict.fromkeys(fits) if merit(fit) == best and fit.proofs > 0]


def _fit(crc: str | CrcParameters, order: ByteOrder, messages: Collection[bytes]) -> Fit:
    compute = crc_function(crc)
    sizes = [len(m) for m in messages if compute(m[:-2]) == int.from_bytes(m[-2:], order)]
    return Fit(crc, order, len(sizes), len(set(sizes)))


def _solve(messages: Collection[bytes], reverse: bool, order: ByteOrder) -> Iterator[CrcParameters]:
    """A CRC is linear. Less the CRC from a start of 0, what is left depends on the length alone:
    it is the start value run through that many zeros, and the final XOR. Two lengths give both.
    """
    run = crcmod.mkCrcFun(0x10000 | _CCITT, 0, reverse, 0)
    seen: dict[int, Counter[int]] = defaultdict(Counter)
    for message in messages:
        seen[len(message) - 2][run(message[:-2]) ^ int.from_bytes(message[-2:], order)] += 1
    # The commonest remainder of each length, so that damaged messages are outvoted.
    votes = {size: counts.most_common(1)[0] for size, counts in seen.items()}
    sizes = sorted(votes, key=lambda size: -votes[size][1])[:_LENGTHS_TRIED]

    def remainders(size: int, other: int | None) -> list[int]:
        """By start value: what it leaves at one length, less what it leaves at the other."""
        table = [0]
        for bit in range(16):
            step = run(bytes(size), 1 << bit) ^ (run(bytes(other), 1 << bit) if other else 0)
            table += [value ^ step for value in table]
        return table

    # With one length every start value has its XOR, so the usual XOR of 0 is assumed.
    pairs: list[tuple[int, int | None]] = [*combinations(sizes, 2)] or [(sizes[0], None)]
    for size, other in pairs:
        wanted = votes[size][0] ^ (votes[other][0] if other else 0)
        starts = [start for start, left in enumerate(remainders(size, other)) if left == wanted]
        found = [(start, votes[size][0] ^ run(bytes(size), start)) for start in starts]
        # The polynomial has the factor x + 1, so solutions come in pairs that never differ.
        if found:
            start, xor = min(found, key=lambda pair: (pair[1] not in (0, 0xFFFF), pair))
            yield CrcParameters(_CCITT, start ^ xor, reverse, xor)
