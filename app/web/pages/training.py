"""The instructor's page. Like its API, it exists only where the server runs a simulator."""

from collections import defaultdict

from fastapi import APIRouter
from starlette.responses import Response

from app.link import HIGH_END, LOW_END, Mishap, MishapKind
from app.railway.model import ProjectModel
from app.railway.phrases import N_
from app.web.api.training import Field
from app.web.drawing.wording import object_title
from app.web.i18n import translator
from app.web.pages.navigation import TRAINING
from app.web.pages.screen import OnScreen

router = APIRouter()

_GATEWAYS = {"main": N_("Main gateway"), "reserve": N_("Reserve gateway")}
_TRAIN_UNITS = {"main": N_("First unit"), "reserve": N_("Second unit")}
_CHANNELS = {"main": N_("First channel"), "reserve": N_("Second channel")}
_PARTS = (MishapKind.MODULE, MishapKind.BUS, MishapKind.MASTER, MishapKind.USO)
_RING_ENDS = {LOW_END: N_("Post, low side"), HIGH_END: N_("Post, high side")}


@router.get("/training")
async def training(simulator: Field, screen: OnScreen) -> Response:
    titles: dict[str, dict[str, str]] = defaultdict(dict)
    for mishap in simulator.mishaps():
        titles[mishap.place][mishap.subject] = _title(mishap, screen.system.model, screen.language)
    return screen.render(TRAINING, "training.html", settings={"titles": titles})


def _title(mishap: Mishap, model: ProjectModel, language: str) -> str:
    """What a mishap's subject is called."""
    _, subject = translator(language), mishap.subject
    if mishap.kind is MishapKind.GATEWAY:
        return f"{_(_GATEWAYS.get(subject, subject))} ({mishap.place})"
    if mishap.kind is MishapKind.NOISE:
        return f"{_(_CHANNELS[subject])} ({mishap.place})"
    if mishap.kind is MishapKind.RING:
        end = _RING_ENDS.get(subject)
        return f"→ {_(end) if end else model.stations[subject].station.name}"
    if mishap.kind in _PARTS:
        parts = subject.replace("_", " ").split(":")
        return ", ".join(f"{_('USO')} {part}" if part.isdecimal() else _(part) for part in parts)
    if mishap.kind is MishapKind.TRAIN_UNIT:
        return _(_TRAIN_UNITS[subject])
    if mishap.kind in (MishapKind.EMERGENCY_STOP, MishapKind.VALVE):
        return subject and f"{_('Car')} {subject}"
    objects = model.stations[mishap.place].objects
    if mishap.kind is MishapKind.INDICATION:
        bindings = (binding for item in objects.values() for binding in item.bindings)
        meanings = (b.meaning for b in bindings if b.expression == subject and b.meaning)
        return next((f"{subject}: {meaning.title(language)}" for meaning in meanings), subject)
    return object_title(objects[subject], language) if subject in objects else subject
