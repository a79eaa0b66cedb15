"""The options of `serve` that feed other systems."""

from pathlib import Path
from typing import Annotated

import typer

from app.cli.common import BadInput
from app.cli.running import run
from app.cli.upkeep import require_writable
from app.live.asoup import AsoupFolder
from app.live.system import LiveSystem
from app.live.ts_stream import TsStream

TsOut = Annotated[
    list[str] | None,
    typer.Option(
        metavar="[LINK=]HOST:PORT",
        envvar="TRAKT_TS_OUT",
        help="Send the stations' TS here over UDP, one way. May repeat.",
    ),
]
Asoup = Annotated[
    Path | None,
    typer.Option(metavar="DIR", envvar="TRAKT_ASOUP", help="Write АСОУП messages 200-202 here."),
]


def asoup_folder(path: Path, system: LiveSystem) -> AsoupFolder:
    require_writable(path, "АСОУП messages")
    if uncoded := [station.id for station in system.model.project.stations if not station.esr]:
        typer.echo(f"No АСОУП messages for stations without `esr`: {', '.join(uncoded)}.")
    return AsoupFolder(path, system.store.feed, lambda: system.model)


def ts_stream(given: list[str], system: LiveSystem) -> TsStream:
    links = list(system.model.project.links)
    destinations: dict[str, list[str]] = {}
    for text in given:
        link, _, address = text.rpartition("=")
        link = link or (links[0] if len(links) == 1 else "")
        if link not in links:
            known = ", ".join(links) or "none, until a project is published"
            raise BadInput(f"--ts-out {text}: write LINK=HOST:PORT; the links are {known}.")
        if any(address in taken for other, taken in destinations.items() if other != link):
            raise BadInput(f"--ts-out {text}: each link needs a destination of its own.")
        destinations.setdefault(link, []).append(address)
    stream = TsStream(system, destinations)
    run(stream.check())
    return stream
