from collections.abc import Callable
from contextlib import ExitStack
from ipaddress import ip_network
from threading import Event
from typing import Annotated

import typer
from sqlalchemy.exc import SQLAlchemyError

from app.cli import external, logs, pair, upkeep, zones
from app.cli.common import BadInput, Data, DatabaseUrl, data_folder, database_url, open_store
from app.cli.listening import Port, listen, serve_on, url_of
from app.cli.running import run
from app.live.housekeeping import Upkeep
from app.live.system import LiveSystem
from app.railway.model import ProjectModel
from app.railway.project import Project
from app.storage.database import StorageError
from app.storage.journal import node_name
from app.storage.leases import connection_name
from app.storage.retention import Limits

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
    serving = Event()

    def start(stack: ExitStack) -> None:
        listener = stack.enter_context(listen(host, port))
        store = stack.enter_context(open_store(context, connection_name(zone, node)))
        own_url = pair.origin(url or url_of(listener), guessed=not url and share.is_sought)
        folder = data_folder(context)
        duty = stack.enter_context(share.duty(store, folder, node, own_url))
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
            serving.set()
            typer.echo(f"Serving {name} at {at}")

        run(serve_on(listener, system, started, proxies, share.beside(system)))

    _start_twice(start, may_repeat=lambda: paired and not serving.is_set())


def _start_twice(start: Callable[[ExitStack], None], may_repeat: Callable[[], bool]) -> None:
    """A take-over ends the former holder's connections, and that one may be starting again."""
    try:
        with ExitStack() as stack:
            return start(stack)
    except Exception as error:
        _, others = ExceptionGroup("", [error]).split((SQLAlchemyError, StorageError))
        if others or not may_repeat():
            raise
    with ExitStack() as stack:
        return start(stack)


def _network(address: str) -> str:
    try:
        return str(ip_network(address))
    except ValueError:
        raise BadInput(f"--proxy takes an IP address or network, not {address!r}.") from None
