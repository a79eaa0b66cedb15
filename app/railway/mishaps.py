"""What can be made to go wrong in the simulated field."""

from dataclasses import dataclass
from enum import StrEnum


class MishapKind(StrEnum):
    POINT_LOST = "point_lost"
    POINT_SLOW = "point_slow"
    POINT_MOVES = "point_moves"
    LAMP = "lamp"
    SIGNAL_DROPS = "signal_drops"
    SIGNAL_STICKS = "signal_sticks"
    SIGNAL_IGNORED = "signal_ignored"
    FALSE_OCCUPANCY = "false_occupancy"
    FALSE_CLEAR = "false_clear"
    FLICKER = "flicker"
    FEEDER = "feeder"
    INDICATION = "indication"
    RESERVE_KEY = "reserve_key"
    MODULE = "module"
    BUS = "bus"
    MASTER = "master"
    USO = "uso"
    KP = "kp"
    GATEWAY = "gateway"
    RING = "ring"
    NOISE = "noise"
    STRAY_PICK_UP = "stray_pick_up"
    LINE_NOISE = "line_noise"
    LINE_JITTER = "line_jitter"
    EMERGENCY_STOP = "emergency_stop"
    VALVE = "valve"
    TRAIN_UNIT = "train_unit"


@dataclass(frozen=True, slots=True)
class Mishap:
    """Something that an instructor can make go wrong in the simulated field."""

    kind: MishapKind
    place: str
    """A station's id, or a link's name for a gateway or a train."""
    subject: str = ""
    """An object id, an impulse, a module, a gateway, or the next station or end of a ring."""
