"""Records and stations as the API shows them: ISO times, and sentences in the reader's language."""

from collections.abc import Iterable
from typing import Annotated

from fastapi import Depends, Request

from app.control.authority import Place
from app.control.flights import CommandRecord
from app.control.records import Record, Stage
from app.control.refusals import Cause
from app.live.frames import Json, timestamp
from app.live.system import LiveSystem
from app.monitoring.alarms import Alarm
from app.web.i18n import language_of, say, translator
from app.web.services import System

ALARM_PAGE = 200
PRIORITIES = ("high", "medium", "low")
_TIMES = ("start", "end", "lapses_at", "shelved_until", "raised_at")


def listing(items: Iterable[Json], cursor: object = None) -> Json:
    return {"items": list(items), "next": None if cursor is None else str(cursor)}


class Presenter:
    def __init__(self, system: LiveSystem, language: str) -> None:
        self.language = language
        self._system = system

    def time(self, at: float) -> str:
        return timestamp(at, self._system.zone)

    def cause(self, cause: Cause | None) -> Json | None:
        if cause is None:
            return None
        text = say(cause.text, self.language)
        return {"reason": cause.reason, "text": text, "object": cause.object}

    def record(self, record: Record) -> Json:
        fields = record.model_dump(exclude={"stages"})
        fields |= {key: self.time(fields[key]) for key in _TIMES if fields.get(key) is not None}
        fields |= {
            "station": record.station or None,
            "at": self.time(record.at),
            "status": record.status,
            "cause": self.cause(record.stages[-1].cause),
            "stages": [self._stage(stage) for stage in record.stages],
        }
        if isinstance(record, CommandRecord):
            fields |= self._command(record)
        elif isinstance(record, Alarm):
            fields |= {"kind": fields.pop("alarm"), "text": say(record.text, self.language)}
        return fields

    def station(self, station_id: str) -> Json:
        live, authority = self._system.core.stations[station_id], self._system.desk.authority
        station = live.picture.model.station

        def holder(district: str) -> Json:
            hold = authority.holder(Place(station_id, district))
            return {"controller": hold and hold.user, "capacity": hold and hold.capacity}

        return {
            "id": station.id,
            "name": station.name,
            "fresh": live.picture.fresh,
            "simulated": live.simulated,
            **holder(""),
            "mode": authority.mode(station_id),
            "hub": station.hub or None,
            "autonomous": station.autonomous,
            "view_only": self._system.situation.view_only(station.id) is not None,
            "districts": [
                {"id": d.id, "name": d.name, "objects": d.objects, **holder(d.id)}
                for d in station.districts
            ],
        }

    def _stage(self, stage: Stage) -> Json:
        return {
            "status": stage.status,
            "at": self.time(stage.at),
            "user": stage.user or None,
            "cause": self.cause(stage.cause),
            "comment": stage.comment,
        }

    def _command(self, record: CommandRecord) -> Json:
        model = self._system.model.stations.get(record.station)
        command = model.commands.get(record.name) if model else None
        _ = translator(self.language)
        return {
            "title": command.title(self.language) if command else "",
            "action": command.action if command else "",
            "reactions": [
                answer.model_dump() | {"at": self.time(answer.at), "text": _(answer.text)}
                for answer in record.reactions
            ],
        }


async def _presenter(request: Request, system: System) -> Presenter:
    return Presenter(system, language_of(request))


Present = Annotated[Presenter, Depends(_presenter)]
