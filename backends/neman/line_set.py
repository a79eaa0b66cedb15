"""A simulated line set: two computer sets, of which one at a time has the matrix and the modems."""

from collections import deque

from backends.neman.matrix import LINES, Blocks
from backends.neman.report import PORTS, Device, Reason, Report, Stock
from backends.wire import Header

WINDOW = 11
"""Seconds for which the active set's best counts, so that a short disturbance changes nothing."""


class LineSet:
    def __init__(self, blocks: Blocks, modems: int) -> None:
        self.blocks = blocks
        self.fitted = ~Device(sum(port.value for port in PORTS[modems:]))
        self.failed: tuple[set[Device], set[Device]] = set(), set()
        self.dead_blocks: set[int] = set()
        self.cut_lines: set[str] = set()
        self.active = 0
        self._remembered = blocks.fitted
        """The blocks that the passive set had working."""
        # One count for each end of every second.
        self._counts = deque([self.stock(self.active).total], maxlen=WINDOW + 1)
        self._reason, self._changes, self._changed_at = Reason.NONE, 0, 0

    @property
    def passive(self) -> int:
        return 1 - self.active

    def stock(self, number: int) -> Stock:
        """A set checks its own devices all the time, and the matrix only while it has it."""
        failed = self.failed[number]
        if Device.COMPUTER in failed:
            return Stock(self.fitted, Device(0), 0)
        blocks = self._answering() if number == self.active else self._remembered
        working = self.fitted & ~Device(sum(device.value for device in failed))
        return Stock(self.fitted, working, blocks if Device.ADAPTER in working else 0)

    def compare(self, wall: float) -> bool:
        """The passive set's turn, once a second. True if it has taken over."""
        active = self.stock(self.active)
        self._counts.append(active.total)
        # Otherwise a set that gave way to a fault could never be the equal of the other again.
        self._remembered |= active.blocks
        better = self.stock(self.passive).total > max(self._counts)
        if better:
            self._change(Reason.RULE, wall)
        return better

    def ask(self, wall: float) -> bool:
        """The passive set takes over on command only if it is just as well."""
        equal = self.stock(self.passive).total == self.stock(self.active).total
        if equal:
            self._change(Reason.COMMAND, wall)
        return equal

    def report(self, header: Header) -> Report:
        sets = self.stock(0), self.stock(1)
        return Report(header, self.active, self._reason, self._changes, self._changed_at, sets)

    def _answering(self) -> int:
        answering = self.blocks.fitted & ~sum(1 << place for place in self.dead_blocks)
        for line in self.cut_lines:
            answering &= ~LINES[line]
        return answering

    def _change(self, reason: Reason, wall: float) -> None:
        self._remembered, self.active = self.stock(self.active).blocks, self.passive
        self._counts.clear()
        self._counts.append(self.stock(self.active).total)
        self._reason, self._changes, self._changed_at = reason, self._changes + 1, int(wall)
