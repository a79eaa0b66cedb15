"""A station's files, read as far as each allows."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

from app.exchange.document import Document, parse_document
from app.exchange.folder import STATION_FILES, station_file
from app.exchange.problems import Problem, Report
from app.exchange.tables import Table, read_ts, read_tu
from app.railway.measurements import NO_MEASUREMENTS, Measurements
from app.railway.plan import Plan
from app.railway.project import Station
from app.railway.tables import TsRow, TuRow

Texts = Mapping[str, str | None]
"""Files by name. None stands for one that is there, but has been reported as unreadable."""

_NO_COMMANDS = "code,name"


@dataclass(frozen=True, slots=True)
class StationFiles:
    """A part is None when it could not be read, and the cause has been reported."""

    ts: Table[TsRow] | None
    tu: Table[TuRow] | None
    plan: Plan | None
    plan_document: Document | None
    measurements: Measurements | None
    measurements_document: Document | None

    @property
    def complete(self) -> bool:
        return None not in (self.ts, self.tu, self.plan, self.measurements)

    def fill(self, station: Station) -> Station:
        return replace(
            station,
            ts=self.ts.rows if self.ts else (),
            tu=self.tu.rows if self.tu else (),
            plan=self.plan or Plan(),
            measurements=self.measurements or NO_MEASUREMENTS,
        )


def read_station(station: str, texts: Texts, problems: list[Problem]) -> StationFiles:
    ts, tu, plan, measured = (Report(station_file(station, n), problems) for n in STATION_FILES)
    ts_text = texts.get(ts.file)
    tu_text = texts.get(tu.file, _NO_COMMANDS)
    plan_text = texts.get(plan.file, "")
    document = None if plan_text is None else parse_document(plan_text, plan)
    measured_text = texts.get(measured.file, "")
    circuits = None if measured_text is None else parse_document(measured_text, measured)
    return StationFiles(
        None if ts_text is None else read_ts(ts_text, ts),
        None if tu_text is None else read_tu(tu_text, tu),
        document.read(Plan) if document else None,
        document,
        circuits.read(Measurements) if circuits else None,
        circuits,
    )
