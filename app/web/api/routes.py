from collections import Counter
from typing import Annotated, Literal

from fastapi import APIRouter
from pydantic import Field

from app.control.desk import Desk
from app.control.records import Record
from app.control.refusals import Refusal
from app.control.route_checks import is_locked, is_set
from app.control.route_choice import Way, choose, ways_from
from app.control.route_jobs import JobStatus, RouteJob
from app.control.situation import name_of
from app.live.frames import Json
from app.railway.clock import Instant
from app.railway.phrases import phrase
from app.railway.plan import RouteKind
from app.railway.routes import Route
from app.web.api.fields import Body, Name, Viewed
from app.web.auth import Acting
from app.web.present import Present, Presenter, listing
from app.web.problems import RefusedRecord
from app.web.services import System

router = APIRouter(tags=["routes"])


class RouteRequest(Body):
    entry: Name
    exit: Name
    """An exit beyond the next signal asks for a through pass."""
    request_id: Name
    kind: RouteKind | None = None
    variant: Annotated[int, Field(ge=1, le=10_000)] = 1
    queue: bool = False
    """Wait until the route is possible, rather than be refused."""


@router.get("/stations/{station}/routes")
async def list_routes(model: Viewed, system: System) -> Json:
    """`state` is unknown, queued, setting, cancelling, set, locked (its signal closed) or idle."""
    system.catch_up()
    routes = model.routes.values()
    states = {route.id: _state(system.desk, model.id, route) for route in routes}
    # Track that a set route has locked says nothing about the other routes over it.
    explained = {section for r in routes if states[r.id] == "set" for section in r.sections}
    for route in routes:
        if states[route.id] == "locked" and not explained.isdisjoint(route.sections):
            states[route.id] = "idle"
    return listing(
        _path((route,)) | {"id": route.id, "variant": route.variant, "state": states[route.id]}
        for route in routes
    )


@router.get("/stations/{station}/exits")
async def list_exits(model: Viewed, entry: str, system: System, present: Present) -> Json:
    """Every way on from a signal, through passes included, with what stands in it now."""
    system.catch_up()
    picture, seen, items = system.situation.pictures[model.id], Counter[object](), []
    survey = system.desk.routes.survey(model.id)
    for way in ways_from(model, entry):
        seen[way[-1].exit, way[0].kind] += 1
        needed = [route for route in way if not is_set(route, picture)] or way
        obstacle = present.cause(survey.obstacle(needed))
        more = {"routes": [route.id for route in way], "obstacle": obstacle}
        items.append(_path(way) | {"variant": seen[way[-1].exit, way[0].kind], **more})
    return listing(items)


@router.post("/stations/{station}/routes", status_code=202)
async def set_route(model: Viewed, body: RouteRequest, act: Acting, present: Present) -> Json:
    """Answers with a job, to be followed at /route-jobs/ID."""
    act.desk.authority.capacity_of(act.user, model.id)
    way = choose(model, body.entry, body.exit, body.kind, body.variant)

    def same(record: Record) -> bool:
        if not isinstance(record, RouteJob) or record.cancellation or record.station != model.id:
            return False
        return set(record.routes) <= {route.id for route in way}

    def request(now: Instant) -> RouteJob:
        return act.desk.routes.request(act.user, model.id, way, body.request_id, body.queue, now)

    return _answer(await act.do_once(body.request_id, same, request), present)


@router.get("/route-jobs/{job_id}")
async def show_job(job_id: str, act: Acting, present: Present) -> Json:
    return present.record(await act.find(RouteJob, job_id))


@router.delete("/stations/{station}/routes/{route:path}", status_code=202)
async def cancel_route(
    model: Viewed,
    route: str,
    act: Acting,
    present: Present,
    request_id: Name | None = None,
    only_while: Literal["queued", "setting"] | None = None,
) -> Json:
    """Takes a route's id, or the id of the job that queued or set it.

    With `only_while`, nothing is done unless that job still has that status.
    """
    routes, job = act.desk.routes, None
    act.desk.authority.capacity_of(act.user, model.id)
    if route not in model.routes:
        job = await act.find(RouteJob, route)
        if job.station == model.id:
            route = job.routes[0]
    was_queued = job is not None and job.stages[0].status == JobStatus.QUEUED

    def cancel(now: Instant) -> RouteJob:
        if only_while and not (job and job.status == only_while):
            text = phrase("The route has moved on meanwhile, so nothing was done. Look again.")
            raise Refusal("wrong_stage", text)
        waits = was_queued and only_while != "setting"
        if job and waits and job.station == model.id and not job.commands:
            routes.withdraw(act.user, job, now)
            return job
        return routes.cancel(act.user, model.id, route, request_id, now, job)

    def same(record: Record) -> bool:
        return isinstance(record, RouteJob) and record.cancellation and record.routes == [route]

    pending = act.do_once(request_id, same, cancel) if request_id else act.do(cancel)
    return _answer(await pending, present)


@router.put("/stations/{station}/automatic/{route:path}", status_code=204)
async def start_automatic_working(model: Viewed, route: str, act: Acting) -> None:
    await act.do(lambda now: act.desk.routes.automate(act.user, model.id, route, True, now))


@router.delete("/stations/{station}/automatic/{route:path}", status_code=204)
async def stop_automatic_working(model: Viewed, route: str, act: Acting) -> None:
    await act.do(lambda now: act.desk.routes.automate(act.user, model.id, route, False, now))


def _answer(job: RouteJob, present: Presenter) -> Json:
    if job.status == JobStatus.REFUSED:
        raise RefusedRecord(job)
    return present.record(job)


def _path(way: Way) -> Json:
    return {
        "kind": way[0].kind,
        "entry": way[0].entry,
        "exit": way[-1].exit,
        "points": {name_of(point): lie for route in way for point, lie in route.points.items()},
        "sections": [name_of(section) for route in way for section in route.sections],
        "edges": [step.edge.index for route in way for step in route.steps],
    }


def _state(desk: Desk, station: str, route: Route) -> str:
    picture = desk.situation.pictures[station]
    if not picture.fresh:
        return "unknown"
    jobs = [job.status for job in desk.book.open(RouteJob, station) if route.id in job.routes]
    if under_way := [status for status in jobs if status != JobStatus.QUEUED]:
        return under_way[0]
    if is_set(route, picture):
        return "set"
    if jobs:
        return JobStatus.QUEUED
    whole = all(picture.shows(section, "locked") for section in route.sections)
    return "locked" if whole and is_locked(route, picture) else "idle"
