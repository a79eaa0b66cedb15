"""The trains that report themselves: what may be shown of each now, and their emergencies."""

from collections.abc import Collection, Set
from typing import NamedTuple

from app.link import TrainReport
from app.monitoring.alarms import Alarm, Alarms, Source
from app.monitoring.kinds import AlarmKind
from app.railway.clock import Instant
from app.railway.onboard import Car, TrainState
from app.railway.phrases import Phrase, phrase


class Aboard(NamedTuple):
    source: str
    state: TrainState
    cars: list[Car]
    """Those heard lately."""


class _Emergency(NamedTuple):
    source: Source
    valves: set[int] | None
    """The cars not heard since with their valve closed. None after a restart: it may be any."""


class Onboard:
    def __init__(self, alarms: Alarms) -> None:
        self._alarms = alarms
        self._reports: dict[str, TrainReport] = {}
        self._emergencies: dict[str, _Emergency] = {}

    def aboard(self, link: str, now: Instant) -> Aboard | None:
        report = self._reports.get(link)
        for source, heard, cars in report.accounts if report else ():
            if state := heard.if_fresh(now.steady):
                return Aboard(source, state, [c.value for c in cars if c.if_fresh(now.steady)])
        return None

    def hear(self, link: str, report: TrainReport, now: Instant) -> None:
        """Only the train's own word ends its alarm. Silence may be the emergency's doing."""
        self._reports[link] = report
        if (aboard := self.aboard(link, now)) is None:
            return
        _, state, cars = aboard
        source = Source(AlarmKind.TRAIN_EMERGENCY, "", subject=str(state.number), link=link)
        if link in self._emergencies and self._emergencies[link].source != source:
            self._end(link, now)
        before = self._emergencies.get(link)
        pulled = {car.number for car in cars if car.valve_pulled}
        if before is None and not pulled and not state.emergency_stop:
            return
        formation = set(range(1, state.car_count + 1))
        suspects = before.valves if before else set()
        unheard = formation - {car.number for car in cars}
        valves = pulled | (unheard if suspects is None else unheard & suspects)
        self._emergencies[link] = _Emergency(source, valves)
        if pulled or state.emergency_stop:
            self._alarms.rise(source, _wording(state.number, pulled), now)
        elif not valves:
            self._end(link, now)

    def adopt(self, alarm: Alarm, links: Collection[str]) -> bool:
        """Whether the return of an alarm from before a restart will be seen to."""
        if alarm.link in links:
            self._emergencies[alarm.link] = _Emergency(alarm.source, None)
        return alarm.link in links

    def renew(self, reopened: Set[str], links: Collection[str], now: Instant) -> None:
        for link in reopened:
            self._reports.pop(link, None)
        for link in [link for link in self._emergencies if link not in links]:
            self._end(link, now)

    def _end(self, link: str, now: Instant) -> None:
        self._alarms.clear(self._emergencies.pop(link).source, now)


def _wording(number: int, valves: Set[int]) -> Phrase:
    if not valves:
        return phrase("Train {number} has made an emergency stop.", number=number)
    return phrase(
        "The emergency valve has been pulled in car {car} of train {number}.",
        car=", ".join(map(str, sorted(valves))),
        number=number,
    )
