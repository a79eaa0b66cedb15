"""Points, slips and diamonds. The relations say what each is; `switchIS` names it and its legs."""

from collections import Counter, defaultdict
from collections.abc import Sequence

from app.exchange.layouts.arrange import Hand
from app.exchange.layouts.names import Names
from app.exchange.layouts.railml.document import Document, Element
from app.exchange.layouts.railml.network import Network, Relation, Tip
from app.exchange.layouts.sections import Groups
from app.exchange.problems import quote
from app.railway.phrases import phrase
from app.railway.plan import Node, NodeKind, Position
from app.railway.track import MINUS, PLUS

Lie = dict[str, Position]
"""By the names of points."""


class Junctions:
    def __init__(self, document: Document, network: Network, ids: Names) -> None:
        self.nodes: list[Node] = []
        self.ports: dict[Tip, str] = {}
        self.across: dict[Tip, Tip] = {}
        """Where one piece simply runs on into the next."""
        self.inner: list[tuple[str, str]] = []
        """Tracks between the nodes that one slip or three-way point is made of."""
        self.hands: dict[str, Hand] = {}
        self.lies: dict[frozenset[Tip], Lie] = defaultdict(dict)
        """What it takes to pass between two ends."""
        self.switches = document.by_id("switchIS")
        self.loose_crossings: list[Element] = []
        """Those that no relation tells of."""
        self._network, self._ids = network, ids
        groups = Groups[Tip]()
        passages: dict[Tip, dict[frozenset[Tip], Relation]] = defaultdict(dict)
        navigable = [relation for relation in network.relations.values() if relation.navigable]
        for relation in navigable:
            groups.join(*relation.tips)
        for relation in navigable:
            passages[groups.of(relation.tips[0])[0]][frozenset(relation.tips)] = relation
        standing = defaultdict(list)
        for switch in self.switches.values():
            for key in dict.fromkeys(groups.of(tip)[0] for tip in self._tips(switch)[:1]):
                standing[key].append(switch)
        for key, found in passages.items():
            self._add(list(found.values()), standing[key])
        self._add_diamonds(document.all("crossing"))

    def lie_for(self, switch: Element, course: str) -> Lie:
        """What a route means by wanting a switch left or right."""
        wanted, other = (
            self.lies[frozenset(relation.tips)] if (relation := self._branch(switch, side)) else {}
            for side in (("left", "right") if course == "left" else ("right", "left"))
        )
        return {point: at for point, at in wanted.items() if other.get(point) is not at}

    def _branch(self, switch: Element, side: str) -> Relation | None:
        return self._network.relations.get(switch.ref(f"{side}Branch", "netRelationRef"))

    def _branches(self, item: Element, *sides: str) -> list[Relation]:
        refs = (branch.get("netRelationRef") for branch in item.all(*(f"{s}Branch" for s in sides)))
        return [self._network.relations[ref] for ref in refs if ref in self._network.relations]

    def _tips(self, item: Element) -> list[Tip]:
        """The ends that its branches join, or failing those the one nearest to where it stands."""
        branches = self._branches(item, "left", "right", "straight", "turning")
        lengths, places = self._network.lengths, self._network.rough_places(item)
        nearest = [Tip(p.piece, round(p.metres / lengths[p.piece])) for p in places]
        return [tip for relation in branches for tip in relation.tips] or nearest

    def _node(self, kind: NodeKind, source: Element | None, points: tuple[str, ...] = ()) -> str:
        wishes = (source.name, source.id) if source else ()
        name = self._ids.claim(*wishes, "x" if kind is NodeKind.DIAMOND else "С")
        self.nodes.append(Node(name, (0, 0), kind, points, source_id=source.id if source else ""))
        return name

    def _add(self, relations: list[Relation], switches: list[Element]) -> None:
        degrees = Counter(tip for relation in relations for tip in relation.tips)
        if len(degrees) == len(relations) == 3 and switches:
            # Some writers call the way from one leg to the other navigable.
            relations = self._branches(switches[0], "left", "right") or relations
            degrees = Counter(tip for relation in relations for tip in relation.tips)
        shape = sorted(degrees.values())
        whole = sorted(switches, key=lambda switch: switch.word("type") == "switchcrossingpart")
        if shape == [1, 1]:
            one, other = relations[0].tips
            self.across |= {one: other, other: one}
        elif shape == [2, 2, 2, 2]:
            self._double_slip(relations, whole)
        elif shape == [1, 1, 2, 2]:
            self._single_slip(relations, degrees, whole)
        elif shape in ([1, 1, 2], [1, 1, 1, 3]):
            self._fan(max(degrees, key=degrees.__getitem__), relations, switches)
        else:
            pieces = ", ".join(quote(tip.piece) for tip in list(degrees)[:6])
            cause = phrase(
                "the navigable relations between {pieces} make no point, slip or crossing",
                pieces=pieces,
            )
            raise relations[-1].source.fault(cause)

    def _fan(self, toe: Tip, relations: list[Relation], switches: list[Element]) -> None:
        """An ordinary point, or for a three-way one a point behind a point."""
        switch = switches[0] if switches else None
        sides = {r.tips: s for s in ("left", "right") for r in self._of(switch, s)}
        straight = _straight_side(switch) if switch and len(relations) == 2 else None
        legs = sorted(relations, key=lambda relation: sides.get(relation.tips) == straight)
        behind, lie = "", Lie()
        for index, leg in enumerate(legs[:-1]):
            name = self._node(NodeKind.POINT, switches[index] if index < len(switches) else None)
            if behind:
                self.inner.append((behind, f"{name}:toe"))
            self.ports.setdefault(toe, f"{name}:toe")
            self.ports[_other(leg, toe)] = f"{name}:minus"
            self.lies[frozenset(leg.tips)] = lie | {name: MINUS}
            if side := sides.get(leg.tips):
                self.hands[name] = Hand[side.upper()]
            behind, lie = f"{name}:plus", lie | {name: PLUS}
        self.ports[_other(legs[-1], toe)] = behind
        self.lies[frozenset(legs[-1].tips)] = lie

    def _of(self, switch: Element | None, side: str) -> list[Relation]:
        return self._branches(switch, side) if switch else []

    def _double_slip(self, relations: list[Relation], switches: list[Element]) -> None:
        switch = switches[0] if switches else None
        own = [relation for relation in self._of(switch, "straight") if relation in relations]
        a1, b1 = (own or relations)[0].tips
        b2, a2 = (
            next(_other(r, tip) for r in relations if tip in r.tips and far not in r.tips)
            for tip, far in ((a1, b1), (b1, a1))
        )
        stem = (switch.name or switch.id) if switch else "С"
        first, second = (self._ids.claim(stem, ending=side) for side in "ab")
        name = self._node(NodeKind.DOUBLE_SLIP, switch, (first, second))
        self.ports |= {a1: f"{name}:a1", a2: f"{name}:a2", b1: f"{name}:b1", b2: f"{name}:b2"}
        for a, at_a in ((a1, PLUS), (a2, MINUS)):
            for b, at_b in ((b1, PLUS), (b2, MINUS)):
                self.lies[frozenset((a, b))] = {first: at_a, second: at_b}

    def _single_slip(
        self, relations: list[Relation], degrees: Counter[Tip], switches: Sequence[Element]
    ) -> None:
        """A diamond, and a point on each side of it for the one curve."""
        curve = next(r for r in relations if all(degrees[tip] == 2 for tip in r.tips))
        diamond, legs = self._node(NodeKind.DIAMOND, None), []
        for toe, near, far in zip(curve.tips, ("a1", "b2"), ("b1", "a2"), strict=True):
            straight = next(r for r in relations if toe in r.tips and r is not curve)
            own = (s for s in switches if straight in self._branches(s, "left", "right"))
            name = self._node(NodeKind.POINT, next(own, switches[0] if switches else None))
            self.ports |= {toe: f"{name}:toe", _other(straight, toe): f"{diamond}:{far}"}
            self.inner.append((f"{name}:plus", f"{diamond}:{near}"))
            self.lies[frozenset(straight.tips)][name] = PLUS
            self.lies[frozenset(curve.tips)][name] = MINUS
            legs.append(f"{name}:minus")
        self.inner.append((legs[0], legs[1]))

    def _add_diamonds(self, crossings: list[Element]) -> None:
        """Two plain joins cross if a crossing names both, or closed relations tie them."""
        groups = Groups[Tip]()
        for relation in self._network.relations.values():
            groups.join(*relation.tips)
        for crossing in crossings:
            tips = self._tips(crossing) if self._branches(crossing, "straight") else []
            for tip in tips:
                groups.join(tips[0], tip)
        for crossing in crossings:
            tips = self._tips(crossing)
            if not (tips and self._diamond(groups.of(tips[0]), crossing)):
                self.loose_crossings.append(crossing)
        for tip in list(self.across):
            self._diamond(groups.of(tip), None)

    def _diamond(self, tips: list[Tip], source: Element | None) -> bool:
        if len(tips) != 4 or not all(tip in self.across for tip in tips):
            return False
        name = self._node(NodeKind.DIAMOND, source)
        for leg in "12":
            one = next(tip for tip in tips if tip in self.across)
            other = self.across.pop(one)
            del self.across[other]
            self.ports |= {one: f"{name}:a{leg}", other: f"{name}:b{leg}"}
        return True


def _other(relation: Relation, tip: Tip) -> Tip:
    return relation.tips[relation.tips[0] == tip]


def _straight_side(switch: Element) -> str:
    """Where the file does not say, the leg of the wider curve; a radius of 0 is no curve."""
    if (course := switch.word("continueCourse")) in ("left", "right"):
        return course
    if (course := switch.word("branchCourse")) in ("left", "right"):
        return "left" if course == "right" else "right"
    left, right = (
        next((1 / abs(r) for b in switch.all(f"{side}Branch") if (r := b.number("radius"))), 0)
        for side in ("left", "right")
    )
    return "right" if right < left else "left"
