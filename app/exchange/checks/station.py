"""One station's files, each on its own and against the others."""

from app.exchange.checks.measurements import check_measurements
from app.exchange.checks.tables import check_ts, check_tu
from app.exchange.checks.track import check_track
from app.exchange.document import Document, Unique
from app.exchange.station_files import StationFiles
from app.railway.findings import Findings
from app.railway.model import StationModel
from app.railway.phrases import N_, phrase
from app.railway.plan import Plan, RouteKind
from app.railway.routes import ASPECTS
from app.railway.track import TrackGraph, points_of
from app.railway.vocabulary import Vocabulary

_DRAWN_KINDS = ("point", "section", "signal")
_NO_ASPECT = {
    RouteKind.TRAIN: N_("no impulse shows {signal} open for a train route"),
    RouteKind.SHUNT: N_("no impulse shows {signal} open for a shunt route"),
}


def check_station(model: StationModel, files: StationFiles, vocabulary: Vocabulary) -> None:
    if files.ts:
        check_ts(files.ts)
    if files.tu:
        check_tu(files.tu, files.ts, vocabulary)
    if files.plan_document:
        files.plan_document.check_characters()
        _check_bound_once(model.station.plan, files.plan_document)
    if files.complete and files.measurements_document:
        check_measurements(model, files.measurements_document, vocabulary)
    for table, entry, message, error in _findings(model, files):
        if table in ("ts", "tu"):
            if rows := files.ts if table == "ts" else files.tu:
                rows.add(entry, message, error=error)
        elif files.plan_document:
            files.plan_document.add((table, entry), message, error=error)


def _findings(model: StationModel, files: StationFiles) -> Findings:
    if files.complete:
        checks = _undrawn, _route_faults, _lone_preliminaries, check_track
        return Findings([*model.findings, *(found for check in checks for found in check(model))])
    # With a file unread, every name that it would have given seems to be missing.
    of_track_alone = Findings()
    TrackGraph(model.station.plan, of_track_alone)
    return of_track_alone


def _check_bound_once(plan: Plan, document: Document) -> None:
    ids, commands = Unique(document), Unique(document)
    for entry, item in enumerate(plan.objects):
        ids.claim(
            item.id, ("objects", entry, "id"), phrase("the object id {object}", object=item.id)
        )
        for action, name in item.commands.items():
            commands.claim(
                name,
                ("objects", entry, "commands", action),
                phrase("the command {name}", name=name),
            )


def _route_faults(model: StationModel) -> Findings:
    findings = Findings()
    for entry, row in enumerate(model.station.plan.routes):
        command, signal = model.commands.get(row.command), model.objects.get(f"signal:{row.entry}")
        if command and (command.responsible or command.is_preliminary):
            findings.error(
                "routes",
                entry,
                phrase("a route needs a plain command; {command} is not", command=row.command),
            )
        if signal and not signal.has(ASPECTS[row.kind]):
            findings.warn("routes", entry, phrase(_NO_ASPECT[row.kind], signal=row.entry))
    return findings


def _lone_preliminaries(model: StationModel) -> Findings:
    findings, named = Findings(), {row.preliminary for row in model.station.tu}
    for entry, row in enumerate(model.station.tu):
        if model.commands[row.name].is_preliminary and row.name not in named:
            findings.warn(
                "tu",
                entry,
                phrase("{name} looks preliminary, but no command names it", name=row.name),
            )
    return findings


def _undrawn(model: StationModel) -> Findings:
    plan, findings = model.station.plan, Findings()
    if not plan.nodes:
        return findings
    drawn = {
        *(point for node in plan.nodes for point in points_of(node)),
        *(track.detector for track in plan.tracks),
        *(f"signal:{signal.name}" for signal in plan.signals),
        *(fixture.object for fixture in plan.fixtures),
    }
    rows = {name: i for i, row in enumerate(model.station.ts) for name in (row.name, row.flashing)}
    for item in model.objects.values():
        if item.kind in _DRAWN_KINDS and item.id not in drawn:
            findings.warn(
                "ts",
                rows[item.impulses[0]],
                phrase("{object} is not drawn in plan.toml", object=item.id),
            )
    return findings
