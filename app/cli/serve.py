import asyncio
import gc
import os
import socket
import sys
from collections.abc import Callable, Sequence
from contextlib import AbstractAsyncContextManager, AsyncExitStack, ExitStack
from ipaddress import ip_network
from typing import TYPE_CHECKING, Annotated

import typer

from app.cli import external, logs, pair, upkeep, zones
from app.cli.allocator import return_large_blocks
from app.cli.common import BadInput, Data, DatabaseUrl, data_folder, database_url, open_store
from app.cli.running import on_stop_signal, run
from app.live.housekeeping import Upkeep
from app.live.system import LiveSystem
from app.railway.model import ProjectModel
from app.railway.project import Project
from app.storage.journal import node_name
from app.storage.leases import connection_name
from app.storage.retention import Limits
from app.web.setup import Setup

if TYPE_CHECKING:
    import uvicorn

Port = Annotated[
    int, typer.Option(min=0, max=65535, envvar="TRAKT_PORT", help="0 picks a free one.")
]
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
    paired: pair.Pair = False,
    url: pair.Url = "",
    listen_host: pair.ListenHost = "",
    zone: zones.Zone = "",
    nats: zones.Nats = "",
    view: zones.IsView = False,
    open_segment: zones.IsOpenSegment = False,
    ts_out: external.TsOut = None,
    asoup: external.Asoup = None,
    log_format: logs.LogFormat = None,
    log_level: logs.LogLevel = None,
    data: Data = None,
    database: DatabaseUrl = None,
) -> None:
    """Run the published project."""
    logs.configure(log_format, log_level, node)
    proxies = [_network(address) for address in proxy or ()]
    node = node or node_name()
    chosen = {"--view": view, "--open-segment": open_segment, "--pair": paired}
    rest = {"--ts-out": ts_out, "--asoup": asoup, "--protocols": protocols}
    share = zones.Share(zone, nats, node, database_url(context), {**chosen, **rest})
    with ExitStack() as stack:
        listener = stack.enter_context(listen(host, port))
        store = stack.enter_context(open_store(context, connection_name(zone, node)))
        url = pair.origin(url or _url_of(listener), guessed=not url and share.is_sought)
        folder = data_folder(context)
        duty = stack.enter_context(share.duty(store, folder, node, url))
        # With nothing published it runs no station, and the administrator's pages make the first.
        project = share.project(store) if store.versions.latest_number() else (0, _NO_PROJECT)
        limits = Limits(keep_days, keep_journal_days, max_size_mb)
        chores = Upkeep(node, limits, listen_host)
        system = LiveSystem(store, *project, upkeep=chores, duty=duty, reach=share.reach)
        if protocols:
            hourly = upkeep.protocol_folder(protocols, protocol_language, system)
            system.housekeeping.protocols = hourly
        if ts_out:
            system.feeds.append(external.ts_stream(ts_out, system).running)
        if asoup:
            system.feeds.append(external.asoup_folder(asoup, system).running)
        name = system.model.project.name or "no project yet"

        def started(at: str) -> None:
            typer.echo(f"Serving {name} at {at}")

        run(serve_on(listener, system, started, proxies, share.beside(system)))


def _url_of(listener: socket.socket) -> str:
    host, port = listener.getsockname()[:2]
    return f"http://[{host}]:{port}" if ":" in host else f"http://{host}:{port}"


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
    from app.web.direct import DirectProtocol

    config = uvicorn.Config(
        create_app(system, setup),
        ws=DirectProtocol,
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
    return_large_blocks()
    # By default a thread that is writing the archive may keep the loop waiting for 5 ms at a time.
    sys.setswitchinterval(0.0003)
    async with system.running(), AsyncExitStack() as stack:
        for work in beside:
            await stack.enter_async_context(work)
        url = _url_of(listener)
        await asyncio.to_thread(started, url)
        if code := await asyncio.to_thread(setup.begin, system.store.users):
            typer.echo(f"There is no administrator yet. Open {url}/setup and enter the code {code}")
        await system.accounts.check()
        await server.serve([listener])
