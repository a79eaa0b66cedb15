from typing import Annotated

from fastapi import APIRouter
from pydantic import Field

from app.control.protection import Block, Restriction
from app.control.records import Record
from app.live.frames import Json
from app.railway.clock import Instant
from app.web.api.fields import Body, Name, Text, Time, Viewed
from app.web.auth import Acting
from app.web.present import Present, listing

router = APIRouter(tags=["protection"])


class BlockRequest(Body):
    object: Name
    note: Text
    request_id: Name


class RestrictionRequest(Body):
    object: Name
    limit: Annotated[int, Field(ge=1, le=400)]
    start: Time | None = None
    end: Time | None = None
    note: Text = ""
    request_id: Name


@router.get("/stations/{station}/blocks")
async def list_blocks(model: Viewed, act: Acting, present: Present) -> Json:
    return listing(map(present.record, act.desk.book.open(Block, model.id)))


@router.post("/stations/{station}/blocks", status_code=201)
async def place_block(model: Viewed, body: BlockRequest, act: Acting, present: Present) -> Json:
    block = Block(station=model.id, **body.model_dump())
    placed = await act.do_once(
        body.request_id,
        lambda r: isinstance(r, Block) and r.station == model.id and body.asked_for(r),
        lambda now: act.desk.protection.block(act.user, block, now),
    )
    return present.record(placed)


@router.delete("/blocks/{block_id}")
async def lift_block(block_id: str, act: Acting, present: Present) -> Json:
    block = await act.find(Block, block_id)
    await act.do(lambda now: act.desk.protection.lift(act.user, block, now))
    return present.record(block)


@router.get("/stations/{station}/restrictions")
async def list_restrictions(model: Viewed, act: Acting, present: Present) -> Json:
    return listing(map(present.record, act.desk.book.open(Restriction, model.id)))


@router.post("/stations/{station}/restrictions", status_code=201)
async def place_restriction(
    model: Viewed, body: RestrictionRequest, act: Acting, present: Present
) -> Json:
    """`limit` is in km/h. It starts now and lasts until lifted, unless a period is given."""
    start, end = (time.timestamp() if time else None for time in (body.start, body.end))

    def restrict(now: Instant) -> Restriction:
        restriction = Restriction(
            station=model.id,
            start=now.wall if start is None else start,
            end=end,
            **body.model_dump(exclude={"start", "end"}),
        )
        return act.desk.protection.restrict(act.user, restriction, now)

    def same(record: Record) -> bool:
        if not isinstance(record, Restriction) or record.station != model.id:
            return False
        period = record.at if start is None else start, end
        return (record.start, record.end) == period and body.asked_for(record, "start", "end")

    return present.record(await act.do_once(body.request_id, same, restrict))


@router.delete("/restrictions/{restriction_id}")
async def lift_restriction(restriction_id: str, act: Acting, present: Present) -> Json:
    restriction = await act.find(Restriction, restriction_id)
    await act.do(lambda now: act.desk.protection.lift(act.user, restriction, now))
    return present.record(restriction)
