"""Trains that have already run, written straight to the database."""

from app.storage.trains import Step
from app.traffic.trains import EventKind, Spot, Train, TrainEvent


def record_train(store, number, *events, day=None):
    """An event is a station, a kind, a time and perhaps a track. The train's id is its number."""
    made = [TrainEvent(number, station, EventKind(kind), *rest) for station, kind, *rest in events]
    running = Train(number, number, False, (Spot(made[0].station, "section:1П"),), day=day)
    gone = Train(number, number, False, (), day=day)
    store.trains.save([Step(made[0].at, running), Step(made[-1].at, gone)], made)
    return number
