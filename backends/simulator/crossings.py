"""Level crossings and footpaths."""

from dataclasses import dataclass

from app.railway.track import Edge
from backends.simulator.interlocking import Interlocking


@dataclass(eq=False)
class Crossing:
    interlocking: Interlocking
    edges: list[Edge]
    """The tracks that the road crosses; none when it is not on the plan."""
    ordered: bool = False

    @property
    def needed(self) -> bool:
        """Whether a train is on it, is routed over it, or is on the line that it crosses."""
        interlocking = self.interlocking
        for edge in self.edges:
            section = edge.detector or ""
            if section in interlocking.circuits and interlocking.circuits[section].trains:
                return True
            if any(section in lock.held for lock in interlocking.locks):
                return True
            for end in interlocking.ends:
                on_line = any(step.edge is edge for step in end.steps)
                if on_line and (end.departures or end.block.circuit.trains):
                    return True
        return False


def find_crossings(interlocking: Interlocking) -> dict[str, Crossing]:
    """A road is taken to run straight up the plan, over every track at its fixture's x."""
    model = interlocking.model
    crossings = {
        item.id: Crossing(interlocking, [])
        for item in model.objects.values()
        if item.kind in ("crossing", "footpath")
    }
    for fixture in model.station.plan.fixtures:
        if crossing := crossings.get(fixture.object):
            crossing.edges += [edge for edge in model.graph.edges if _spans(edge, fixture.at[0])]
    return crossings


def _spans(edge: Edge, x: float) -> bool:
    return min(spot[0] for spot in edge.line) <= x <= max(spot[0] for spot in edge.line)
