"""Makes railML files. `a0` and `a1` are the two ends of the netElement `a`."""

from collections import defaultdict

from app.exchange.layouts.importing import import_layout
from app.exchange.project import check_project


class File:
    def __init__(self, version="3.2"):
        self.version = version
        self.lengths = {}
        self.parts = defaultdict(list)

    def add(self, group, text):
        self.parts[group].append(text)
        return self

    def relate(self, one, other, navigability="Both"):
        for end in (one, other):
            self.lengths.setdefault(end[:-1], 500)
        self.add(
            "netRelations",
            f'<netRelation id="{one}{other}" positionOnA="{one[-1]}" positionOnB="{other[-1]}" '
            f'navigability="{navigability}">'
            f'<elementA ref="{one[:-1]}"/><elementB ref="{other[:-1]}"/></netRelation>',
        )
        return f"{one}{other}"

    def switch(self, name, toe, left, right, straight="left"):
        self.relate(left, right, "None")
        self.branches(name, self.relate(toe, left), self.relate(toe, right), straight)

    def branches(self, name, left, right, straight="left", kind="ordinarySwitch"):
        self.add(
            "switchesIS",
            f'<switchIS id="sw{name}" type="{kind}" continueCourse="{straight}">'
            f'<name name="{name}"/><leftBranch netRelationRef="{left}"/>'
            f'<rightBranch netRelationRef="{right}"/></switchIS>',
        )
        self.add("switchesIL", f'<switchIL id="il{name}"><refersTo ref="sw{name}"/></switchIL>')

    def spot(self, tag, name, piece, at, way="both", inside=""):
        """`at` is an attribute, or a share of the length."""
        where = at if isinstance(at, str) else f'intrinsicCoord="{at}"'
        return self.add(
            f"{tag}s",
            f'<{tag} id="is{name}"><name name="{name}"/><spotLocation netElementRef="{piece}" '
            f'{where} applicationDirection="{way}"/>{inside}</{tag}>',
        )

    def signal(self, name, piece, at, way="normal", function="main"):
        self.spot("signalIS", name, piece, at, way, "<isTrainMovementSignal/>")
        control = f'<signalIL id="il{name}" function="{function}"><refersTo ref="is{name}"/>'
        return self.add("signalsIL", f"{control}</signalIL>")

    def route(self, entry, exit_, **courses):
        switches = "".join(
            f'<facingSwitchInPosition inPosition="{course}"><refersToSwitch ref="il{name}"/>'
            "</facingSwitchInPosition>"
            for name, course in courses.items()
        )
        return self.add(
            "routes",
            f'<route id="{entry}-{exit_}">{switches}<hasTvdSection ref="nonsense"/>'
            f'<routeEntry><refersTo ref="{entry}"/></routeEntry>'
            f'<routeExit><refersTo ref="{exit_}"/></routeExit></route>',
        )

    def text(self):
        pieces = [f'<netElement id="{k}" length="{size}"/>' for k, size in self.lengths.items()]
        groups = {**self.parts, "netElements": pieces + self.parts["netElements"]}
        lines = (line for tag, own in groups.items() for line in (f"<{tag}>", *own, f"</{tag}>"))
        root = f'<railML xmlns="https://www.railml.org/schemas/{self.version}">'
        return "\n".join(['<?xml version="1.0" encoding="UTF-8"?>', root, *lines, "</railML>"])

    def bytes(self):
        return self.text().encode()


def imported(data):
    return import_layout({}, "a", "in.xml", data)


def model_of(data):
    return check_project(imported(data).files).model


