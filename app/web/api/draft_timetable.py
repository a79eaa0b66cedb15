"""The draft's timetable, a train at a time, as the train graph edits it."""

from typing import Annotated

from fastapi import APIRouter
from pydantic import Field, StringConstraints
from starlette.responses import Response

from app.control.refusals import Invalid, Refusal
from app.exchange.days import read_days
from app.exchange.editing import Files
from app.exchange.editing.train_edits import Key, UnknownTrain, key_of, read_draft, with_train
from app.exchange.folder import TIMETABLE_FILE
from app.exchange.timetable import LATEST
from app.live.frames import Json
from app.railway.phrases import phrase
from app.railway.timetable import Call, Service, Timetable
from app.storage.drafts import tag_of
from app.web.api.fields import Body, Name, Saving, Text
from app.web.api.graph import Period, large_answer
from app.web.editing import Editing
from app.web.graph.threads import planned
from app.web.i18n import say
from app.web.present import Present
from app.web.services import System

router = APIRouter(tags=["draft"])

_MOST_PROBLEMS = 20
Seconds = Annotated[int, Field(ge=0, lt=LATEST)] | None
Track = Annotated[str, StringConstraints(max_length=200, pattern=r"^[^\x00-\x1f]*$")]


class TrainKey(Body):
    number: Name
    days: Text = ""


class PlannedTrain(TrainKey):
    calls: Annotated[
        list[tuple[Name, Seconds, Seconds, Track]], Field(min_length=1, max_length=999)
    ]
    """Station, arrival, departure and track. Times are seconds into the service day."""


class TrainChange(Saving):
    replaces: TrainKey | None
    """Null adds a train."""
    train: PlannedTrain | None
    """Null removes one."""


@router.get("/draft/timetable")
async def draft_threads(
    period: Period, editor: Editing, system: System, present: Present
) -> Response:
    """As `/graph/planned`, each thread with its train's `days` and `calls`."""
    draft, project, zone = await editor.read(), system.model.project, system.zone

    def work() -> Json:
        timetable, problems, _ = read_draft(draft.files.get(TIMETABLE_FILE, ""))
        return {
            "threads": [
                planned(run, project, None) | _shown(service)
                for service in timetable.services
                for run in Timetable((service,)).runs(*period, zone)
            ],
            "problems": [say(each.in_full, present.language) for each in problems[:_MOST_PROBLEMS]],
            "seen": draft.tags([TIMETABLE_FILE]),
        }

    return await large_answer(work)


@router.post("/draft/timetable")
async def change_train(body: TrainChange, editor: Editing) -> Json:
    """Answers with the `train` as it was saved."""
    old = key_of(_service(body.replaces, [])) if body.replaces else None
    new = _service(body.train, [Call(*c) for c in body.train.calls]) if body.train else None

    def edit(files: Files) -> Files:
        return {**files, TIMETABLE_FILE: _changed(files.get(TIMETABLE_FILE), old, new, body)}

    return await editor.change(body.seen, edit) | {"train": new and _shown(new)}


def _changed(text: str | None, old: Key | None, new: Service | None, body: Saving) -> str:
    try:
        return with_train(text or "", old, new)
    except UnknownTrain:
        meanwhile = body.seen.get(TIMETABLE_FILE) != tag_of(text)
        reason = "edited_meanwhile" if meanwhile else "unknown_train"
        raise Refusal(reason, phrase("The draft's timetable has no such train any more.")) from None


def _service(train: TrainKey, calls: list[Call]) -> Service:
    try:
        return Service(train.number.strip(), tuple(calls), read_days(train.days))
    except ValueError:
        text = phrase("Write the days like this: daily, mon-fri, sat sun, 2027-01-01..2027-03-31.")
        raise Invalid("bad_days", text) from None


def _shown(service: Service) -> Json:
    return key_of(service)._asdict() | {"calls": list(map(list, service.calls))}
