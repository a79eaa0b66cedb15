"""Records in a reader's language, on the project's clock."""

from collections.abc import Mapping
from datetime import datetime
from zoneinfo import ZoneInfo

from app.control.authority import Capacity, Hold, Place
from app.control.flights import Answer, CommandRecord
from app.control.handovers import Handover
from app.control.protection import Block, Restriction
from app.control.records import Record, Stage
from app.control.route_jobs import RouteJob
from app.control.routes import Automatic
from app.control.situation import name_of
from app.monitoring.alarms import Alarm
from app.monitoring.node import NodeEvent
from app.railway.model import ProjectModel
from app.railway.phrases import N_, Phrase, phrase
from app.traffic.automatic import Delegation
from app.traffic.notes import CAUSES, GraphNote
from app.traffic.numbering import Renumbering
from app.traffic.planner import Decision
from app.web.i18n import say, translator
from app.web.journals.statuses import Status

_CAPACITIES = {
    Capacity.DISPATCHER: N_("Control by the dispatcher"),
    Capacity.OPERATOR: N_("Control by the station operator"),
    Capacity.HUB: N_("Control from the hub station"),
}
_EVENTS = {
    "arrival": N_("Arrival of train {number}"),
    "departure": N_("Departure of train {number}"),
    "pass": N_("Passing of train {number}"),
}


class Wording:
    def __init__(self, model: ProjectModel, language: str) -> None:
        self.model = model
        self.zone = ZoneInfo(model.project.timezone)
        self.translate = translator(language)
        self._language = language

    def say(self, text: Phrase) -> str:
        return say(text, self._language)

    def time(self, at: float) -> datetime:
        return datetime.fromtimestamp(at, self.zone)

    def clock(self, at: float) -> str:
        return self.time(round(at, 3)).time().isoformat("milliseconds")

    def station(self, station: str) -> str:
        """One that has left the project keeps its id."""
        model = self.model.stations.get(station)
        return model.station.name if model else station

    def status(self, status: str, statuses: Mapping[str, Status]) -> str:
        return self.translate(statuses.get(status, Status(status)).word)

    def stage(self, stage: Stage, statuses: Mapping[str, Status]) -> str:
        what = self.status(stage.status, statuses) + (f" ({stage.user})" if stage.user else "")
        why = " ".join(filter(None, [stage.cause and self.say(stage.cause.text), stage.comment]))
        return f"{what}: {one_line(why)}" if why else what

    def stages(self, record: Record, statuses: Mapping[str, Status]) -> str:
        """A line for each. One that fell on another day than the first says which."""
        first_day = self.time(record.at).date()

        def line(stage: Stage) -> str:
            day = self.time(stage.at).date()
            dated = "" if day == first_day else f"{day:%d.%m.%Y} "
            return f"{dated}{self.clock(stage.at)} {self.stage(stage, statuses)}"

        return "\n".join(map(line, record.stages))

    def reaction(self, answer: Answer) -> str:
        return f"{self.translate(answer.text)} ({answer.status})"

    def subject(self, record: Record) -> str:
        """What the record is about: a heading, and under it a line for each detail."""
        parts = (self.say(p) if isinstance(p, Phrase) else p for p in self._parts(record))
        return "\n".join(map(one_line, filter(None, parts)))

    def _parts(self, record: Record) -> list[Phrase | str | None]:
        match record:
            case CommandRecord():
                model = self.model.stations.get(record.station)
                command = model.commands.get(record.name) if model else None
                title = command.title(self._language) if command else ""
                return [f"{record.name} [{record.code}]", title, record.reason, _planned(record)]
            case RouteJob(cancellation=True):
                return [phrase("Cancelling the route {id}", id=", ".join(record.routes))]
            case RouteJob():
                by_itself = phrase("automatic working") if record.automatic else None
                text = phrase("Setting the route {id}", id=", ".join(record.routes))
                return [text, by_itself, _planned(record)]
            case Automatic():
                return [phrase("Automatic working of {id}", id=record.route)]
            case Hold():
                return [phrase(_CAPACITIES[record.capacity]), self._district(record.place)]
            case Handover():
                text = phrase(
                    "Hand-over: {giver} → {taker}", giver=record.giver, taker=record.taker
                )
                places = (f"{self.station(p.station)} {self._district(p)}" for p in record.places)
                return [text, ", ".join(place.strip() for place in places), record.note]
            case Block():
                return [phrase("Block on {name}", name=name_of(record.object)), record.note]
            case Restriction():
                name, limit = name_of(record.object), record.limit
                text = phrase("Speed on {name}: {limit} km/h", name=name, limit=limit)
                times = (record.start, record.end)
                period = (f"{self.time(at):%d.%m.%Y %H:%M}" if at else "…" for at in times)
                return [text, " — ".join(period), record.note]
            case Alarm() | NodeEvent():
                return [record.text]
        return self._train_parts(record)

    def _train_parts(self, record: Record) -> list[Phrase | str | None]:
        match record:
            case Delegation():
                return [phrase("Automatic route setting (ARS)")]
            case Decision():
                return [
                    phrase("Train {held} waits for {first}", held=record.held, first=record.first)
                ]
            case Renumbering():
                return [" → ".join(filter(None, [record.was, record.number]))]
            case GraphNote():
                times = (
                    f"{self.time(at):%d.%m.%Y %H:%M:%S}" for at in (record.was, record.to) if at
                )
                event = phrase(_EVENTS[record.event_kind], number=record.number)
                cause = record.delay_cause and self.translate(CAUSES[record.delay_cause])
                return [event, " → ".join(times), cause, record.text]
        return []

    def _district(self, place: Place) -> str:
        model = self.model.stations.get(place.station)
        districts = model.station.districts if model else ()
        return next((d.name for d in districts if d.id == place.district), place.district)


def _planned(record: CommandRecord | RouteJob) -> Phrase | None:
    text = phrase("Automatically (ARS), for train {number}", number=record.for_train)
    return text if record.for_train else None


def one_line(text: str) -> str:
    """So that nobody's note can pass for a line of the journal."""
    return " ".join(text.split())
