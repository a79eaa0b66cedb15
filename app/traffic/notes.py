"""What a dispatcher writes on the train graph: a corrected time, or why a train is late."""

from collections.abc import Sequence
from typing import ClassVar

from app.control.records import Record
from app.control.refusals import Invalid
from app.railway.phrases import N_, Phrase, phrase
from app.traffic.trains import EventKind

LARGEST_CORRECTION = 12 * 3600

CAUSES = {
    "late_entry": N_("Received late from the next section"),
    "crossing": N_("Waiting for a crossing or an overtaking"),
    "not_accepted": N_("Not accepted by the station ahead"),
    "possession": N_("Possession or track work"),
    "restriction": N_("Running under a speed restriction"),
    "signalling": N_("Signalling or communications fault"),
    "track": N_("Track fault"),
    "power": N_("Traction power fault"),
    "locomotive": N_("Locomotive or crew"),
    "wagons": N_("Wagon fault"),
    "passengers": N_("Boarding of passengers"),
    "weather": N_("Weather or outside interference"),
    "other": N_("Another cause"),
}


class GraphNote(Record):
    """Its status is `corrected` or `explained`."""

    kind: ClassVar[str] = "graph"

    event: int
    number: str
    event_kind: EventKind
    was: float
    """The event's time as it stood before this note."""
    to: float | None = None
    """The corrected time."""
    delay_cause: str = ""
    """A key of `CAUSES`. Empty in a correction, and where a reason is withdrawn."""
    text: str = ""


def check_correction(to: float, recorded: float, around: Sequence[float], now: float) -> None:
    """`around` are the times of the train's events just before and after."""
    before, after = around
    text: Phrase | None = None
    if to > now:
        text = phrase("That time has not come yet.")
    elif abs(to - recorded) > LARGEST_CORRECTION:
        text = phrase("A correction must lie within 12 hours of the recorded time.")
    elif not before <= to <= after:
        text = phrase("The train would run backwards in time. Correct its other event first.")
    if text:
        raise Invalid("bad_time", text)


def reason_text(cause: str, text: str) -> str:
    """A delay reason as it is kept with its event."""
    return f"{cause}:{text}" if cause else ""


def read_reason(kept: str) -> tuple[str, str]:
    cause, _, text = kept.partition(":")
    return cause, text
