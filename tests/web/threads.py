"""Trains that have already run, written straight to the database."""

from datetime import date, datetime

from app.storage.trains import Step
from app.traffic.trains import EventKind, Spot, Train, TrainEvent
from tests.web.gateway import small_project

DAY = date(2025, 6, 2)
NOON = datetime.fromisoformat("2025-06-02T12:00+02:00").timestamp()
_TIMETABLE = """train,station,arrival,departure,track
301,lipki,12:00,12:10,1П
301,v,12:30,12:30,
6002,v,,23:50,
6002,lipki,27:30,,2П
"""


def record_train(store, number, *events, day=None):
    """An event is a station, a kind, a time and perhaps a track. The train's id is its number."""
    made = [TrainEvent(number, station, EventKind(kind), *rest) for station, kind, *rest in events]
    running = Train(number, number, False, (Spot(made[0].station, "section:1П"),), day=day)
    gone = Train(number, number, False, (), day=day)
    store.trains.save([Step(made[0].at, running), Step(made[-1].at, gone)], made)
    return number


def timetabled(listen, gateway):
    """The small project in a zone with summer time, with a day train and a night train."""
    files = small_project(listen, gateway)
    settings = files["project.toml"].replace("Europe/Minsk", "Europe/Berlin")
    return files | {"project.toml": settings, "timetable.csv": _TIMETABLE}


def record_late_train(store):
    """Train 301 of `DAY`, five minutes late into Липки. Gives the ids of its three events."""
    events = [
        ("lipki", "arrival", NOON + 300, "1П"),
        ("lipki", "departure", NOON + 720, "1П"),
        ("v", "pass", NOON + 1920),
    ]
    record_train(store, "301", *events, day=DAY)
    return [event.seq for event in store.trains.events_of("301")]
