"""Runs the demo section and scores the tracker's events against what the trains really did."""

from collections import Counter, defaultdict
from dataclasses import dataclass, field
from math import inf
from random import Random

from app.link import MishapKind
from app.traffic.trains import EventKind
from backends.simulator.record import Move
from tests.backends.simulator.bench import START, demo
from tests.control.rig import Rig

WITHIN = 2.0
A_STOP = 30.0
"""A timetabled stop, or so many seconds of standing, must show as an arrival and a departure. A
train that never stands must show as a pass. Circuits cannot tell a briefer halt from slow running,
so it may show as either."""
SETTLING = 120.0
"""Left out at each end of the run: trains are not yet seen to move, or events are not yet out."""
FIRST_EVENT_WITHIN = 600.0

FAULTS = MishapKind.FALSE_OCCUPANCY, MishapKind.FALSE_CLEAR, MishapKind.FLICKER
FAULT_EVERY, FAULT_LASTS = 300, (10, 120)
LOSS_EVERY, LOSS_LASTS = 1800, (2, 15)


@dataclass
class Score:
    matched: int = 0
    missed: list = field(default_factory=list)
    invented: list = field(default_factory=list)
    phantoms: list = field(default_factory=list)
    """Tracked trains that stand for no real one, though they may have had no event."""
    brief_halts: int = 0
    faults: int = 0
    losses: int = 0

    @property
    def share(self):
        return self.matched / (self.matched + len(self.missed) + len(self.invented))


def run(hours, seed, *, faults, timetabled=True):
    """Trains that run at random have no numbers, so only their identity is scored.

    Link losses need the link's real timeouts, so only a run without faults is brisk.
    """
    rig = Rig(demo(), seed=seed, traffic=True, timetabled=timetabled, brisk=not faults)
    score, random = Score(), Random(seed)
    events, passages, trains, born, agenda = [], [], {}, {}, defaultdict(list)
    rig.core.tracker.listen(lambda event, _: events.append(event))
    rig.core.tracker.watch(lambda train, *_: trains.update({train.id: train}))
    rig.core.tracker.watch(lambda train, *_: born.setdefault(train.id, rig.elapsed))
    end = round(hours * 3600)
    drawn = {(s, key) for s, layout in rig.core.monitor.layouts.items() for key in layout.circuits}
    mishaps = [m for m in rig.field.mishaps() if m.kind in FAULTS and (m.place, m.subject) in drawn]
    for start in range(0, end, FAULT_EVERY) if faults else ():
        at, mishap = start + random.randrange(FAULT_EVERY), random.choice(mishaps)
        agenda[at].append((mishap, True))
        agenda[at + random.randint(*FAULT_LASTS)].append((mishap, False))
        score.faults += 1
    for start in range(0, end, LOSS_EVERY) if faults else ():
        at = start + random.randrange(LOSS_EVERY)
        agenda[at].append((None, True))
        agenda[at + random.randint(*LOSS_LASTS)].append((None, False))
        score.losses += 1
    for second in range(end):
        for mishap, active in agenda.pop(second, ()):
            if mishap:
                rig.field.set_mishap(mishap, active)
            else:
                rig.from_field.cut = active
        rig.wait(1)
        while rig.field.record.passages:
            passages.append(rig.field.record.passages.popleft())
    events = [event._replace(at=event.at - START.wall) for event in events]
    real = _compare(events, passages, trains, end, score)
    early = (key for key, at in born.items() if at < end - FIRST_EVENT_WITHIN)
    score.phantoms = [(trains[key].number, born[key]) for key in early if key not in real]
    return score


def _expected(passages):
    """Each true moment, with the kinds that it may show as. None stands for no event."""
    services = demo().timetable.services
    booked = {(s.number, c.station) for s in services for c in s.calls if c.arrival != c.departure}
    stood, after = {}, {}
    for passage in reversed(passages):
        if passage.move is Move.STARTED:
            after[passage.train] = passage
            stood[passage] = passage.stood
        else:
            start = after.pop(passage.train, None)
            stood[passage] = start.stood if start else inf
    for passage in passages:
        started, seconds = passage.move is Move.STARTED, stood[passage]
        stop, run = (EventKind.DEPARTURE, EventKind.PASS) if started else (EventKind.ARRIVAL, None)
        doubtful = 0 < seconds < A_STOP and (passage.number, passage.station) not in booked
        yield passage, {stop, run} if doubtful else {stop if seconds else run}


def _compare(events, passages, trains, end, score):
    """A train's number is its last one, which its whole thread bears. Returns the real ones."""
    by_station, pairs = defaultdict(list), []
    for event in events:
        by_station[event.station].append(event)
    for passage, kinds in _expected(passages):
        near = by_station[passage.station]
        fits = (e for e in near if e.kind in kinds and abs(e.at - passage.at) <= WITHIN)
        event = next((e for e in fits if e.track == passage.track), None)
        if event:
            near.remove(event)
        if SETTLING < passage.at < end - SETTLING and (event or None not in kinds):
            pairs.append((passage, event))
            score.brief_halts += len(kinds) > 1 and passage.move is Move.STARTED
    # One tracked train stands for one real train, and the other way round.
    votes = Counter((passage.train, event.train) for passage, event in pairs if event)
    same = {}
    for (real, tracked), _ in votes.most_common():
        if real not in same and tracked not in same.values():
            same[real] = tracked
    for passage, event in pairs:
        train = trains[event.train] if event else None
        named = train and (not passage.number or train.number == passage.number)
        if named and same.get(passage.train) == event.train:
            score.matched += 1
        else:
            score.missed.append((passage, train and train.number))
    left = (event for near in by_station.values() for event in near)
    margin = SETTLING + WITHIN
    score.invented = [event for event in left if margin < event.at < end - margin]
    return {*same.values(), *(event.train for event in events if event.at <= margin)}
