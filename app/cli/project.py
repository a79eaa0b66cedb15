import json
from collections import Counter
from pathlib import Path
from typing import Annotated, Any

import typer

from app.cli.common import (
    BadInput,
    Data,
    DatabaseUrl,
    Folder,
    checked,
    open_store,
    published_number,
)
from app.control.flights import CommandRecord
from app.control.refusals import Refusal
from app.control.responsible import APPROVAL_LASTS
from app.control.situation import name_of
from app.exchange.folder import write_folder
from app.exchange.project import load_project
from app.live.adoption import changed_stations
from app.railway.model import ProjectModel, StationModel
from app.railway.routes import Route, derive_routes
from app.railway.track import points_of
from app.storage.audit import command_line
from app.storage.store import Store

cli = typer.Typer(no_args_is_help=True, help="Check, publish and export project folders.")


@cli.command()
def check(folder: Folder) -> None:
    """Report every error and warning."""
    checked(folder, warnings=True)


@cli.command()
def load(
    context: typer.Context,
    folder: Folder,
    note: Annotated[str, typer.Option(help="What has changed, for the list of versions.")] = "",
    data: Data = None,
    database: DatabaseUrl = None,
) -> None:
    """Publish a folder as the next version."""
    files, model = checked(folder)
    with open_store(context) as store:
        latest, author = store.versions.latest_number() or 0, command_line()
        _require_calm(store, latest, model, author.at)
        try:
            number = store.versions.succeed(latest, files, author, note)
        except Refusal as refusal:
            raise BadInput(refusal.cause.text.say()) from None
    typer.echo(f"Published {model.project.name} as version {number}.")


@cli.command()
def export(
    context: typer.Context,
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="A new or empty folder.")],
    overwrite: Annotated[bool, typer.Option("--overwrite", help="Replace its files.")] = False,
    data: Data = None,
    database: DatabaseUrl = None,
) -> None:
    """Write the published version out."""
    with open_store(context) as store:
        version = store.versions.get(published_number(store))
    write_folder(version.files, folder, overwrite=overwrite)
    typer.echo(f"Wrote version {version.number} to {folder}.")


@cli.command()
def routes(
    folder: Folder,
    station: Annotated[str, typer.Option(metavar="ID")],
    derive: Annotated[bool, typer.Option("--derive", help="Ignore a stored route table.")] = False,
    source_ids: Annotated[
        bool, typer.Option("--source-ids", help="Print an imported file's ids for names.")
    ] = False,
    as_json: Annotated[bool, typer.Option("--json")] = False,
) -> None:
    """List a station's routes."""
    stations = checked(folder)[1].stations
    if station not in stations:
        raise BadInput(f"There is no station {station!r}; the project has {', '.join(stations)}.")
    model = stations[station]
    found = derive_routes(model.graph, model.objects) if derive else model.routes.values()
    rows = [_describe(route, model, source_ids) for route in found]
    if as_json:
        typer.echo(json.dumps(rows, ensure_ascii=False, indent=1))
        return
    for row in rows:
        points = " ".join(("+" if lie == "plus" else "-") + p for p, lie in row["points"].items())
        sections = " ".join(row["sections"])
        typer.echo(f"{row['kind']:5}  {row['entry']} > {row['exit']}  [{points}]  {sections}")


def _require_calm(store: Store, latest: int, new: ProjectModel, now: float) -> None:
    """A running server ends every stage in time. An older one was left by a server that stopped."""
    under_way = [
        record
        for record in store.journal.open_records()
        if isinstance(record, CommandRecord)
        and record.preliminary
        and now < (record.lapses_at or record.stages[-1].at + APPROVAL_LASTS)
    ]
    if not under_way:
        return
    changed = changed_stations(load_project(store.versions.files(latest)), new)
    for record in under_way:
        if record.station in changed:
            raise BadInput(
                f"The responsible command {record.name} is under way at station {record.station}, "
                "which this would change. Nothing was published; try again when it has ended."
            )


def _describe(route: Route, model: StationModel, source_ids: bool) -> dict[str, Any]:
    points = {name_of(point): lie.value for point, lie in route.points.items()}
    entry, exit_ = route.entry, route.exit
    if source_ids:
        plan = model.station.plan
        ids = {node.id: node.source_id for node in plan.nodes}
        ids |= {signal.name: signal.source_id for signal in plan.signals}
        entry, exit_ = ids.get(entry) or entry, ids.get(exit_) or exit_
        passed = (model.graph.nodes[step.head.node] for step in route.steps[:-1])
        sharing = Counter(node.source_id for node in plan.nodes for _ in points_of(node))
        points = {
            _machine_key(node.source_id, name_of(point), sharing): route.points[point].value
            for node in passed
            for point in points_of(node)
        }
    sections = [name_of(section) for section in route.sections]
    kind = route.kind.value
    return {"entry": entry, "exit": exit_, "points": points, "sections": sections, "kind": kind}


def _machine_key(source_id: str, name: str, sharing: Counter[str]) -> str:
    """A slip is one element of its file, and has two machines."""
    return f"{source_id}:{name}" if source_id and sharing[source_id] > 1 else source_id or name
