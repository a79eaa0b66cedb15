"""The draft as a trial runs it: of bounded size, on links that lead only to the simulator."""

import socket
from contextlib import ExitStack
from dataclasses import replace

from app.railway.project import LinkSettings, Project

MOST_STATIONS = 16
"""A trial shares the processor with the live stations."""
_SIMULATED = "trakt"
_NOT_TRIED = ("rings", "kps", "view_only")


def trial_project(project: Project, around: str | None) -> Project:
    """Of a larger project, the stations that are listed nearest to `around`."""
    ids = [station.id for station in project.stations]
    middle = ids.index(around) if around in ids else 0
    first = max(0, min(middle - MOST_STATIONS // 2, len(ids) - MOST_STATIONS))
    stations = project.stations[first : first + MOST_STATIONS]
    kept = {station.id for station in stations}
    names = list(dict.fromkeys(station.link for station in stations))
    free = free_addresses(2 * len(names))
    return replace(
        project,
        stations=stations,
        links={name: _private(project.links[name], free.pop(), free.pop()) for name in names},
        lines=tuple(x for x in project.lines if {x.start.station, x.end.station} <= kept),
        # One person tries everything, so there is nobody to approve.
        rules=replace(project.rules, approval=False),
    )


def _private(link: LinkSettings, listen: str, gateway: str) -> LinkSettings:
    """Another backend's options are dropped whole: any of them may name real equipment."""
    options = link.options if link.backend == _SIMULATED else {}
    kept = {key: value for key, value in options.items() if key not in _NOT_TRIED}
    return LinkSettings(_SIMULATED, kept | {"listen": [listen], "gateways": [gateway]})


def free_addresses(count: int) -> list[str]:
    with ExitStack() as stack:
        probes = [stack.enter_context(socket.socket(type=socket.SOCK_DGRAM)) for _ in range(count)]
        for probe in probes:
            probe.bind(("127.0.0.1", 0))
        return [f"127.0.0.1:{probe.getsockname()[1]}" for probe in probes]
