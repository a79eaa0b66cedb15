"""A station's files in the draft as values: tables, objects bound by hand, and measurements."""

import asyncio
from typing import Literal

from fastapi import APIRouter

from app.control.refusals import NotFound
from app.exchange.editing import Files
from app.exchange.editing.contents import with_content
from app.exchange.editing.sketch import settings_of, sketch_station, stations_of
from app.exchange.folder import require_storable, station_file
from app.live.frames import Json
from app.railway.kinds import KINDS
from app.railway.measurements import Measurements
from app.railway.model import StationModel
from app.railway.phrases import phrase
from app.railway.plan import Part, Plan
from app.railway.vocabulary import Vocabulary
from app.web.contents import Edited, LineNumber, opened, placed
from app.web.editing import Editing
from app.web.i18n import translator
from app.web.present import Present

router = APIRouter(tags=["draft"])

FileName = Literal["ts.csv", "tu.csv", "plan.toml", "measurements.toml"]

_MODELS: dict[str, type[Part]] = {"plan.toml": Plan, "measurements.toml": Measurements}


@router.get("/draft/tables/{station}/{table}")
async def read_table(
    station: str, table: FileName, editor: Editing, line: LineNumber = 0, text: bool = False
) -> Json:
    draft = await editor.read()

    def work() -> Json:
        schema = _MODELS[table].model_json_schema() if table in _MODELS else None
        file = _file(draft.files, station, table)
        return opened(draft, file, line, as_text=text) | {"schema": schema}

    return await asyncio.to_thread(work)


@router.put("/draft/tables/{station}/{table}")
async def write_table(station: str, table: FileName, body: Edited, editor: Editing) -> Json:
    return await editor.change(body.seen, lambda files: _edited(files, station, table, body))


@router.post("/draft/tables/{station}/{table}/preview")
async def preview_table(
    station: str, table: FileName, body: Edited, editor: Editing, present: Present
) -> Json:
    """The problems that saving would give, and how each name is read. Nothing is changed."""
    draft = await editor.read()

    def work() -> Json:
        files, file = _edited(draft.files, station, table, body), station_file(station, table)
        require_storable({file: files[file]})
        project = settings_of(files)
        model, problems = sketch_station(files, station, project)
        return {
            "problems": placed(
                (p for p in problems if p.error or p.file == file),
                file,
                files[file],
                present.language,
            ),
            "impulses": _impulses(model, present.language),
            "commands": _commands(model, present.language),
            "objects": list(model.objects),
            "kinds": _kinds(project.vocabulary, present.language),
        }

    return await asyncio.to_thread(work)


def _file(files: Files, station: str, table: str) -> str:
    if station not in stations_of(files):
        text = phrase("The draft has no station {station}.", station=station)
        raise NotFound("unknown_station", text)
    return station_file(station, table)


def _edited(files: Files, station: str, table: str, body: Edited) -> Files:
    file = _file(files, station, table)
    return {**files, file: with_content(file, files.get(file, ""), body.content)}


def _impulses(model: StationModel, language: str) -> list[Json]:
    measuring = model.station.measurements.impulses

    def reading(name: str) -> Json:
        items = model.dependents.get(name, ())
        words = (b.meaning for i in items for b in i.bindings if b.expression == name and b.meaning)
        otherwise = translator(language)("Measurements") if name in measuring else ""
        title = next((word.title(language) for word in words), otherwise)
        return {"name": name, "object": ", ".join(item.id for item in items), "title": title}

    return [reading(name) for row in model.station.ts for name in (row.name, row.flashing) if name]


def _commands(model: StationModel, language: str) -> list[Json]:
    return [
        {"name": name, "object": command.object or "", "title": command.title(language)}
        | {"preliminary": command.is_preliminary}
        for name, command in model.commands.items()
    ]


def _kinds(vocabulary: Vocabulary, language: str) -> Json:
    """The roles and actions that each kind of object may be given, with their titles."""
    kinds: Json = {kind: {"roles": {}, "commands": {}} for kind in KINDS}
    kinds["lamp"]["roles"]["on"] = ""
    named = [
        *(("roles", word.role, word) for word in vocabulary.indications.words),
        *(("commands", word.action, word) for word in vocabulary.commands.words),
    ]
    for group, name, word in named:
        if name and word.object:
            kinds[word.object.partition(":")[0]][group].setdefault(name, word.title(language))
    return kinds
