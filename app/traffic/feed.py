"""What other systems are told of a train's event."""

from datetime import date
from typing import Literal

from pydantic import BaseModel

from app.traffic.trains import EventKind


class Notice(BaseModel, frozen=True):
    """An event, whole, as it stood when something about it was new. This is the stored format."""

    change: Literal["new", "renumbered", "corrected"] = "new"
    event: int
    """The same in every notice of one event."""
    train: str
    number: str
    temporary: bool
    day: date | None
    station: str
    kind: EventKind
    at: float
    tracked_at: float
    track: str
    came_by: str
    leaves_by: str
    first_named: bool = False
    """No notice before it gave this event under a real number, and it does."""
    ever_named: bool = False

    def after(self, last: "Notice | None") -> "Notice | None":
        """As it follows the event's last notice. None if it says nothing new."""
        change, was_named = "new", last is not None and last.ever_named
        if last:
            if (last.number, last.temporary, last.day) != (self.number, self.temporary, self.day):
                change = "renumbered"
            elif last.at != self.at:
                change = "corrected"
            else:
                return None
        named = was_named or not self.temporary
        news = {"change": change, "ever_named": named, "first_named": named and not was_named}
        return self.model_copy(update=news)
