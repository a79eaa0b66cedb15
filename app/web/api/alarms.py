from typing import Annotated

from fastapi import APIRouter, Query

from app.control.access import User
from app.live.frames import Json
from app.live.system import LiveSystem
from app.monitoring.alarms import Alarm
from app.web.api.fields import Body, Text
from app.web.auth import Acting
from app.web.present import ALARM_PAGE, PRIORITIES, Present, Presenter, listing
from app.web.services import System

router = APIRouter(tags=["alarms"])


class Shelving(Body):
    seconds: int
    reason: Text = ""


def open_alarms(system: LiveSystem, user: User) -> list[Alarm]:
    """Those that want attention first, then by priority, then the newest."""
    visible = {"", *system.situation.visible_to(user)}
    return sorted(
        (alarm for alarm in system.desk.book.open(Alarm) if alarm.station in visible),
        key=lambda alarm: (
            alarm.shelved_until is not None,
            alarm.acknowledged,
            PRIORITIES.index(alarm.priority),
            -alarm.raised_at,
        ),
    )


def shown_to(user: User, alarms: list[Alarm], system: LiveSystem, present: Presenter) -> list[Json]:
    """`for_me` says whether the user may acknowledge and shelve the alarm."""
    is_for = system.core.monitor.alarms.is_for
    return [present.record(alarm) | {"for_me": is_for(user, alarm)} for alarm in alarms]


@router.get("/alarms")
async def list_alarms(
    act: Acting, system: System, present: Present, cursor: Annotated[int, Query(ge=0)] = 0
) -> Json:
    """All that are active or unacknowledged."""
    alarms, end = open_alarms(system, act.user), cursor + ALARM_PAGE
    items = shown_to(act.user, alarms[cursor:end], system, present)
    return listing(items, end if end < len(alarms) else None)


@router.post("/alarms/{alarm_id}/acknowledge")
async def acknowledge(alarm_id: str, act: Acting, system: System, present: Present) -> Json:
    alarm = await act.find(Alarm, alarm_id)
    await act.do(lambda now: system.core.monitor.alarms.acknowledge(act.user, alarm, now))
    return present.record(alarm)


@router.post("/alarms/{alarm_id}/shelve")
async def shelve(
    alarm_id: str, body: Shelving, act: Acting, system: System, present: Present
) -> Json:
    alarm, alarms = await act.find(Alarm, alarm_id), system.core.monitor.alarms
    await act.do(lambda now: alarms.shelve(act.user, alarm, body.seconds, body.reason, now))
    return present.record(alarm)


@router.post("/alarms/{alarm_id}/unshelve")
async def unshelve(alarm_id: str, act: Acting, system: System, present: Present) -> Json:
    alarm = await act.find(Alarm, alarm_id)
    await act.do(lambda now: system.core.monitor.alarms.unshelve(act.user, alarm, now))
    return present.record(alarm)
