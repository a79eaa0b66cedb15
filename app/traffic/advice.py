"""Where to cross or overtake: each coming conflict is tried both ways round."""

from hashlib import blake2s
from typing import NamedTuple

from app.traffic.forecast import NOTICED, Conflict, Forecast, Precedence, Premises

MAX_TRIED = 4
LOOKS_AHEAD = 1800.0


class Cost(NamedTuple):
    train: str
    loses: float
    """Seconds for which it waits for other trains, over the whole forecast, if this is done."""
    change: float
    """Against the forecast as it stands."""


class Advice(NamedTuple):
    id: str
    """Stands for the trains, the place and the costs, so it changes when any of them does."""
    kind: str
    """`cross` or `overtake`."""
    order: Precedence
    station: str
    """Where the held train waits."""
    until: float
    """When it leaves."""
    costs: tuple[Cost, ...]
    gain: float
    """Seconds saved in all, a passenger train's counting for more. 0 confirms the forecast."""


class Prospect(NamedTuple):
    premises: Premises
    forecast: Forecast
    advice: list[Advice]


def look_ahead(premises: Premises) -> Prospect:
    forecast = Forecast(premises)
    settled = {frozenset(order[:2]) for order in premises.decided}
    advice: list[Advice] = []
    near = (c for c in forecast.conflicts if c.start <= premises.now + LOOKS_AHEAD)
    for conflict in [c for c in near if c.line and c.train and c.other][:MAX_TRIED]:
        pair = frozenset((conflict.train, conflict.other))
        if pair not in settled and (best := _best(premises, forecast, conflict)):
            settled.add(pair)
            advice.append(best)
    return Prospect(premises, forecast, advice)


def _best(premises: Premises, base: Forecast, conflict: Conflict) -> Advice | None:
    kind = "cross" if conflict.kind == "crossing" else "overtake"
    order = Precedence(conflict.train, conflict.other, conflict.line)
    turned = _advice(kind, order, base, Forecast(premises, order))
    if turned and turned.gain >= NOTICED:
        return turned
    kept = Precedence(conflict.other, conflict.train, conflict.line)
    return _advice(kind, kept, base, base) if kind == "cross" else None


def _advice(kind: str, order: Precedence, base: Forecast, tried: Forecast) -> Advice | None:
    named = {thread.journey.number: thread for thread in tried.threads}
    first, held = named[order.first], named[order.held]
    leg = held.journey.leaving_by(order.line)
    too_late = leg is None or held.journey.granted > 2 * leg + 1
    if leg is None or too_late or first.journey.leaving_by(order.line) is None:
        return None
    stop = next(iter(held.stops[leg:]), None)
    if stop is None or stop.departure is None:
        return None
    pairs = list(zip(base.threads, tried.threads, strict=True))
    costs = [
        Cost(after.journey.number, after.lost, after.lost - before.lost)
        for before, after in pairs
        if after in (first, held) or abs(after.lost - before.lost) >= NOTICED
    ]
    costs.sort(key=lambda cost: (cost.train != order.held, cost.train != order.first))
    gain = sum((before.lost - after.lost) * after.journey.weight for before, after in pairs)
    trains = [(t.journey.train, round(t.lost / 60)) for t in (first, held)]
    key = blake2s(repr((order, stop.station, trains, gain > 0)).encode(), digest_size=8)
    return Advice(key.hexdigest(), kind, order, stop.station, stop.departure, tuple(costs), gain)
