"""The options of `serve` for a hot standby, and what any server on PostgreSQL needs."""

from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Annotated
from urllib.parse import urlsplit

import typer

from app.cli.common import BadInput
from app.live.duty import Duty
from app.storage.leases import Leases
from app.storage.spools import Spools
from app.storage.store import Store

Pair = Annotated[
    bool, typer.Option("--pair", envvar="TRAKT_PAIR", help="Be one of two; needs PostgreSQL.")
]
Url = Annotated[
    str,
    typer.Option("--url", metavar="URL", envvar="TRAKT_URL", help="Where others reach this one."),
]
ListenHost = Annotated[
    str,
    typer.Option(
        metavar="HOST", envvar="TRAKT_LISTEN_HOST", help="For the hosts in the links' `listen`."
    ),
]


def origin(url: str, *, guessed: bool = False) -> str:
    """As a browser would send it. A `guessed` one must at least name a host."""
    try:
        parts = urlsplit(url.rstrip("/"))
        if guessed and parts.hostname in ("0.0.0.0", "::"):
            raise BadInput("Say with --url where browsers and the other server reach this one.")
        sound = parts.scheme in ("http", "https") and parts.hostname and parts.port != 0
        if sound and "@" not in parts.netloc and not any(parts[2:]) and parts.netloc.isascii():
            usual = ":443" if parts.scheme == "https" else ":80"
            return f"{parts.scheme}://{parts.netloc.lower().removesuffix(usual)}"
    except ValueError:
        pass
    raise BadInput("--url takes a scheme, a host and a port alone, as in http://post-a:8000.")


@contextmanager
def duty_for(
    store: Store, folder: Path, zone: str, node: str, url: str, *, paired: bool
) -> Iterator[Duty]:
    """`folder` gets the spools."""
    if store.db.engine.dialect.name == "sqlite":
        if paired:
            raise BadInput("A pair shares a PostgreSQL database: give --database postgresql://….")
        yield Duty()
        return
    # Imported here: it needs the extra `cluster`, which PostgreSQL's driver has come with.
    from app.live.pair.duty import LeaseDuty

    leases = Leases(store.db, zone, node)
    with closing(Spools(folder / "spool", store.db, leases)) as spools:
        store.write_through(spools, zone)
        yield LeaseDuty(leases, spools, url, paired=paired)
