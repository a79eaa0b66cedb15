"""The gateway protocol's messages, with a line set's report spelt out."""

from collections.abc import Iterator
from types import MappingProxyType

from app.railway.impulses import set_bits
from app.railway.packets import Field, Part
from app.railway.phrases import Phrase, phrase
from backends.common.decoder import MessageDecoder
from backends.neman.matrix import COLUMNS
from backends.neman.options import NemanOptions
from backends.neman.report import LAYOUT, MARK, REASONS, SETS, Report, read_report
from backends.wire import OVERHEAD, Header
from backends.wire.header import HEADER_SIZE
from backends.wire.layouts import moment


class NemanDecoder(MessageDecoder):
    options_type = NemanOptions
    stand_ins = MappingProxyType({"ports": ["none"]})

    def explain(self, data: bytes, *, fields: bool = True) -> list[Part]:
        return [_spelt_out(part, data) for part in super().explain(data, fields=fields)]


def _spelt_out(part: Part, data: bytes) -> Part:
    if part.kind != "diagnostics" or part.damage or not part.fields:
        return part
    start, check = part.fields[0].offset, part.fields[-1]
    body = start + HEADER_SIZE
    exact = check.offset + check.size - start == OVERHEAD + LAYOUT.size
    report = read_report(Header(0, 0, 0, 0), data[body:]) if exact else None
    if report is None:
        return part
    header = (field for field in part.fields if field.offset < body)
    own = (field._replace(offset=body + field.offset) for field in _fields(report))
    return part._replace(fields=(*header, *own, check))


def _fields(report: Report) -> Iterator[Field]:
    reason = (Phrase(REASONS[report.reason], {}),) if report.reason else ()
    at = report.changed_at
    yield Field(0, 4, phrase("Layout of the status"), MARK.decode())
    yield Field(4, 1, phrase("Active set"), str(report.active), (Phrase(SETS[report.active], {}),))
    yield Field(5, 1, phrase("Cause of change-over"), str(report.reason.value), reason)
    yield Field(6, 2, phrase("Change-overs so far"), str(report.changes))
    yield Field(8, 4, phrase("Time of change-over"), str(at), moment(at))
    for offset, name, (fitted, working, blocks) in zip((12, 18), SETS, report.sets, strict=True):
        failed = (f"{device.label} of {name}" for device in fitted & ~working)
        notes = tuple(phrase("except {module}", module=module) for module in failed)
        places = (divmod(place, len(COLUMNS)) for place in set_bits(blocks))
        named = " ".join(f"{row + 1}{column + 1}" for row, column in places) or "—"
        yield Field(offset, 1, phrase("Fitted: {module}", module=name), f"{fitted.value:05b}")
        title = phrase("Working: {module}", module=name)
        yield Field(offset + 1, 1, title, f"{working.value:05b}", notes)
        yield Field(offset + 2, 4, phrase("Blocks: {module}", module=name), named)
