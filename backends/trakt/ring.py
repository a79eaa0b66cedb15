"""The rings that join the KPs, and where one is broken.

Two witnesses speak for each span: the gateways say through which joints (стыки) a KP's data has
come, and the KPs at its ends say which node they hear.
"""

from collections.abc import Iterator, Sequence
from math import inf
from typing import NamedTuple

from app.link import HIGH_END, LOW_END, Fault, FaultKind
from app.railway.clock import Instant
from app.railway.diagnostics import Condition, Side, Stop
from app.railway.project import Station
from backends.common.counters import Counters
from backends.common.ordering import Series
from backends.trakt.options import TraktOptions
from backends.trakt.wiring import lay_rings
from backends.wire import ChannelStatus, DigitalChannels, NodeAddresses

_NOBODY = 0
_CHECK_EVERY = 1.0
_MASTERS = {"main set": "main master", "reserve set": "reserve master"}


class _Port:
    """One side of a KP: a main and a reserve joint, and the node heard there."""

    def __init__(self) -> None:
        self.joints = dict.fromkeys(_MASTERS, -inf)
        self.hears, self.since, self.told = _NOBODY, -inf, -inf

    def tell(self, hears: int, now: float, lasts: float) -> None:
        if hears != self.hears or now - self.told >= lasts:
            self.hears, self.since = hears, now
        self.told = now


class _Node:
    def __init__(self, station: Station, options: TraktOptions, counters: Counters) -> None:
        self.station = station
        self.addresses = NodeAddresses.of(station.address)
        order, self.timeout = options.joint_options(station.id)
        self.reports = Series[DigitalChannels](options, counters)
        self.low, self.high = ports = _Port(), _Port()
        step = -1 if order == "high_first" else 1
        self.joints = [(port, name) for port in ports[::step] for name in port.joints]
        self.dead_sets: set[str] = set()


class _End(NamedTuple):
    node: _Node
    port: _Port
    facing: _Node | None


class _Span(NamedTuple):
    """None stands for the post."""

    start: _Node | None
    end: _Node | None

    def ends(self) -> Iterator[_End]:
        if self.start:
            yield _End(self.start, self.start.high, self.end)
        if self.end:
            yield _End(self.end, self.end.low, self.start)

    def fault(self, active: bool) -> Fault:
        node, _, facing = next(self.ends())
        subject = facing.station.name if facing else HIGH_END if self.start else LOW_END
        return Fault(FaultKind.RING_BROKEN, node.station.id, subject, active)


class Rings:
    def __init__(
        self, options: TraktOptions, stations: Sequence[Station], counters: Counters
    ) -> None:
        self._lasts = options.diagnostics_stale_after
        self._nodes = {station.address: _Node(station, options, counters) for station in stations}
        self._rings: list[list[_Span]] = []
        self._absent: set[_Span] = set()
        for members, closed in lay_rings(options.rings, stations):
            nodes = [self._nodes[station.address] for station in members]
            self._rings.append(list(map(_Span, [None, *nodes], [*nodes, None])))
            if not closed:
                self._absent.add(self._rings[-1][-1])
        self._first_status = self._last_status = self._check_due = -inf
        self._has_news = False
        self._broken: set[_Span] = set()

    def hear_gateway(self, status: ChannelStatus, now: float) -> None:
        if now - self._last_status >= self._lasts:
            self._first_status = now
        self._last_status, self._has_news = now, True
        for address, numbers in status.joints.items():
            if node := self._nodes.get(address):
                for port, name in (node.joints[number] for number in numbers):
                    port.joints[name] = now

    def hear_kp(self, stream: int, report: DigitalChannels, now: Instant) -> None:
        node = self._nodes[report.header.sender]
        if node.reports.accept_news(stream, report, now):
            self._has_news = True
            node.low.tell(report.low_sees, now.steady, self._lasts)
            node.high.tell(report.high_sees, now.steady, self._lasts)

    def faults(self, now: float) -> list[Fault]:
        """The breaks that began or ended. One that can no longer be seen has not ended."""
        if not self._has_news or now < self._check_due:
            return []
        self._has_news, self._check_due = False, now + _CHECK_EVERY
        faults = []
        for span in (span for ring in self._rings for span in ring):
            condition = self._condition(span, now)
            broken = condition is Condition.FAILED
            if condition is not Condition.UNKNOWN and broken != (span in self._broken):
                self._broken ^= {span}
                faults.append(span.fault(broken))
        return faults + [f for node in self._nodes.values() for f in self._masters(node, now)]

    def survey(self, now: float) -> tuple[tuple[Stop, ...], ...]:
        return tuple(tuple(self._stop(span, now) for span in ring) for ring in self._rings)

    def _masters(self, node: _Node, now: float) -> Iterator[Fault]:
        """A master has failed when its joints, which once worked, are down and the other's not."""
        heard = {name: max(node.low.joints[name], node.high.joints[name]) for name in _MASTERS}
        for name, at in heard.items():
            outlived = at > -inf and max(heard.values()) - at >= node.timeout
            dead = outlived and self._joint(node, at, now) is Condition.FAILED
            if (now - at < node.timeout) if name in node.dead_sets else dead:
                node.dead_sets ^= {name}
                yield Fault(FaultKind.MODULE_FAILED, node.station.id, _MASTERS[name], dead)

    def _stop(self, span: _Span, now: float) -> Stop:
        node, onward = span.start, self._condition(span, now)
        if node is None:
            return Stop(None, onward)
        low, high = (self._side(node, port, now) for port in (node.low, node.high))
        return Stop(node.station.id, onward, low, high)

    def _side(self, node: _Node, port: _Port, now: float) -> Side:
        joints = {name: self._joint(node, heard, now) for name, heard in port.joints.items()}
        if now - port.told >= self._lasts:
            return Side(joints)
        return Side(joints, "" if port.hears == _NOBODY else f"0x{port.hears:02X}")

    def _joint(self, node: _Node, heard: float, now: float) -> Condition:
        if now - self._last_status >= self._lasts:
            return Condition.UNKNOWN
        if now - heard < node.timeout:
            return Condition.GOOD
        # A clear bit is no news: only a whole timeout of statuses without it is a verdict.
        missed_for = self._last_status - max(heard, self._first_status)
        return Condition.FAILED if missed_for >= node.timeout else Condition.UNKNOWN

    def _condition(self, span: _Span, now: float) -> Condition:
        if span in self._absent:
            return Condition.OFF
        ends = list(span.ends())
        joints = [(self._joint(n, at, now), at) for n, p, _ in ends for at in p.joints.values()]
        crossed = max((at for joint, at in joints if joint is Condition.GOOD), default=-inf)
        speaking = [end for end in ends if now - end.port.told < self._lasts]
        deaf = [port.since for _, port, _ in speaking if port.hears == _NOBODY]
        hearing = any(
            port.hears in facing.addresses if facing else port.hears != _NOBODY
            for _, port, facing in speaking
        )
        if deaf:
            # A joint's bit outlives a break by its timeout, so only a later one speaks against it.
            return Condition.DEGRADED if hearing or crossed > max(deaf) else Condition.FAILED
        if hearing or crossed > -inf:
            return Condition.GOOD
        silent = all(joint is Condition.FAILED for joint, _ in joints)
        # Of a span with nobody alive at either end, silence says nothing.
        witnessed = any(self._is_alive(end.node, now) for end in ends)
        return Condition.FAILED if silent and witnessed else Condition.UNKNOWN

    def _is_alive(self, node: _Node, now: float) -> bool:
        return any(now - port.joints[name] < node.timeout for port, name in node.joints)
