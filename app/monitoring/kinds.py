"""The kinds of alarm, and how urgent each is."""

from enum import StrEnum


class Priority(StrEnum):
    HIGH = "high"
    MEDIUM = "medium"
    LOW = "low"


class AlarmKind(StrEnum):
    LINK_LOST = "link_lost"
    RESERVE_LOST = "reserve_lost"
    MODULE_FAILED = "module_failed"
    CLOCK_SKEW = "clock_skew"
    RING_BROKEN = "ring_broken"
    TABLE_MISMATCH = "table_mismatch"
    POINT_LOST = "point_lost"
    POINT_CONFLICT = "point_conflict"
    LAMP_FAILED = "lamp_failed"
    TRAILED = "trailed"
    FUSE = "fuse"
    POWER = "power"
    EARTH = "earth"
    CROSSING = "crossing"
    DERAILMENT = "derailment"
    SIGNAL_DROPPED = "signal_dropped"
    SIGNAL_STUCK = "signal_stuck"
    FALSE_CLEAR = "false_clear"
    FALSE_OCCUPANCY = "false_occupancy"
    PASSED_AT_DANGER = "passed_at_danger"
    UNCOMMANDED = "uncommanded"
    POINT_SLOW = "point_slow"
    FLICKER = "flicker"
    OUT_OF_TOLERANCE = "out_of_tolerance"
    STORAGE = "storage"
    COMMANDS_LOCKED = "commands_locked"
    TRAIN_EMERGENCY = "train_emergency"

    @property
    def priority(self) -> Priority:
        if self in _HIGH:
            return Priority.HIGH
        return Priority.LOW if self in _LOW else Priority.MEDIUM


_HIGH = {
    AlarmKind.LINK_LOST,
    AlarmKind.POINT_LOST,
    AlarmKind.POINT_CONFLICT,
    AlarmKind.TRAILED,
    AlarmKind.CROSSING,
    AlarmKind.DERAILMENT,
    AlarmKind.SIGNAL_STUCK,
    AlarmKind.FALSE_CLEAR,
    AlarmKind.PASSED_AT_DANGER,
    AlarmKind.UNCOMMANDED,
    AlarmKind.STORAGE,
    AlarmKind.COMMANDS_LOCKED,
    AlarmKind.TRAIN_EMERGENCY,
}
_LOW = {AlarmKind.CLOCK_SKEW, AlarmKind.POINT_SLOW, AlarmKind.FLICKER, AlarmKind.OUT_OF_TOLERANCE}

LINK_KINDS = frozenset(
    {
        AlarmKind.LINK_LOST,
        AlarmKind.RESERVE_LOST,
        AlarmKind.MODULE_FAILED,
        AlarmKind.CLOCK_SKEW,
        AlarmKind.RING_BROKEN,
        AlarmKind.TABLE_MISMATCH,
    }
)
