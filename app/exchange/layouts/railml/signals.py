"""Which of a file's signals stop trains. Speed boards and distant signals do not."""

from collections import defaultdict
from typing import NamedTuple

from app.exchange.layouts.railml.document import Document, Element

_WARNING = {"distant", "repeater"}


class Post(NamedTuple):
    source: Element
    name: str
    shunting: bool


class Signalling:
    def __init__(self, document: Document) -> None:
        self._controls = {c.id: c.ref("refersTo") for c in document.all("signalIL")}
        ends = (end for tag in ("routeEntry", "routeExit") for end in document.any(tag))
        self.route_ends = {self.source_id(end.ref("refersTo")) for end in ends}
        roles: dict[str, set[str]] = defaultdict(set)
        names = {}
        for control in document.all("signalIL"):
            roles[control.ref("refersTo")].add(control.word("function"))
            names[control.ref("refersTo")] = control.name
        for aspect in document.any("distantAspect"):
            roles[self.source_id(aspect.ref("refersToSignal"))].add("distant")
        self.posts: list[Post] = []
        self.distant: list[Element] = []
        for key, signal in document.by_id("signalIS").items():
            own = roles[key] | {kind.word("type") for kind in signal.all("isTrainMovementSignal")}
            if key not in self.route_ends and own & _WARNING and "main" not in own:
                self.distant.append(signal)
            elif key in self.route_ends or _stops_trains(signal):
                name = signal.name or names.get(key, "")
                self.posts.append(Post(signal, name, "shunting" in own and "main" not in own))

    def source_id(self, ref: str) -> str:
        """The id of the infrastructure's element, given that or the interlocking's."""
        return self._controls.get(ref, ref)


def _stops_trains(signal: Element) -> bool:
    kinds = {child.tag for child in signal.children if child.tag.startswith("is")}
    for_movements = "isTrainMovementSignal" in kinds or not kinds
    return for_movements and signal.word("isSwitchable") not in ("false", "0")
