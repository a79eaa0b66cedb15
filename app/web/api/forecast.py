"""The forecast, its conflicts, and advice on where to cross or overtake."""

import asyncio

from fastapi import APIRouter

from app.control.records import Record
from app.live.frames import Json
from app.live.system import LiveSystem
from app.railway.train_colours import colour_of
from app.traffic.advice import Advice, Prospect
from app.traffic.planner import Decision
from app.web.api.fields import Body, Name, Viewed
from app.web.auth import Acting, SignedIn
from app.web.present import Present, Presenter
from app.web.services import System

router = APIRouter(tags=["forecast"])


class Acceptance(Body):
    advice: Name
    request_id: Name


@router.get("/forecast")
async def show_forecast(session: SignedIn, system: System, present: Present) -> Json:
    """Two hours ahead, and at most three seconds old. Costs are in seconds."""
    premises, forecast, advice = await _prospect(system)
    visible = set(system.situation.visible_to(session.user))

    def time(at: float | None) -> str | None:
        return None if at is None else present.time(round(at))

    trains = [
        {
            "number": thread.journey.number,
            "train": thread.journey.train or None,
            "colour": colour_of(thread.journey.number, system.model.project.train_colours),
            "calls": [
                stop._asdict() | {"arrival": time(stop.arrival), "departure": time(stop.departure)}
                for stop in thread.stops
                if stop.station in visible
            ],
        }
        for thread in forecast.threads
        if thread.journey.number
    ]
    return {
        "at": present.time(premises.now),
        "trains": [train for train in trains if train["calls"]],
        "conflicts": [
            conflict._asdict() | {"start": time(conflict.start), "end": time(conflict.end)}
            for conflict in forecast.conflicts
            if conflict.station in visible and conflict.train
        ],
        "advice": [_advice(item, present) for item in advice if item.station in visible],
        "decisions": [
            present.record(d) for d in system.desk.book.open(Decision) if d.station in visible
        ],
    }


@router.post("/stations/{station}/decisions", status_code=201)
async def accept_advice(
    model: Viewed, body: Acceptance, act: Acting, system: System, present: Present
) -> Json:
    """For the controller of the station where a train is to wait. 409 if it is stale advice."""
    act.desk.authority.capacity_of(act.user, model.id)
    planner = system.core.planner
    await _prospect(system, anew=True)

    def same(record: Record) -> bool:
        return isinstance(record, Decision) and body.asked_for(record)

    decision = await act.do_once(
        body.request_id,
        same,
        lambda now: planner.accept(act.user, model.id, body.advice, body.request_id, now),
    )
    return present.record(decision)


@router.delete("/decisions/{decision_id}")
async def withdraw_decision(
    decision_id: str, act: Acting, system: System, present: Present
) -> Json:
    decision = await act.find(Decision, decision_id)
    await act.do(lambda now: system.core.planner.withdraw(act.user, decision, now))
    return present.record(decision)


async def _prospect(system: LiveSystem, *, anew: bool = False) -> Prospect:
    planner = system.core.planner
    async with system.forecasting:
        now, version = system.catch_up(), system.version
        if not anew and (prospect := planner.current(now)):
            return prospect
        prospect = await asyncio.to_thread(planner.forecaster(now))
        if system.version == version:
            planner.latest = prospect
        return prospect


def _advice(advice: Advice, present: Presenter) -> Json:
    return {
        "id": advice.id,
        "kind": advice.kind,
        "station": advice.station,
        "first": advice.order.first,
        "held": advice.order.held,
        "until": present.time(round(advice.until)),
        "gain": round(advice.gain),
        "costs": [
            {"train": cost.train, "loses": round(cost.loses), "change": round(cost.change)}
            for cost in advice.costs
            if cost.train
        ],
    }
