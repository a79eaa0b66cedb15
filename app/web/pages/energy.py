"""The energy dispatcher's workstation: power supply across the section."""

from fastapi import APIRouter
from starlette.responses import Response

from app.control.access import Role
from app.live.frames import Json
from app.railway.model import StationModel
from app.railway.objects import StationObject
from app.railway.phrases import N_
from app.railway.vocabulary import Duty
from app.web.api.objects import state_words
from app.web.drawing.order import in_natural_order
from app.web.drawing.wording import object_title, role_title, tones
from app.web.pages.navigation import ENERGY
from app.web.pages.screen import OnScreen

router = APIRouter()

_COLUMNS = {
    "feeder": N_("Feeders"),
    "battery": N_("Station battery"),
    "generator": N_("Diesel generator"),
    "lamp": N_("Power lamps"),
}
# States that the vocabulary gives no tone, but that an energy dispatcher looks for.
_TONES = {
    "feeder": {"loaded": "good", "dead": "fault"},
    "battery": {"healthy": "good", "charging": "good"},
    "generator": {"running": "good", "loaded": "good"},
}


@router.get("/energy")
async def power_supply(screen: OnScreen) -> Response:
    models = [screen.system.model.stations[station] for station in screen.stations]
    settings = {
        "sender": Role.ENERGY in screen.user.roles,
        "objects": {model.id: _objects(model, screen.language) for model in models},
        "commands": {model.id: _commands(model, screen.language) for model in models},
    }
    return screen.render(
        ENERGY,
        "energy.html",
        follow=screen.stations,
        settings=settings,
        needs_stations=True,
        columns=_COLUMNS,
    )


def _objects(model: StationModel, language: str) -> Json:
    supplies = in_natural_order(filter(_is_supply, model.objects.values()))
    return {item.id: _describe(item, language) for item in supplies}


def _is_supply(item: StationObject) -> bool:
    if item.kind == "lamp":
        return any(b.meaning and b.meaning.group == "power" for b in item.bindings)
    return item.kind in _COLUMNS


def _describe(item: StationObject, language: str) -> Json:
    title, words = object_title(item, language), state_words(item, language)
    if item.kind == "lamp":
        title = role_title(item, "on", language) or item.name
    shades = _TONES.get(item.kind, {}) | tones(item)
    return {"kind": item.kind, "title": title, "words": words, "tones": shades}


def _commands(model: StationModel, language: str) -> Json:
    return {
        command.name: {
            "name": command.name,
            "title": command.title(language),
            "object": command.object,
            "column": _column(command.object),
        }
        for command in model.commands.values()
        if command.duty is Duty.POWER and not command.responsible and not command.is_preliminary
    }


def _column(object_id: str | None) -> str:
    kind = (object_id or "").partition(":")[0]
    return kind if kind in _COLUMNS else "lamp"
