"""The web server on its socket, for `serve` and `demo` alike."""

import asyncio
import gc
import os
import socket
import sys
from collections.abc import Callable, Sequence
from contextlib import AbstractAsyncContextManager, AsyncExitStack
from typing import TYPE_CHECKING, Annotated

import typer

from app.cli.allocator import collect_seldom, return_large_blocks, use_huge_pages
from app.cli.common import BadInput
from app.cli.running import on_stop_signal
from app.live.system import LiveSystem
from app.web.setup import Setup

if TYPE_CHECKING:
    import uvicorn

Port = Annotated[
    int, typer.Option(min=0, max=65535, envvar="TRAKT_PORT", help="0 picks a free one.")
]


def url_of(listener: socket.socket) -> str:
    host, port = listener.getsockname()[:2]
    return f"http://[{host}]:{port}" if ":" in host else f"http://{host}:{port}"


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
    collect_seldom(len(system.model.stations))
    return_large_blocks()
    use_huge_pages()
    # By default a thread that is writing the archive may keep the loop waiting for 5 ms at a time.
    sys.setswitchinterval(0.0003)
    async with system.running(), AsyncExitStack() as stack:
        for work in beside:
            await stack.enter_async_context(work)
        url = url_of(listener)
        await asyncio.to_thread(started, url)
        if code := await asyncio.to_thread(setup.begin, system.store.users):
            typer.echo(f"There is no administrator yet. Open {url}/setup and enter the code {code}")
        await system.accounts.check()
        await server.serve([listener])
