"""The timetable as the administrator's editors meet it."""

import csv
from collections.abc import Collection

from app.exchange.days import days_text
from app.exchange.editing.csv_edits import read_grid, with_grid
from app.exchange.timetable import COLUMNS, OF_THE_TRAIN, time_text
from app.railway.timetable import Call, Timetable


def without_stations(text: str, gone: Collection[str]) -> str:
    """Drops their rows. What a dropped first row says of its train moves to the next."""
    try:
        columns, rows, _ = read_grid(text, COLUMNS)
    except csv.Error:
        return text
    train, station, days = map(columns.index, ("train", "station", "days"))
    carried: dict[int, str] = {}
    kept = []
    for row in rows:
        cells = [cell.strip() for cell in row]
        if cells[days] or cells[train] not in ("", carried.get(train)):
            carried = {}
        own = {at: cells[at] for at in (train, *map(columns.index, OF_THE_TRAIN)) if cells[at]}
        if cells[station] in gone:
            carried |= own
        elif any(cells):
            kept.append([carried.get(at, cell) for at, cell in enumerate(row)])
            carried = {}
    return with_grid(text, columns, kept)


def describe_trains(timetable: Timetable) -> dict[str, str]:
    """Each train in a line, by its number and days, for comparing versions."""
    return {
        f"{service.number} ({days_text(service.days)}{', from_noon' * service.from_noon})": (
            "; ".join(map(_described, service.calls))
        )
        for service in timetable.services
    }


def _described(call: Call) -> str:
    times = dict.fromkeys(filter(None, map(time_text, (call.arrival, call.departure))))
    return f"{call.station} {'–'.join(times)} {call.track}".rstrip()
