"""Chosen impulses over time, for a timing diagram."""

from collections.abc import Sequence
from typing import NamedTuple

from app.live.archive.replay import Replay
from app.storage.archive import Frame

MOST_EDGES = 10_000
MOST_FRAMES = 200_000


class Edge(NamedTuple):
    at: float
    value: bool | None
    """None in a gap, while the input is not reported, and in a project version that lacks it."""


class Traces(NamedTuple):
    edges: dict[str, list[Edge]]
    """Each begins with the value at the start."""
    end: float
    complete: bool
    """False if there was too much to read, and `end` is earlier than was asked."""


def read_traces(
    replay: Replay, station: str, names: Sequence[str], start: float, end: float
) -> Traces:
    """It blocks, so the event loop calls it in a thread."""
    traces: dict[str, list[Edge]] = {name: [] for name in names}
    for count, frame in enumerate(replay.archive.shown_frames(station, start, end)):
        at = max(frame.at, start)
        if count > MOST_FRAMES or sum(map(len, traces.values())) > MOST_EDGES:
            return Traces(traces, at, complete=False)
        for name, edges in traces.items():
            value = _value(replay, station, frame, name)
            if not edges or edges[-1].value is not value:
                edges.append(Edge(at, value))
    return Traces(traces, end, complete=True)


def _value(replay: Replay, station: str, frame: Frame, name: str) -> bool | None:
    if frame.impulses is None:
        return None
    position = replay.model(frame.version).stations[station].table.names.position(name)
    if position is None or not frame.impulses.known >> position & 1:
        return None
    return bool(frame.impulses.on >> position & 1)
