from typing import Literal

from fastapi import APIRouter

from app.control.flights import CommandRecord, Status
from app.control.records import Record
from app.live.frames import Json
from app.railway.measurements import MEASURE
from app.web.api.fields import Body, Name, Text, Viewed
from app.web.auth import Acting
from app.web.present import Present, listing
from app.web.problems import RefusedRecord

router = APIRouter(tags=["commands"])


class CommandRequest(Body):
    name: Name
    request_id: Name
    reason: Text | None = None
    """Required for a responsible command."""
    opens_for: Name | None = None
    """The plain command meant to follow a responsible one: shown and journalled, not sent."""


@router.get("/stations/{station}/commands")
async def command_table(model: Viewed, present: Present) -> Json:
    """What can be asked for. Preliminaries and measuring TUs never go alone, and are left out."""
    return listing(
        {
            "name": command.name,
            "title": command.title(present.language),
            "object": command.object,
            "action": command.action,
            "duty": command.duty,
            "responsible": command.responsible,
        }
        for command in model.commands.values()
        if not command.is_preliminary and command.meaning is not MEASURE
    )


@router.post("/stations/{station}/commands", status_code=202)
async def send_command(model: Viewed, body: CommandRequest, act: Acting, present: Present) -> Json:
    """The same `request_id` again gives the same answer and sends nothing."""

    def same(record: Record) -> bool:
        wanted = model.id, body.name
        return isinstance(record, CommandRecord) and (record.station, record.name) == wanted

    record = await act.do_once(
        body.request_id,
        same,
        lambda now: act.desk.command(
            act.user,
            model.id,
            body.name,
            body.request_id,
            body.reason or "",
            now,
            opens_for=body.opens_for,
        ),
    )
    if record.status == Status.REFUSED:
        raise RefusedRecord(record)
    return present.record(record)


@router.get("/commands/{command_id}")
async def show_command(command_id: str, act: Acting, present: Present) -> Json:
    return present.record(await act.find(CommandRecord, command_id))


@router.post("/commands/{command_id}/{step}")
async def responsible_step(
    command_id: str,
    step: Literal["approve", "prepare", "execute", "cancel"],
    act: Acting,
    present: Present,
) -> Json:
    """Each step is possible once: sent again, it is refused and sends nothing."""
    record, responsible = await act.find(CommandRecord, command_id), act.desk.responsible
    steps = {
        "approve": responsible.approve,
        "prepare": responsible.prepare,
        "execute": responsible.execute,
        "cancel": responsible.cancel,
    }
    await act.do(lambda now: steps[step](act.user, record, now))
    if record.status == Status.REFUSED:
        raise RefusedRecord(record)
    return present.record(record)
