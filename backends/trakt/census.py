"""Who speaks in a recording: gateways, KPs, the server and the dispatcher."""

from collections import Counter, defaultdict
from collections.abc import Mapping
from ipaddress import ip_address

from app.railway.impulses import set_bits
from app.railway.packets import Packet, Peer
from app.railway.project import Station
from app.railway.tables import Array
from backends.wire import GATEWAY_ADDRESSES, BitArray, Composite, Message, Ts, Tu, TuReaction
from backends.wire.dissector import KINDS, kind_of

_Flow = tuple[Peer, Peer]


class Census:
    def __init__(self, stations: Mapping[int, Station]) -> None:
        self._stations = stations
        self._senders: dict[int, Counter[str]] = defaultdict(Counter)
        self._ever_set: dict[int, int] = {}
        self._ts_sizes: dict[int, int] = {}
        self._servers = Counter[int]()
        self._dispatchers = Counter[int]()
        self._statuses: set[int] = set()
        self._inward = Counter[_Flow]()
        self._outward: set[_Flow] = set()
        self._speaker: dict[_Flow, int] = {}
        self._notes: list[str] = []

    def add(self, packet: Packet, outer: Message) -> None:
        """`outer` was read with input 0 as the lowest bit."""
        messages = outer.messages if isinstance(outer, Composite) else (outer,)
        for message in messages:
            self._count(message)
        if packet.source and packet.destination:
            flow = packet.source, packet.destination
            if any(isinstance(message, BitArray) for message in messages):
                self._inward[flow] += 1
                self._speaker[flow] = outer.header.sender
            elif any(isinstance(message, Tu) for message in messages):
                self._outward.add(flow)

    def report(self) -> tuple[list[str], list[str]]:
        """Notes for people, and lines of the link's table."""
        self._notes = [self._sender_note(address) for address in sorted(self._senders)]
        if self._statuses:
            seen = ", ".join(map(str, sorted(self._statuses)))
            self._notes.append(f"Reaction statuses: {seen}. Give their meanings in `statuses`.")
        options = [
            *self._endpoints(),
            self._address("address", self._servers, "no KP is heard"),
            self._address("dispatcher_address", self._dispatchers, "no TU is seen"),
            self._bit_order(),
        ]
        return self._notes, options

    def _count(self, message: Message) -> None:
        receiver, sender = message.header[:2]
        self._senders[sender][kind_of(getattr(message, "type", 0), sender)] += 1
        if isinstance(message, Tu):
            self._dispatchers[sender] += 1
        elif sender not in GATEWAY_ADDRESSES:
            self._servers[receiver] += 1
        if isinstance(message, TuReaction):
            self._statuses.add(message.status)
        elif isinstance(message, Ts):
            self._ts_sizes[sender] = message.bits.size
            self._ever_set[sender] = self._ever_set.get(sender, 0) | message.bits.value

    def _sender_note(self, address: int) -> str:
        counts = ", ".join(f"{KINDS[kind]} × {n}" for kind, n in self._senders[address].items())
        if address in GATEWAY_ADDRESSES or address in self._dispatchers:
            role = "Dispatcher" if address in self._dispatchers else "Gateway"
            return f"{role} {address:#06x}: {counts}."
        name = f" ({self._stations[address].name})" if address in self._stations else ""
        if self._stations and not name:
            name = " (not in the project)"
        inputs = f"; {self._ts_sizes[address]} inputs" if address in self._ts_sizes else ""
        return f"KP {address:#06x}{name}: {counts}{inputs}."

    def _address(self, option: str, seen: Counter[int], why_not: str) -> str:
        if not seen:
            return f"# {option}: not found, since {why_not}"
        if len(seen) > 1:
            all_seen = ", ".join(f"{address:#06x} × {n}" for address, n in seen.most_common())
            self._notes.append(f"`{option}` is ambiguous: {all_seen}. The commonest is taken.")
        return f"{option} = {seen.most_common(1)[0][0]:#06x}"

    def _endpoints(self) -> list[str]:
        chosen: dict[Peer, _Flow] = {}
        for flow, count in self._inward.most_common():
            source, ours = flow
            self._notes.append(f"Stream {source} → {ours}: {count} datagrams with indications.")
            if ours in chosen or len(chosen) == 2:
                self._notes.append("  Left out: a link has two gateways at most, a port for each.")
                continue
            chosen[ours] = flow
            if ip_address(ours.host).is_multicast or ours.host.endswith(".255"):
                self._notes.append("  This looks like a broadcast: have it sent to the server.")
        if not chosen:
            return ["# listen, gateways: not found, since no indications are seen over UDP"]
        flows = sorted(chosen.values(), key=lambda flow: (self._speaker[flow], flow))
        if len(flows) == 2 and tuple(map(self._speaker.get, flows)) != GATEWAY_ADDRESSES:
            self._notes.append("Which gateway is the main one is ambiguous: check their order.")
        listen = ", ".join(f'"{ours}"' for _, ours in flows)
        gateways = ", ".join(f'"{self._command_port(*flow)}"' for flow in flows)
        return [f"listen = [{listen}]", f"gateways = [{gateways}]"]

    def _command_port(self, gateway: Peer, ours: Peer) -> Peer:
        """A gateway may take commands on another port than the one that it sends from."""
        flows = [flow for flow in self._outward if flow[1].host == gateway.host]
        targets = {to for source, to in flows if source == ours} or {to for _, to in flows}
        if len(targets) == 1:
            return targets.pop()
        if gateway not in targets:
            self._notes.append(f"That {gateway} also takes commands is a guess: no TU shows it.")
        return gateway

    def _bit_order(self) -> str:
        """Unconnected inputs are 0, so the wrong order sets some that the tables do not have."""
        strays = {"lsb": 0, "msb": 0}
        for address in self._ever_set.keys() & self._stations.keys():
            wired = {row.bit for row in self._stations[address].ts if row.array is Array.MAIN}
            for bit in set_bits(self._ever_set[address]):
                strays["lsb"] += bit not in wired
                strays["msb"] += bit ^ 7 not in wired
        fitting = [order for order, count in strays.items() if not count]
        if len(fitting) == 1:
            self._notes.append(
                f"Bit order: {fitting[0]}, likely. The other sets {max(strays.values())} inputs "
                "that the project's tables do not have."
            )
            return f'bit_order = "{fitting[0]}"'
        self._notes.append("Bit order: not found. Compare a known input with the station's panel.")
        return '# bit_order: "lsb" unless you give "msb"'
