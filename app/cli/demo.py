import asyncio
import re
import secrets
import time
from contextlib import closing
from pathlib import Path
from typing import Annotated

import typer
from platformdirs import user_data_path

from app.cli.common import BadInput, Data, given, published
from app.cli.listening import Port, listen, serve_on
from app.cli.running import run
from app.cli.simulate import Seed
from app.control.access import Role
from app.exchange.folder import read_folder, write_folder
from app.link import Simulator
from app.live.past import Past, missing_since
from app.live.system import LiveSystem
from app.live.trial_project import free_addresses
from app.plugins import find_simulator
from app.railway.clock import system_clock
from app.resources import DEMO_PROJECT
from app.storage.database import sqlite_url
from app.storage.store import Store

AUTHOR = "demo"
PEOPLE: dict[str, tuple[Role, tuple[str, ...] | None, str]] = {
    "dispatcher": (Role.DISPATCHER, None, "ДНЦ: start here"),
    "relief": (Role.DISPATCHER, None, "ДНЦ of the next shift"),
    "supervisor": (Role.SUPERVISOR, None, "ДНЦО"),
    "operator": (Role.STATION_OPERATOR, ("yasenets", "karyernaya"), "ДСП of Ясенец and Карьерная"),
    "energy": (Role.ENERGY, None, "ЭЧЦ"),
    "maintainer": (Role.MAINTAINER, None, "ШН"),
    "admin": (Role.ADMIN, None, "administrator"),
    "viewer": (Role.VIEWER, None, "watches only"),
}
_ADDRESS = re.compile(r"127\.0\.0\.1:\d+")


def demo(
    context: typer.Context,
    port: Port = 8000,
    seed: Seed = 1,
    simulator: Annotated[
        bool, typer.Option(help="Without it, run `trakt-arm simulate DIR/project` yourself.")
    ] = True,
    history: Annotated[
        float,
        typer.Option(min=0, max=48, metavar="HOURS", help="The simulated past to open with."),
    ] = 3,
    data: Data = None,
) -> None:
    """Run the server and the simulator on the bundled section."""
    folder = Path(given(context, "data") or user_data_path("trakt-arm-demo", appauthor=False))
    with listen("127.0.0.1", port) as listener, closing(Store(sqlite_url(folder))) as store:
        _publish(store, folder)
        version, model = published(store)
        field = find_simulator()(model.project, seed=seed) if simulator else None
        if field and (start := missing_since(store, history, time.time())):
            _fill_in(Past(store, version, model, start), field, time.time() - start)
        system = LiveSystem(store, version, model, field)
        # Last of all, or a second demo that cannot start would change the first one's passwords.
        run(serve_on(listener, system, lambda url: _announce(url, _enrol(store))))


def _fill_in(past: Past, field: Simulator, seconds: float) -> None:
    label = f"Simulating the last {seconds / 3600:.1f} h"
    with typer.progressbar(length=round(seconds), label=label) as bar:
        filling = past.fill(field, system_clock, lambda done: bar.update(round(done) - bar.pos))
        if problem := asyncio.run(filling):
            raise BadInput(f"The demo's history could not be kept. {problem}")
        bar.update(round(seconds))


def _publish(store: Store, folder: Path) -> None:
    number = store.versions.latest_number()
    latest = store.versions.get(number) if number else None
    mark = folder / "DEMO"
    if not mark.exists() and (latest or store.users.list()):
        raise BadInput(f"{folder} holds a real installation; give the demo another --data.")
    mark.write_text("`trakt-arm demo` resets the passwords in this folder at every start.\n")
    if latest and latest.author != AUTHOR:
        return  # What the administrator has published since is kept.
    files = read_folder(DEMO_PROJECT)
    text = files["project.toml"]
    # The same ports as last time, so that a simulator left running is still heard.
    addresses = _ADDRESS.findall(latest.files["project.toml"]) if latest else []
    if len(addresses) != len(_ADDRESS.findall(text)):
        addresses = free_addresses(len(_ADDRESS.findall(text)))
    files["project.toml"] = _ADDRESS.sub(lambda _: addresses.pop(0), text)
    if latest is None or latest.files != files:
        write_folder(files, folder / "project", overwrite=latest is not None)
        store.versions.publish(files, AUTHOR, time.time())


def _enrol(store: Store) -> dict[str, str]:
    """New passwords at every start, since only hashes are kept. Open screens stay signed in."""
    passwords = {name: secrets.token_hex(6) for name in PEOPLE}
    for name, (role, stations, _) in PEOPLE.items():
        if store.users.get(name):
            store.users.update(name, password=passwords[name], keep_sessions=True)
        else:
            store.users.add(name, passwords[name], [role], stations)
    return passwords


def _announce(url: str, passwords: dict[str, str]) -> None:
    lines = [f"  {name:12}{passwords[name]}  {about}" for name, (_, _, about) in PEOPLE.items()]
    heading = f"  {'username':12}{'password':14}who"
    typer.echo(
        "\n".join([f"The demo is running at {url}", "", heading, *lines, "", "Ctrl+C stops it."])
    )
