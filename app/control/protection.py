"""Blocks on points, signals, tracks and lines, and temporary speed restrictions."""

from collections.abc import Iterable
from typing import ClassVar

from app.control.access import Role, User
from app.control.authority import Authority
from app.control.records import Record
from app.control.refusals import Cause, Invalid, Refusal, refuse_if
from app.control.situation import Situation, name_of
from app.railway.clock import Instant
from app.railway.phrases import phrase

TRACK_KINDS = ("section", "approach", "line")
BLOCKABLE_KINDS = ("point", "signal", *TRACK_KINDS)


class Block(Record):
    kind: ClassVar[str] = "block"

    object: str
    note: str


class Restriction(Record):
    kind: ClassVar[str] = "restriction"

    object: str
    limit: int
    """km/h."""
    start: float
    end: float | None
    """None: until it is lifted."""
    note: str = ""


class Protection:
    def __init__(self, situation: Situation, authority: Authority) -> None:
        self._situation = situation
        self._authority = authority
        self._book = situation.book

    def block(self, user: User, block: Block, now: Instant) -> Block:
        self._check_object(block, BLOCKABLE_KINDS)
        self._require_say(user, block)
        if not block.note.strip():
            raise Invalid("note_required", phrase("Say why it is blocked."))
        block.user = user.name
        return self._book.add(block, "placed", now)

    def restrict(self, user: User, restriction: Restriction, now: Instant) -> Restriction:
        self._check_object(restriction, TRACK_KINDS)
        self._require_say(user, restriction)
        if restriction.end is not None and restriction.end <= max(restriction.start, now.wall):
            text = phrase("The period must end after it starts, and in the future.")
            raise Invalid("bad_period", text)
        restriction.user = user.name
        return self._book.add(restriction, "placed", now)

    def lift(self, user: User, record: Block | Restriction, now: Instant) -> None:
        self._require_say(user, record)
        if not record.open:
            raise Refusal("already_over", phrase("It is already over."))
        self._book.close(record, "lifted", now, user=user.name)

    def veto(self, station: str, objects: Iterable[str | None]) -> Cause | None:
        """The first block on any of these. A line is blocked from either of its ends."""
        notes = {block.object: block.note for block in self._book.open(Block, station)}
        far_lines = self._situation.model.far_lines
        for object_id in filter(None, objects):
            note = notes.get(object_id)
            if far := far_lines.get((station, object_id)):
                there = (b.note for b in self._book.open(Block, far[0]) if b.object == far[1])
                note = note or next(there, None)
            if note:
                text = phrase("{name} is blocked: {note}", name=name_of(object_id), note=note)
                return Cause("blocked", text, object_id)
        return None

    def advance(self, station: str, now: Instant) -> None:
        for restriction in self._book.open(Restriction, station):
            if restriction.end is not None and restriction.end <= now.wall:
                self._book.close(restriction, "ended", now)

    def _check_object(self, record: Block | Restriction, kinds: tuple[str, ...]) -> None:
        item = self._situation.station(record.station).objects.get(record.object)
        if item is None or item.kind not in kinds:
            text = phrase("{id} is not an object that this applies to.", id=record.object)
            raise Invalid("unknown_object", text)

    def _require_say(self, user: User, record: Block | Restriction) -> None:
        """The controller protects their own place; a supervisor may anywhere."""
        self._authority.capacity_of(user, record.station)
        if not (Role.SUPERVISOR in user.roles and user.covers(record.station)):
            refuse_if(self._authority.veto(user.name, record.station, [record.object]))
