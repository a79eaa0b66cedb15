"""Threads. A stop is `[station, arrival, departure, track]`, in whole Unix seconds."""

from collections.abc import Collection, Iterable
from datetime import date

from app.live.frames import Json
from app.railway.project import Project
from app.railway.timetable import Run
from app.railway.train_colours import colour_of
from app.storage.graph import Mark, Thread
from app.traffic.trains import EventKind

Stop = tuple[str, int | None, int | None, str]


def run_id(number: str, day: date | None) -> str | None:
    return f"{number}@{day}" if day else None


def planned(run: Run, project: Project, stations: Collection[str] | None) -> Json:
    """None for `stations` keeps every stop."""
    return {
        "id": run_id(run.number, run.day),
        "number": run.number,
        "colour": colour_of(run.number, project.train_colours),
        "stops": [
            (station, arrival and int(arrival), departure and int(departure), track)
            for station, arrival, departure, track in run.stops
            if stations is None or station in stations
        ],
    }


def executed(thread: Thread, project: Project, standing: bool) -> Json:
    """`standing`: it is known to be still where it last arrived."""
    return {
        "id": thread.id,
        "number": thread.number,
        "colour": colour_of(thread.number, project.train_colours, temporary=thread.temporary),
        "plan": run_id(thread.number, thread.day),
        "standing": standing and thread.marks[-1][1] == EventKind.ARRIVAL,
        "stops": stops_of(thread.marks),
        "notes": [
            {
                "station": station,
                "at": int(time),
                "original": None if recorded == time else int(recorded),
                "reason": bool(reason),
            }
            for station, _, time, _, recorded, reason in thread.marks
            if reason or recorded != time
        ],
    }


def stops_of(marks: Iterable[Mark]) -> list[Stop]:
    """An arrival and the departure that follows it are one stop, and a pass has equal times."""
    stops: list[Stop] = []
    for station, kind, at, track, _, _ in marks:
        time = int(at)
        if kind == "pass":
            stops.append((station, time, time, track))
        elif kind == "arrival":
            stops.append((station, time, None, track))
        elif stops and (last := stops[-1])[::2] == (station, None) and last[3] == track:
            stops[-1] = station, last[1], time, track
        else:
            stops.append((station, None, time, track))
    return stops
