"""What each person did at the desk, counted from the journal."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from enum import StrEnum

from app.control.flights import CommandRecord
from app.control.orders import DispatchOrder
from app.control.protection import Block, Restriction
from app.control.records import Record
from app.control.route_jobs import RouteJob
from app.monitoring.alarms import Alarm
from app.traffic.figures.shifts import Period
from app.traffic.notes import GraphNote
from app.traffic.numbering import Renumbering
from app.traffic.planner import Decision


class Operation(StrEnum):
    ROUTE = "route"
    AUTOMATIC_ROUTE = "automatic_route"
    CANCELLATION = "cancellation"
    COMMAND = "command"
    RESPONSIBLE = "responsible"
    ORDER = "order"
    PROTECTION = "protection"
    GRAPH = "graph"
    ACKNOWLEDGEMENT = "acknowledgement"
    REFUSED = "refused"


_PLAIN: dict[type[Record], Operation] = {
    DispatchOrder: Operation.ORDER,
    Block: Operation.PROTECTION,
    Restriction: Operation.PROTECTION,
    Renumbering: Operation.GRAPH,
    GraphNote: Operation.GRAPH,
    Decision: Operation.GRAPH,
}
KINDS = (CommandRecord.kind, RouteJob.kind, Alarm.kind, *(record.kind for record in _PLAIN))
"""The kinds of journal entry that hold operations."""


def operations(records: Iterable[Record], period: Period) -> dict[str, Counter[Operation]]:
    """By user. The TUs of a route are not counted beside it."""
    counts: dict[str, Counter[Operation]] = defaultdict(Counter)
    for record in records:
        for user, at, operation in _deeds(record):
            if user and period.holds(at):
                counts[user][operation] += 1
    return dict(sorted(counts.items()))


def _deeds(record: Record) -> Iterator[tuple[str, float, Operation]]:
    if isinstance(record, Alarm):
        acknowledged = (stage for stage in record.stages if stage.status == "acknowledged")
        yield from ((stage.user, stage.at, Operation.ACKNOWLEDGEMENT) for stage in acknowledged)
    elif operation := _operation(record):
        yield record.user, record.at, Operation.REFUSED if record.status == "refused" else operation


def _operation(record: Record) -> Operation | None:
    match record:
        case RouteJob(cancellation=True):
            return Operation.CANCELLATION
        case RouteJob():
            by_itself = record.automatic or record.for_train
            return Operation.AUTOMATIC_ROUTE if by_itself else Operation.ROUTE
        case CommandRecord(job=None):
            return Operation.RESPONSIBLE if record.preliminary else Operation.COMMAND
    return _PLAIN.get(type(record))
