"""A station's three files, read as far as each allows."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

from app.exchange.document import Document, parse_document
from app.exchange.folder import STATION_FILES, station_file
from app.exchange.problems import Problem, Report
from app.exchange.tables import Table, read_ts, read_tu
from app.railway.plan import Plan
from app.railway.project import Station
from app.railway.tables import TsRow, TuRow


@dataclass(frozen=True, slots=True)
class StationFiles:
    """A part is None when it could not be read, and the cause has been reported."""

    ts: Table[TsRow] | None
    tu: Table[TuRow] | None
    plan: Plan | None
    plan_document: Document | None

    @property
    def complete(self) -> bool:
        return None not in (self.ts, self.tu, self.plan)

    def fill(self, station: Station) -> Station:
        return replace(
            station,
            ts=self.ts.rows if self.ts else (),
            tu=self.tu.rows if self.tu else (),
            plan=self.plan or Plan(),
        )


def read_station(station: str, files: Mapping[str, str], problems: list[Problem]) -> StationFiles:
    ts, tu, plan = (Report(station_file(station, name), problems) for name in STATION_FILES)
    document = parse_document(files.get(plan.file, ""), plan)
    return StationFiles(
        read_ts(files[ts.file], ts) if ts.file in files else None,
        read_tu(files[tu.file], tu) if tu.file in files else Table((), (), tu),
        document.read(Plan) if document else None,
        document,
    )
