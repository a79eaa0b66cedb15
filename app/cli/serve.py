import asyncio
import gc
import os
import socket
from collections.abc import Callable, Sequence
from contextlib import AbstractAsyncContextManager, AsyncExitStack
from ipaddress import ip_network
from typing import TYPE_CHECKING, Annotated

import typer

from app.cli import external, upkeep
from app.cli.common import BadInput, Data, DatabaseUrl, open_store, published
from app.cli.running import on_stop_signal, run
from app.live.housekeeping import Upkeep
from app.live.system import LiveSystem
from app.railway.model import ProjectModel
from app.railway.project import Project
from app.storage.retention import Limits
from app.web.setup import Setup

if TYPE_CHECKING:
    import uvicorn

Port = Annotated[int, typer.Option(min=0, max=65535, help="0 picks a free one.")]
_USUAL = Limits()
_NO_PROJECT = ProjectModel(Project("", "UTC", {}, ()))


def serve(
    context: typer.Context,
    host: Annotated[str, typer.Option(help="The address to listen on.")] = "127.0.0.1",
    port: Port = 8000,
    proxy: Annotated[
        list[str] | None,
        typer.Option(metavar="ADDRESS", help="A reverse proxy whose X-Forwarded-* are believed."),
    ] = None,
    keep_days: upkeep.KeepDays = _USUAL.archive_days,
    keep_journal_days: upkeep.KeepJournalDays = _USUAL.journal_days,
    max_size_mb: upkeep.MaxSize = _USUAL.megabytes,
    protocols: upkeep.Protocols = None,
    protocol_language: upkeep.ProtocolLanguage = upkeep.Language.RU,
    node: upkeep.Node = "",
    ts_out: external.TsOut = None,
    asoup: external.Asoup = None,
    data: Data = None,
    database: DatabaseUrl = None,
) -> None:
    """Run the published project."""
    proxies = [_network(address) for address in proxy or ()]
    with listen(host, port) as listener, open_store(context) as store:
        # With nothing published it runs no station, and the administrator's pages make the first.
        project = published(store) if store.versions.latest_number() else (0, _NO_PROJECT)
        limits = Limits(keep_days, keep_journal_days, max_size_mb)
        system = LiveSystem(store, *project, upkeep=Upkeep(node, limits))
        if protocols:
            folder = upkeep.protocol_folder(protocols, protocol_language, system)
            system.housekeeping.protocols = folder
        name = system.model.project.name or "no project yet"
        beside = [external.ts_stream(ts_out, system).running()] if ts_out else []
        if asoup:
            beside.append(external.asoup_folder(asoup, system).running())

        def started(url: str) -> None:
            typer.echo(f"Serving {name} at {url}")

        run(serve_on(listener, system, started, proxies, beside))


def _network(address: str) -> str:
    try:
        return str(ip_network(address))
    except ValueError:
        raise BadInput(f"--proxy takes an IP address or network, not {address!r}.") from None


def listen(host: str, port: int) -> socket.socket:
    try:
        family = socket.AF_INET6 if ":" in host else socket.AF_INET
        return socket.create_server((host, port), family=family, backlog=2048)
    except (OSError, UnicodeError, TypeError) as error:
        number = getattr(error, "errno", None) or 0
        cause = os.strerror(number).lower() if number > 0 else "it is no address of this machine"
        raise BadInput(f"Cannot listen on {host} port {port}: {cause}.") from None


def web_server(
    system: LiveSystem, proxies: Sequence[str] = (), setup: Setup | None = None
) -> "uvicorn.Server":
    # Imported here: the web stack takes a second to load, and other commands do not need it.
    import uvicorn

    from app.web.application import create_app

    config = uvicorn.Config(
        create_app(system, setup),
        ws="websockets-sansio",
        ws_per_message_deflate=False,  # It costs more latency than a LAN gains.
        ws_max_size=4096,
        # Believed from anyone, these headers would let a password guesser pick a new address.
        proxy_headers=bool(proxies),
        forwarded_allow_ips=list(proxies),
        lifespan="off",
        log_config=None,
        access_log=False,
        server_header=False,
        timeout_graceful_shutdown=2,
    )
    return uvicorn.Server(config)


async def serve_on(
    listener: socket.socket,
    system: LiveSystem,
    started: Callable[[str], None],
    proxies: Sequence[str] = (),
    beside: Sequence[AbstractAsyncContextManager[None]] = (),
) -> None:
    """`started` is called, in a thread, once every port has been opened."""
    setup = Setup()
    server = web_server(system, proxies, setup)
    on_stop_signal(lambda: setattr(server, "should_exit", True))
    # The project seldom changes, and walking it in each full collection would stall the loop.
    gc.collect()
    gc.freeze()
    async with system.running(), AsyncExitStack() as stack:
        for work in beside:
            await stack.enter_async_context(work)
        host, port = listener.getsockname()[:2]
        url = f"http://[{host}]:{port}" if ":" in host else f"http://{host}:{port}"
        await asyncio.to_thread(started, url)
        if code := await asyncio.to_thread(setup.begin, system.store.users):
            typer.echo(f"There is no administrator yet. Open {url}/setup and enter the code {code}")
        await system.accounts.check()
        await server.serve([listener])
