"""A simulated field: gateways, KPs, interlockings and trains.

`Field` is the whole of it, with no I/O and in virtual time. `FieldSimulator` puts it on the wire.
"""

from backends.simulator.far_end import Datagram
from backends.simulator.field import Field
from backends.simulator.record import Move, Movement, Record, Status, TuRecord
from backends.simulator.udp import FieldSimulator

__all__ = [
    "Datagram",
    "Field",
    "FieldSimulator",
    "Move",
    "Movement",
    "Record",
    "Status",
    "TuRecord",
]
