"""The instructor's hold on the simulator. It exists only where the server runs one: in the demo."""

from typing import Annotated

from fastapi import APIRouter, Depends

from app.control.access import Role
from app.control.refusals import Invalid, NotFound, Refusal
from app.control.situation import Situation, require_role
from app.link import Mishap, MishapKind, Simulator
from app.live.frames import Json
from app.railway.phrases import phrase
from app.railway.plan import NodeKind
from app.web.api.fields import Body, Name, Text
from app.web.auth import SignedIn
from app.web.services import System

router = APIRouter(tags=["training"])


async def _simulator(session: SignedIn, system: System) -> Simulator:
    if system.simulator is None:
        raise NotFound("no_simulator", phrase("Training is only available in the demo."))
    require_role(session.user, "", *(role for role in Role if role is not Role.VIEWER))
    return system.simulator


Field = Annotated[Simulator, Depends(_simulator)]


class MishapChange(Body):
    kind: MishapKind
    place: Name
    subject: Text = ""
    active: bool


class NewTrain(Body):
    station: Name
    boundary: Name


class Traffic(Body):
    running: bool


@router.get("/training")
async def show_training(simulator: Field, system: System) -> Json:
    return {
        "traffic": simulator.traffic,
        "mishaps": [
            {"kind": mishap.kind, "place": mishap.place, "subject": mishap.subject, "active": on}
            for mishap, on in simulator.mishaps().items()
        ],
        "boundaries": [
            {"station": station.id, "boundary": node.id, "label": node.label}
            for station in system.model.project.stations
            for node in station.plan.nodes
            if node.kind is NodeKind.BOUNDARY
        ],
    }


@router.post("/training/mishaps", status_code=204)
async def change_mishap(body: MishapChange, simulator: Field) -> None:
    mishap = Mishap(body.kind, body.place, body.subject)
    if mishap not in simulator.mishaps():
        raise Invalid("unknown_mishap", phrase("The simulator has no such fault."))
    simulator.set_mishap(mishap, body.active)


@router.post("/training/trains", status_code=204)
async def add_train(body: NewTrain, simulator: Field, system: System) -> None:
    put_train(body, simulator, system.situation)


def put_train(body: NewTrain, simulator: Simulator, situation: Situation) -> None:
    node = situation.station(body.station).graph.nodes.get(body.boundary)
    if node is None or node.kind is not NodeKind.BOUNDARY:
        raise Invalid("unknown_boundary", phrase("The station has no such boundary."))
    if not simulator.add_train(body.station, body.boundary):
        raise Refusal("no_room", phrase("There is no room for a train on that line."))


@router.put("/training/traffic", status_code=204)
async def set_traffic(body: Traffic, simulator: Field, system: System) -> None:
    """Stopping the traffic also clears the section of trains and routes."""
    if not body.running:
        system.core.expect_sweep(system.clock())
    simulator.set_traffic(body.running)
