import asyncio
import json
from collections.abc import Callable, Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import Annotated

import typer

from app.cli.common import BadInput, Folder, checked
from app.cli.running import on_stop_signal
from app.link import Hosts, Simulator
from app.plugins import find_simulator

Seed = Annotated[int, typer.Option(help="The same seed gives the same traffic.")]


def simulate(
    folder: Folder,
    seed: Seed = 1,
    allow_remote: Annotated[
        bool, typer.Option("--allow-remote", help="Use addresses other than loopback.")
    ] = False,
    bind: Annotated[
        str | None, typer.Option(metavar="HOST", help="In place of the gateways' own host.")
    ] = None,
    to: Annotated[
        str | None, typer.Option(metavar="HOST", help="In place of the host of `listen`.")
    ] = None,
    also: Annotated[
        list[str] | None, typer.Option(metavar="HOST", help="Another server, on the same ports.")
    ] = None,
    record: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Append each TU and state, as JSON lines.")
    ] = None,
) -> None:
    """Play the gateways and KPs of a project folder."""
    project = checked(folder)[1].project
    simulator = find_simulator()(project, seed=seed, allow_remote=allow_remote)
    if bind or to or also:
        simulator.set_hosts(Hosts(bind, to, tuple(also or ())))
    stopping = asyncio.Event()
    with ExitStack() as stack:
        if record:
            simulator.set_recorder(stack.enter_context(_lines(record, stopping.set)))
        asyncio.run(_play(simulator, stopping))


@contextmanager
def _lines(
    path: Path, stop: Callable[[], None]
) -> Iterator[Callable[[Mapping[str, object]], None]]:
    """A record with a hole in it would prove nothing, so a failure to write ends the run."""
    failures: list[OSError] = []

    def write(entry: Mapping[str, object]) -> None:
        try:
            print(json.dumps(entry, ensure_ascii=False), file=file, flush=True)
        except OSError as error:
            failures.append(error)
            stop()

    try:
        file = path.open("a", encoding="utf-8")
    except OSError as error:
        failures.append(error)
    else:
        try:
            yield write
        finally:
            with suppress(OSError):  # Every line was flushed, or has been counted as a failure.
                file.close()
    if failures:
        raise BadInput(f"Cannot write the record to {path}: {failures[0].strerror}.")


async def _play(simulator: Simulator, stopping: asyncio.Event) -> None:
    on_stop_signal(stopping.set)
    await simulator.start()
    try:
        typer.echo(f"Simulating {simulator.project.name}. Ctrl+C stops it.")
        await stopping.wait()
    finally:
        await simulator.stop()
