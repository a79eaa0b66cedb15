"""The options of `serve` for a railway that is shared among servers."""

from collections.abc import Iterator
from contextlib import AbstractAsyncContextManager, contextmanager
from pathlib import Path
from typing import Annotated
from urllib.parse import urlsplit

import typer
from pydantic import ValidationError

from app.cli.common import BadInput, published
from app.cli.pair import duty_for
from app.link import LinkOptions
from app.live.duty import Duty
from app.live.reach import Reach
from app.live.system import LiveSystem
from app.live.zones.bus import Bus
from app.live.zones.cut import ZoneReach
from app.live.zones.listener import Listener, OpenSegment
from app.live.zones.publisher import Publisher
from app.live.zones.view import View, ViewDuty
from app.railway.model import ProjectModel
from app.storage.store import Store

Zone = Annotated[
    str,
    typer.Option("--zone", metavar="NAME", envvar="TRAKT_ZONE", help="Run only this zone's links."),
]
Nats = Annotated[
    str,
    typer.Option(
        "--nats",
        metavar="URL",
        envvar="TRAKT_NATS",
        help="Publish the stations here, or hear them.",
    ),
]
IsView = Annotated[
    bool, typer.Option("--view", help="Open no link: show all zones, and pass requests to them.")
]
IsOpenSegment = Annotated[
    bool, typer.Option("--open-segment", help="Only watch, by NATS, with a database of its own.")
]


class Share:
    """What this server is to the others. The options are checked before anything is opened."""

    def __init__(
        self, zone: str, nats: str, node: str, database: str, chosen: dict[str, object]
    ) -> None:
        """`chosen` has the other options that bear on it, by their flags."""
        self._zone, self._paired = zone, bool(chosen["--pair"])
        self._shared = not database.startswith("sqlite")
        given = {flag for flag, value in (chosen | {"--zone": zone}).items() if value}
        _refuse_misfits(given, has_nats=bool(nats), shared=self._shared)
        _check_name(zone)
        self._bus = _bus(nats, node) if nats else None
        self.reach = ZoneReach(zone) if zone else Reach()
        if self._bus and given & {"--view", "--open-segment"}:
            self.reach = (View if "--view" in given else OpenSegment)(self._bus)

    @property
    def is_sought(self) -> bool:
        """Whether other servers will come to its URL."""
        publishes = self._bus is not None and not isinstance(self.reach, Listener)
        return self._paired or (publishes and self._shared)

    @contextmanager
    def duty(self, store: Store, folder: Path, node: str, url: str) -> Iterator[Duty]:
        if isinstance(self.reach, View):
            yield ViewDuty(self.reach, url)
            return
        with duty_for(store, folder, self._zone, node, url, paired=self._paired) as duty:
            yield duty

    def project(self, store: Store) -> tuple[int, ProjectModel]:
        """The latest version, as this server is to run it."""
        version, model = published(store)
        if self._zone and self._zone not in model.project.zones:
            known = ", ".join(filter(None, model.project.zones)) or "none"
            raise BadInput(f'No link has zone = "{self._zone}". The project\'s zones: {known}.')
        return version, self.reach.cut(model)

    def beside(self, system: LiveSystem) -> list[AbstractAsyncContextManager[None]]:
        if isinstance(self.reach, Listener):
            self.reach.attach(system)
            return [self.reach.running()]
        return [Publisher(system, self._bus).running()] if self._bus else []


def _refuse_misfits(given: set[str], *, has_nats: bool, shared: bool) -> None:
    linked = {"--zone", "--pair"}
    misfits = {
        "--view": {*linked, "--open-segment", "--ts-out", "--asoup", "--protocols"},
        "--open-segment": linked,
    }
    for flag in sorted(given & misfits.keys()):
        if others := sorted(given & misfits[flag]):
            raise BadInput(f"{flag} cannot go with {others[0]}.")
        if not has_nats:
            raise BadInput(f"{flag} hears the stations from NATS: give --nats nats://HOST:PORT.")
    if "--open-segment" in given and shared:
        raise BadInput("--open-segment keeps an SQLite database of its own: give --data DIR alone.")
    if not shared and (sharing := sorted(given & {"--zone", "--view"})):
        raise BadInput(f"{sharing[0]} needs the shared database: give --database postgresql://….")


def _check_name(zone: str) -> None:
    try:
        LinkOptions(zone=zone)
    except ValidationError:
        raise BadInput("--zone takes up to 32 Latin letters, digits, - and _.") from None


def _bus(text: str, node: str) -> Bus:
    urls = [url.strip() for url in text.split(",")]
    # The message never quotes it, as it may hold a password.
    if not all(map(_is_nats_url, urls)):
        raise BadInput("--nats takes nats://HOST:PORT or tls://HOST:PORT, or several with commas.")
    try:
        return Bus(urls, f"trakt-arm {node}")
    except ImportError:
        raise BadInput("--nats needs the extra: pip install 'trakt-arm[cluster]'.") from None


def _is_nats_url(url: str) -> bool:
    try:
        parts = urlsplit(url)
        return parts.scheme in ("nats", "tls") and bool(parts.hostname) and parts.port != 0
    except ValueError:
        return False
