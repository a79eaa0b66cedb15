"""What a run has gained since it was last saved. Writing one twice does no harm."""

from typing import NamedTuple

from pydantic import ConfigDict, TypeAdapter
from sqlalchemy import (
    Connection,
    Integer,
    LargeBinary,
    Table,
    bindparam,
    cast,
    delete,
    func,
    insert,
    literal_column,
    select,
    update,
)

from app.storage.bulk import Bulk
from app.storage.schema import archive_blocks, archive_runs, archive_tail


class Piece(NamedTuple):
    """A block's bytes from `offset` on. A finished block comes whole, and has an `end_ms`."""

    station: str
    start_ms: int
    number: int
    version: int
    end_ms: int | None
    offset: int
    data: bytes


class Instalment(NamedTuple):
    key: str
    zone: str
    start_ms: int
    end_ms: int
    pieces: list[Piece]
    overlaps: bool = False
    """Whether the run before, which is another server's, may reach beyond this one's start."""


FORM = TypeAdapter(Instalment, config=ConfigDict(ser_json_bytes="base64", val_json_bytes="base64"))

_KEY = ("run_id", "station", "start_ms", "number")
_SAME = {
    table: [table.c[name] == bindparam(f"its_{name}") for name in _KEY]
    for table in (archive_tail, archive_blocks)
}
_DELETE = {table: delete(table).where(*same) for table, same in _SAME.items()}
_KEPT = func.substr(archive_tail.c.data, literal_column("1"), bindparam("offset", type_=Integer))
_GROWN = cast(_KEPT.op("||")(bindparam("more", type_=LargeBinary)), LargeBinary)
_APPEND = Bulk(
    update(archive_tail).where(*_SAME[archive_tail]).values(data=_GROWN),
    *(f"its_{name}" for name in _KEY),
    "offset",
    "more",
)


def write(connection: Connection, instalment: Instalment, superseded: float | None = None) -> None:
    runs = archive_runs.c
    run_id = connection.scalar(select(runs.id).where(runs.key == instalment.key))
    if run_id is None:
        if instalment.overlaps and superseded is None:
            _cut_back(connection, instalment)
        new = {"key": instalment.key, "zone": instalment.zone, "start_ms": instalment.start_ms}
        run_id = connection.scalar(insert(archive_runs).values(new).returning(runs.id))
    assert run_id is not None
    extend = update(archive_runs).where(runs.id == run_id)
    if superseded is None:
        connection.execute(extend.values(end_ms=instalment.end_ms))
    elif (successor := _successor(connection, instalment)) and successor[1] > instalment.start_ms:
        # It only fills the gap before that run. With no end at all, readers pass over it.
        end_ms = min(instalment.end_ms, successor[1] - 1)
        connection.execute(extend.values(end_ms=end_ms, precedes=successor[0]))
    whole = [piece for piece in instalment.pieces if not piece.offset]
    sealed = [piece for piece in whole if piece.end_ms is not None]
    _replace(connection, archive_tail, run_id, whole, [p for p in whole if p.end_ms is None])
    _replace(connection, archive_blocks, run_id, sealed, sealed)
    grown = (piece for piece in instalment.pieces if piece.offset)
    rows = ((run_id, p.station, p.start_ms, p.number, p.offset, p.data) for p in grown)
    _APPEND.run(connection, rows)


def _cut_back(connection: Connection, instalment: Instalment) -> None:
    runs, start_ms = archive_runs.c, instalment.start_ms
    ours = runs.zone == instalment.zone
    last = connection.scalar(select(func.max(runs.id)).where(ours, runs.start_ms < start_ms))
    cut = update(archive_runs).where(runs.id == last, runs.end_ms >= start_ms)
    connection.execute(cut.values(end_ms=start_ms - 1))
    # Any that began since then were cut short by the outage, and this one has all that they have.
    within = runs.start_ms >= start_ms, runs.end_ms <= instalment.end_ms
    connection.execute(update(archive_runs).where(ours, *within).values(end_ms=None))


def _successor(connection: Connection, instalment: Instalment) -> tuple[int, int] | None:
    """The id and start of the run with which the lease's next holder began."""
    runs = archive_runs.c
    following = select(runs.id, runs.start_ms).where(
        runs.zone == instalment.zone, runs.key != instalment.key, runs.end_ms >= instalment.start_ms
    )
    row = connection.execute(following.order_by(runs.start_ms).limit(1)).first()
    return (row.id, row.start_ms) if row else None


def _replace(
    connection: Connection, table: Table, run_id: int, old: list[Piece], new: list[Piece]
) -> None:
    if old:
        connection.execute(_DELETE[table], [_key(run_id, piece) for piece in old])
    if new:
        rows = [{"run_id": run_id, **piece._asdict()} for piece in new]
        connection.execute(insert(table), [{c.name: row[c.name] for c in table.c} for row in rows])


def _key(run_id: int, piece: Piece) -> dict[str, object]:
    values = run_id, piece.station, piece.start_ms, piece.number
    return {f"its_{name}": value for name, value in zip(_KEY, values, strict=True)}
