"""The rings that join a link's KPs to the post. A dead KP is bypassed; a cut span is not."""

from collections.abc import Sequence

from app.link import HIGH_END, LOW_END
from backends.simulator.crate import MASTERS
from backends.simulator.kp import Kp
from backends.trakt.options import TraktOptions
from backends.wire import NodeAddresses

_NOBODY = 0
_POST = 0x01


class Ring:
    def __init__(self, kps: Sequence[Kp], closed: bool, options: TraktOptions) -> None:
        self.cut: set[int] = set()
        """Span n leads to the low side of KP n; the last one leads back to the post."""
        self.joints: dict[Kp, list[int]] = {}
        """Those through which each KP's data reaches the post."""
        self._kps = kps
        self._closed = closed
        self._options = options
        self.rewire()

    def spans(self) -> list[tuple[str, str]]:
        """Each as a station and what the span joins it to."""
        ids = [kp.room.model.id for kp in self._kps]
        spans = [(ids[0], LOW_END), *zip(ids, [*ids[1:], HIGH_END], strict=True)]
        return spans if self._closed else spans[:-1]

    def rewire(self) -> None:
        last = len(self._kps)
        cut = self.cut if self._closed else {*self.cut, last}
        nodes = [_speaking(kp) for kp in self._kps]
        for place, kp in enumerate(self._kps):
            below = nodes[place - 1][1] if place else _POST
            above = nodes[place + 1][0] if place + 1 < last else _POST
            ways = [all(span > place for span in cut), all(span <= place for span in cut)]
            order, _ = self._options.joint_options(kp.room.model.id)
            if order == "high_first":
                ways.reverse()
            alive = [master not in kp.crate.dead_masters for master in MASTERS]
            self.joints[kp] = [n for n in range(4) if ways[n // 2] and alive[n % 2]]
            hears = _NOBODY if place in cut else below, _NOBODY if place + 1 in cut else above
            kp.connect(*hears, reachable=any(ways))


def _speaking(kp: Kp) -> tuple[int, int]:
    """The low and the high controller of its active master."""
    nodes = NodeAddresses.of(kp.address)
    if kp.crate.master == MASTERS[1]:
        return nodes.low_reserve, nodes.high_reserve
    return nodes.low_main, nodes.high_main