def loop(count=1):
    """Passing loops in a row. The side track of each is written from right to left."""
    f = File()
    for i in range(count):
        n, west, east = i or "", f"w{i}", f"w{i + 1}"
        f.switch(f"A{n}", f"{west}1", f"m{n}0", f"s{n}1", "left")
        f.switch(f"B{n}", f"{east}0", f"s{n}0", f"m{n}1", "right")
        f.signal(f"Н{n}", west, 0.9).signal(f"Ч{n}", east, 0.1, "reverse")
        f.signal(f"Н1_{i}", f"m{n}", 0.9).signal(f"Ч1_{i}", f"m{n}", 0.1, "reverse")
        f.signal(f"Н2_{i}", f"s{n}", 0.1, "reverse").signal(f"Ч2_{i}", f"s{n}", 0.9)
    return f


def _four_ways(*pairs):
    f = File()
    relations = [f.relate(one, other) for one, other in (("a1", "c0"), ("b1", "d0"), *pairs)]
    f.signal("A", "a", 0.9).signal("B", "b", 0.9)
    f.signal("C", "c", 0.1, "reverse").signal("D", "d", 0.1, "reverse")
    return f, relations


def diamond():
    f, _ = _four_ways()
    f.relate("a1", "b1", "None")
    return f.spot("crossing", "X", "a", 1)


def single_slip():
    f, _ = _four_ways(("a1", "d0"))
    return f.spot("switchIS", "S", "a", 1)


def double_slip():
    f, (ac, bd, ad, bc) = _four_ways(("a1", "d0"), ("b1", "c0"))
    straights = "".join(f'<straightBranch netRelationRef="{r}"/>' for r in (ac, bd))
    f.spot("switchIS", "S", "a", 1, inside=straights)
    f.branches("east", ad, ac, kind="switchCrossingPart")
    f.branches("west", bc, ac, kind="switchCrossingPart")
    return f


def three_way():
    f = File()
    for leg in "bcd":
        f.relate("a1", f"{leg}0")
    return f.signal("A", "a", 0.9).spot("switchIS", "T", "a", 1)


def triangle():
    f = File()
    f.switch("1", "w1", "n0", "m0", "right")
    f.switch("2", "e0", "m1", "o0", "left")
    f.switch("3", "t0", "o1", "n1", "right")
    return f.signal("W", "w", 0.9).signal("E", "e", 0.1, "reverse").signal("T", "t", 0.1, "reverse")


def balloon():
    f = File()
    f.switch("1", "w1", "r0", "r1")
    return f.signal("W", "w", 0.9).signal("R", "r", 0.8)


def ring():
    """With a siding; and beside it a plain ring, and a piece that joins nothing."""
    f = File()
    f.switch("1", "r1", "r0", "t0")
    f.relate("q0", "q1")
    f.lengths["alone"] = 300
    f.signal("R", "r", 0.3).signal("S", "r", 0.7).signal("Q", "q", 0.2).signal("P", "q", 0.7)
    return f.spot("bufferStop", "T", "t", 1)


def scissors():
    f = File()
    f.switch("1", "a1", "m0", "p0", "left")
    f.switch("2", "b1", "r0", "n0", "right")
    f.switch("3", "c0", "s1", "m1", "right")
    f.switch("4", "d0", "n1", "q1", "left")
    f.relate("p1", "q0"), f.relate("r1", "s0"), f.relate("p1", "r1", "None")
    f.lengths |= dict.fromkeys("pqrs", 30) | dict.fromkeys("mn", 60)
    return f.signal("A", "a", 0.9).signal("B", "b", 0.9)


def yard(count=5):
    """A ladder that runs straight through its points, with sidings off it."""
    f = File()
    f.switch("1", "w1", "e0", "l00", "left")
    for i in range(count):
        f.switch(str(i + 2), f"l{i}1", f"t{i}0", f"l{i + 1}0", "right")
        f.signal(f"M{i}", f"t{i}", 0.1, "reverse").spot("bufferStop", f"T{i}", f"t{i}", 1)
        f.lengths[f"l{i}"] = 30
    return f.signal("W", "w", 0.9)


SHAPES = (
    loop,
    diamond,
    single_slip,
    double_slip,
    three_way,
    triangle,
    balloon,
    ring,
    scissors,
    yard,
)
