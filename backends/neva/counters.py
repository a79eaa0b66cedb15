"""What the link counts, and what each count means to a maintainer."""

from enum import StrEnum

from app.railway.phrases import N_
from backends.common import counters
from backends.common.counters import Count


class NevaCount(StrEnum):
    GROUPS = "groups"
    LOST_SLICES = "lost_slices"
    SILENT = "silent_groups"
    BYTES = "dropped_bytes"
    EXTRA_SLICES = "dropped_slices"
    CYCLES = "dropped_cycles"
    MISPLACED = "dropped_misplaced"
    GARBLED = "dropped_garbled"
    UNCONFIRMED = "dropped_unconfirmed"


MEANINGS: dict[str, str] = {
    **counters.SERIAL_MEANINGS,
    Count.SENT: N_("TU words given to the adapter."),
    Count.UNDELIVERED: counters.MEANINGS[Count.UNDELIVERED],
    NevaCount.GROUPS: N_("Groups read and believed."),
    NevaCount.LOST_SLICES: N_("Slices that did not arrive."),
    NevaCount.SILENT: N_("Slots in which a station's group did not come."),
    NevaCount.BYTES: N_("Bytes that are no part of a slice. If nothing else arrives, check baud."),
    NevaCount.EXTRA_SLICES: N_("Slices that came twice or out of turn."),
    NevaCount.CYCLES: N_("Cycles given up because the place in them was lost. Check cycle_ms."),
    NevaCount.MISPLACED: N_("Groups too long, too short or at a slot's edge. Adjust the line set."),
    NevaCount.GARBLED: N_("Groups with unreadable elements, or a wrong start or stop."),
    NevaCount.UNCONFIRMED: N_("Changed groups that had to wait for a second reading."),
}
