"""Which servers are heard, how old their word is, and which one speaks for each zone. No I/O.

No two machines' clocks are compared. A message is dated twice, and the earlier date counts:

- NATS answers a ping in turn with the messages. One that comes after the answer reached NATS
  after we asked, and its sender made the next only after that. So a pause of the sender, of NATS
  or of this node can only make a message seem older than it is.
- Between several NATS servers there are queues that no ping passes through. So a message is also
  as late as it took longer than its sender's quickest.
"""

from dataclasses import dataclass
from math import inf

from app.live.duty import Part
from app.live.zones.wire import SILENCE, Beat, Message

PROBATION = 0.4
"""Seconds for which a new sender is only timed, so that a queue's backlog passes unseen."""
FALTERING = 2.0
"""The age at which a server gives way to the other of its pair, before the picture is lost."""
PROMPT = 1.0
"""The most that a message may be late, to bring back a picture that has been given up."""
FORGET_AFTER = 60.0
MOST_SOURCES = 1000
_DRIFT = 0.001
"""By how much two steady clocks may differ in rate."""
_RANK = {Part.STANDBY: 0, Part.VIEW: 0, Part.LAPSED: 1}
_COMMANDING = 2


@dataclass(slots=True, eq=False)
class Source:
    """One connection of a zone's server. Times are on our steady clock."""

    zone: str
    last: Message
    first_heard: float
    heard: float
    offset: float
    """From its clock to ours, by its quickest message."""
    asked: float
    """When we sent the last ping that was answered before its last message came."""
    vouched: float = -inf
    """Its newest message was made no earlier."""
    beat: Beat | None = None
    unbroken: bool = False
    """Whether its last message followed one that was believed."""

    @property
    def rank(self) -> int:
        return _RANK.get(self.last.part, _COMMANDING)

    @property
    def leads(self) -> bool:
        return self.rank > 0

    def until(self, left: float) -> float:
        """When to stop believing a thing that its last message gave so many seconds."""
        return min(self.last.made + self.offset + left, self.vouched + SILENCE)


class Sources:
    def __init__(self) -> None:
        self._zones: dict[str, dict[str, Source]] = {}
        self._chosen: dict[str, Source] = {}
        self._believed: set[Source] = set()

    def hear(self, zone: str, message: Message, asked: float, now: float) -> Source | None:
        """Gives the sender, if the message is live and the sender speaks for its zone."""
        source = self._zones.get(zone, {}).get(message.run)
        if source is None:
            if sum(map(len, self._zones.values())) < MOST_SOURCES:
                new = Source(zone, message, now, now, now - message.made, asked)
                self._zones.setdefault(zone, {})[message.run] = new
            return None
        if message.seq <= source.last.seq:
            return None
        source.offset = min(source.offset + (now - source.heard) * _DRIFT, now - message.made)
        made = min(source.asked, message.made + source.offset)
        given_up = now - source.vouched >= SILENCE
        follows = source in self._believed and message.seq == source.last.seq + 1
        source.unbroken = follows and not given_up
        source.last, source.heard, source.asked = message, now, asked
        self._believed.discard(source)
        if now - made >= SILENCE or now - source.first_heard < PROBATION:
            return None
        if given_up and now - (message.made + source.offset) > PROMPT:
            return None
        self._believed.add(source)
        source.vouched, source.beat = made, message.beat or source.beat
        self._choose(source, now)
        return source if self._chosen[zone] is source else None

    def speaker(self, zone: str, now: float) -> Source | None:
        """A server without a zone runs them all."""
        chosen = (self._chosen.get(name) for name in (zone, ""))
        return next((s for s in chosen if s and now - s.vouched < SILENCE), None)

    def live(self, now: float) -> list[Source]:
        sources = (source for runs in self._zones.values() for source in runs.values())
        return [source for source in sources if now - source.vouched < SILENCE]

    def forget(self, now: float) -> None:
        """Also lets a sender be timed anew whose steady clock has stood still."""
        for zone, runs in list(self._zones.items()):
            for run, source in list(runs.items()):
                if now - max(source.vouched, source.first_heard) > FORGET_AFTER:
                    del runs[run]
                    self._believed.discard(source)
            if not runs:
                del self._zones[zone]
                self._chosen.pop(zone, None)

    def _choose(self, source: Source, now: float) -> None:
        """The two of a pair hear the field moments apart, so we stay with one while we can."""
        present = self._chosen.get(source.zone)
        if present is not None and now - source.vouched >= FALTERING:
            return
        if present is None or now - present.vouched >= FALTERING or source.rank > present.rank:
            self._chosen[source.zone] = source
