import asyncio
from typing import Annotated

import typer

from app.cli.common import Folder, checked
from app.cli.running import on_stop_signal
from app.link import Simulator
from app.plugins import find_simulator

Seed = Annotated[int, typer.Option(help="The same seed gives the same traffic.")]


def simulate(
    folder: Folder,
    seed: Seed = 1,
    allow_remote: Annotated[
        bool, typer.Option("--allow-remote", help="Use addresses other than loopback.")
    ] = False,
) -> None:
    """Play the gateways and KPs of a project folder."""
    project = checked(folder)[1].project
    asyncio.run(_play(find_simulator()(project, seed=seed, allow_remote=allow_remote)))


async def _play(simulator: Simulator) -> None:
    stopping = asyncio.Event()
    on_stop_signal(stopping.set)
    await simulator.start()
    try:
        typer.echo(f"Simulating {simulator.project.name}. Ctrl+C stops it.")
        await stopping.wait()
    finally:
        await simulator.stop()
