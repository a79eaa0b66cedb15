"""Keeps what each of the train's two units has said. It has no I/O."""

from app.link import LinkState, TrainReport
from app.railway.diagnostics import Heard, Stream
from app.railway.onboard import Account, Car, TrainState
from app.railway.phrases import N_
from backends.common.counters import MEANINGS as COMMON
from backends.common.counters import Count, Counters
from backends.common.streams import NAMES
from backends.onboard.codec import PERIOD, WrongId, WrongLength, decode
from backends.onboard.options import OnboardOptions

CAR_LASTS = 3.0
"""Seconds, or three rounds of a train so long that they take more."""

MEANINGS: dict[str, str] = {
    Count.RECEIVED: COMMON[Count.RECEIVED],
    Count.SENT: N_("Replies sent, one for each unit."),
    Count.SOCKET_ERRORS: COMMON[Count.SOCKET_ERRORS],
    Count.BACKLOG: COMMON[Count.BACKLOG],
    Count.FOREIGN_HOST: N_("Packets from an address and port that is neither unit's."),
    Count.LENGTH: N_("Packets that are not 30 bytes long."),
    Count.UNKNOWN_TYPE: N_("Packets whose message identifier is not 1."),
}


class Receiver:
    def __init__(self, options: OnboardOptions, counters: Counters) -> None:
        self._options = options
        self._counters = counters
        self._accounts: list[Account | None] = [None] * len(options.units)

    def receive(self, unit: int, data: bytes, now: float) -> TrainReport | None:
        try:
            state, car = decode(data)
        except (WrongLength, WrongId) as error:
            cause = Count.LENGTH if isinstance(error, WrongLength) else Count.UNKNOWN_TYPE
            self._counters[cause] += 1
            return None
        cars = {heard.value.number: heard for heard in self._cars_kept(unit, state, now)}
        cars[car.number] = Heard(car, now, max(CAR_LASTS, 3 * state.car_count * PERIOD))
        self._accounts[unit] = Account(
            NAMES[unit],
            Heard(state, now, self._options.stale_after),
            tuple(cars[number] for number in sorted(cars)),
        )
        return TrainReport(tuple(filter(None, self._accounts)))

    def state(self, now: float) -> tuple[LinkState, str | None]:
        heard = [a.source for a in self._accounts if a and a.state.if_fresh(now)]
        if not heard:
            return LinkState.IDLE, None
        return LinkState.UP if len(heard) == len(self._accounts) else LinkState.DEGRADED, heard[0]

    def streams(self) -> tuple[Stream, ...]:
        return tuple(
            Stream(name, str(unit), Heard(True, a.state.at, a.state.lasts) if a else None)
            for name, unit, a in zip(NAMES, self._options.units, self._accounts, strict=False)
        )

    def _cars_kept(self, unit: int, state: TrainState, now: float) -> list[Heard[Car]]:
        """Nothing is carried over a silence, or to another train or formation."""
        account = self._accounts[unit]
        if account is None or (before := account.state.if_fresh(now)) is None:
            return []
        same = (before.number, before.car_count) == (state.number, state.car_count)
        return [car for car in account.cars if same and car.if_fresh(now)]
