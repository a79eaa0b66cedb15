"""The people of the measuring tests, and how the maintainer starts a job."""

from app.control.access import Role, User
from app.control.measuring import MeasuringJob

MAINTAINER = User("shn", frozenset({Role.MAINTAINER}), id=1)
DISPATCHER = User("dnc", frozenset({Role.DISPATCHER}), id=2)
SUPERVISOR = User("dnco", frozenset({Role.SUPERVISOR}), id=3)
USERS = [MAINTAINER, DISPATCHER, SUPERVISOR]


def start(rig, station="lipki", **wanted):
    return rig.do(rig.desk.measuring.start, MAINTAINER, MeasuringJob(station=station, **wanted))
