"""The trial of the draft. Nothing here reaches a live link, the journal or the archive."""

from typing import Annotated, Literal

from fastapi import APIRouter, Depends, Request

from app.control.flights import CommandRecord
from app.control.records import Record
from app.control.route_jobs import RouteJob
from app.live.frames import Json, objects_of
from app.live.trial import TESTER, Bench, Trial
from app.railway.clock import Instant
from app.web.api.draft_versions import runnable
from app.web.api.fields import Body, Name
from app.web.api.training import NewTrain, Traffic, put_train
from app.web.editing import Editing
from app.web.present import Present, Presenter
from app.web.services import System, services_of

router = APIRouter(tags=["draft"])


async def _running(request: Request, _editor: Editing) -> Trial:
    return services_of(request).trials.require()


Running = Annotated[Trial, Depends(_running)]


class Start(Body):
    station: Name | None = None
    """Around which a project too large to be tried whole is cut."""


class Action(Body):
    station: Name
    action: Literal["command", "prepare", "execute", "cancel", "set_route", "cancel_route"]
    subject: Name
    """A command's name, the id of a responsible command under way, or a route's id."""


@router.post("/draft/trial", status_code=201)
async def start_trial(body: Start, request: Request, editor: Editing, system: System) -> Json:
    """Ends any other. It ends by itself two minutes after the last request about it."""
    draft = await editor.read()
    project, trials = (await runnable(draft.files)).project, services_of(request).trials
    trial = await trials.start(project, body.station, draft.tag, editor.author.name, system.clock)
    return {"id": trial.id, "stations": [station.id for station in trial.project.stations]}


@router.delete("/draft/trial", status_code=204)
async def stop_trial(request: Request, _editor: Editing) -> None:
    await services_of(request).trials.stop()


@router.get("/draft/trial")
async def show_trial(trial: Running, present: Present, station: str | None = None) -> Json:
    """The state of one station or of all, and the latest commands and routes."""

    def look(bench: Bench, _now: Instant) -> Json:
        situation = bench.core.situation
        wanted = [situation.station(station).id] if station else situation.pictures
        pictures = {key: situation.pictures[key] for key in wanted}
        return {
            "id": trial.id,
            "tag": trial.tag,
            "traffic": bench.simulator.traffic,
            "stations": {
                key: {"fresh": picture.fresh, "objects": objects_of(picture.states)}
                for key, picture in pictures.items()
            },
            "records": [_brief(r, present) for r in bench.records if r.station in pictures],
        }

    return await trial.do(look)


@router.post("/draft/trial/actions", status_code=202)
async def act_in_trial(body: Action, trial: Running, present: Present) -> Json:
    """A refusal by the control logic is an answer too: a record whose status is `refused`."""
    return await trial.do(lambda bench, now: _brief(_perform(body, bench, now), present))


@router.post("/draft/trial/trains", status_code=204)
async def add_trial_train(body: NewTrain, trial: Running) -> None:
    await trial.do(lambda bench, _: put_train(body, bench.simulator, bench.core.situation))


@router.put("/draft/trial/traffic", status_code=204)
async def set_trial_traffic(body: Traffic, trial: Running) -> None:
    """Stopping the traffic also clears the section of trains and routes."""
    await trial.do(lambda bench, _: bench.set_traffic(body.running))


def _perform(body: Action, bench: Bench, now: Instant) -> Record:
    desk, station, subject = bench.desk, body.station, body.subject
    if body.action == "command":
        return desk.command(TESTER, station, subject, "", TESTER.name, now)
    if body.action == "set_route":
        way = (desk.routes.find(station, subject),)
        return desk.routes.request(TESTER, station, way, "", False, now)
    if body.action == "cancel_route":
        return desk.routes.cancel(TESTER, station, subject, None, now)
    record, responsible = desk.book.get(CommandRecord, subject), desk.responsible
    steps = {"prepare": responsible.prepare, "execute": responsible.execute}
    steps.get(body.action, responsible.cancel)(TESTER, record, now)
    return record


def _brief(record: Record, present: Presenter) -> Json:
    assert isinstance(record, CommandRecord | RouteJob)
    if isinstance(record, CommandRecord):
        kind, name = "command", record.name
    else:
        kind, name = "cancellation" if record.cancellation else "route", ", ".join(record.routes)
    return {
        "id": record.id,
        "station": record.station,
        "kind": kind,
        "name": name,
        "at": present.time(record.at),
        "status": record.status,
        "cause": present.cause(record.stages[-1].cause),
    }
