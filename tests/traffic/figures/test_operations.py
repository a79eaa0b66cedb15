from app.control.flights import CommandRecord
from app.control.orders import DispatchOrder
from app.control.records import Stage
from app.control.route_jobs import RouteJob
from app.monitoring.alarms import Alarm
from app.traffic.figures.operations import operations
from app.traffic.figures.shifts import Period


def made(kind, user="anna", at=10, status="done", **fields):
    return kind.model_construct(user=user, stages=[Stage(status=status, at=at)], **fields)


def test_each_deed_counts_once_for_the_person_who_did_it():
    alarm = made(Alarm, user="", at=-50, status="raised")
    alarm.stages.append(Stage(status="acknowledged", at=20, user="boris"))
    records = [
        made(RouteJob),
        made(CommandRecord, job="the route's"),
        made(RouteJob, automatic=True),
        made(RouteJob, "boris", for_train="2001"),
        made(RouteJob, cancellation=True),
        made(CommandRecord, preliminary="П"),
        made(CommandRecord, status="refused"),
        made(CommandRecord, at=100),
        made(CommandRecord, "boris", at=0),
        made(DispatchOrder, "boris"),
        alarm,
    ]
    anna = ("route", "automatic_route", "cancellation", "responsible", "refused")
    assert operations(records, Period(0, 100)) == {
        "anna": dict.fromkeys(anna, 1),
        "boris": {"command": 1, "automatic_route": 1, "order": 1, "acknowledgement": 1},
    }
