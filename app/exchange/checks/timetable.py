"""Whether the stations have the tracks that the timetable names."""

from app.exchange.problems import Report, quote
from app.exchange.timetable import read_timetable
from app.railway.model import ProjectModel
from app.railway.phrases import phrase
from app.railway.timetable import Call


def check_timetable(text: str, model: ProjectModel, report: Report) -> None:
    """Warnings only: such a train can still be drawn on the graph."""
    seen: set[tuple[str, str]] = set()

    def check(line: int, call: Call) -> None:
        known = f"section:{call.track}" in model.stations[call.station].objects
        if call.track and not known and (call.station, call.track) not in seen:
            seen.add((call.station, call.track))
            message = phrase(
                "{station} has no section {track}, so any track will do",
                station=call.station,
                track=quote(call.track),
            )
            report.add(line, message, error=False)

    read_timetable(text, Report(report.file, []), model.stations, check)
