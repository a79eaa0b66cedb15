from fastapi import APIRouter

from app.control.orders import DispatchOrder
from app.live.frames import Json
from app.web.api.fields import Body, Name, Text
from app.web.auth import Acting
from app.web.present import Present

router = APIRouter(tags=["orders"])


class OrderRequest(Body):
    text: Text
    addressee: Name
    request_id: Name
    station: Text = ""
    template: Text = ""
    corrects: int | None = None
    """The number of the order that this one replaces."""


class Acceptance(Body):
    by: Text = ""
    """Who accepted it, when a dispatcher enters that for them."""


@router.post("/orders", status_code=201)
async def issue_order(body: OrderRequest, act: Acting, present: Present) -> Json:
    """Orders are read at /journal/order. None can be changed or deleted."""
    order = await act.do_once(
        body.request_id,
        lambda record: isinstance(record, DispatchOrder) and body.asked_for(record),
        lambda now: act.desk.orders.issue(act.user, DispatchOrder(**body.model_dump()), now),
    )
    return present.record(order)


@router.post("/orders/{order_id}/accept")
async def accept_order(
    order_id: str, act: Acting, present: Present, body: Acceptance | None = None
) -> Json:
    order, by = await act.find(DispatchOrder, order_id), body.by if body else ""
    await act.do(lambda now: act.desk.orders.accept(act.user, order, by, now))
    return present.record(order)
