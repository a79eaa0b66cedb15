"""Each journal's statuses in words. Russian words agree with their noun, so few are shared."""

from typing import NamedTuple

from app.monitoring.node import NodeStatus
from app.railway.phrases import N_
from app.storage.sessions import SignInEvent


class Status(NamedTuple):
    word: str
    tone: str = "plain"


COMMAND = {
    "awaiting_approval": Status(N_("awaiting approval"), "warning"),
    "approved": Status(N_("approved"), "warning"),
    "preparing": Status(N_("preliminary sent"), "warning"),
    "armed": Status(N_("armed"), "warning"),
    "sent": Status(N_("sent"), "busy"),
    "accepted": Status(N_("accepted"), "busy"),
    "done": Status(N_("done"), "good"),
    "failed": Status(N_("failed"), "danger"),
    "unknown": Status(N_("outcome unknown"), "danger"),
    "refused": Status(N_("refused"), "danger"),
    "cancelled": Status(N_("cancelled")),
    "expired": Status(N_("expired"), "danger"),
}
GRAPH = {
    "corrected": Status(N_("corrected time"), "warning"),
    "explained": Status(N_("delay reason")),
}
ROUTE = {
    "queued": Status(N_("in the queue"), "warning"),
    "setting": Status(N_("being set"), "busy"),
    "cancelling": Status(N_("being cancelled"), "busy"),
    "done": Status(N_("carried out"), "good"),
    "failed": Status(N_("not carried out"), "danger"),
    "unknown": COMMAND["unknown"],
    "refused": COMMAND["refused"],
    "cancelled": Status(N_("called off")),
    "on": Status(N_("switched on"), "busy"),
    "off": Status(N_("switched off")),
}
CONTROL = {
    "taken": Status(N_("control taken"), "busy"),
    "took_over": Status(N_("taken by a supervisor"), "warning"),
    "accepted": Status(N_("control accepted"), "busy"),
    "released": Status(N_("control given up")),
    "passed_on": Status(N_("control passed on")),
    "taken_over": Status(N_("control taken away"), "warning"),
    "revoked": Status(N_("rights lost"), "danger"),
    "offered": Status(N_("control offered"), "warning"),
    "asked": Status(N_("control asked for"), "warning"),
    "declined": Status(N_("offer declined")),
    "withdrawn": Status(N_("offer withdrawn")),
    "cancelled": ROUTE["cancelled"],
    "expired": COMMAND["expired"],
}
NUMBER = {
    "entered": Status(N_("number entered")),
    "accepted": Status(N_("offered number accepted")),
    "identified": Status(N_("identified by the timetable")),
    "removed": Status(N_("number removed"), "warning"),
}
PLANNING = {
    "working": Status(N_("ARS on"), "busy"),
    "suspended": Status(N_("ARS stopped"), "warning"),
    "off": ROUTE["off"],
    "agreed": Status(N_("advice agreed"), "busy"),
    "done": ROUTE["done"],
    "failed": ROUTE["failed"],
    "cancelled": ROUTE["cancelled"],
    "expired": COMMAND["expired"],
}
PROTECTION = {
    "placed": Status(N_("put in force"), "warning"),
    "lifted": Status(N_("lifted by hand")),
    "ended": Status(N_("period over")),
}
ALARM = {
    "raised": Status(N_("alarm raised"), "danger"),
    "returned": Status(N_("back to normal")),
    "acknowledged": Status(N_("alarm acknowledged")),
    "shelved": Status(N_("alarm shelved"), "warning"),
    "unshelved": Status(N_("alarm unshelved"), "warning"),
}
SIGN_IN: dict[str, Status] = {
    SignInEvent.SUCCESS: Status(N_("signed in")),
    SignInEvent.FAILURE: Status(N_("sign-in refused"), "danger"),
    SignInEvent.SIGN_OUT: Status(N_("signed out")),
}
NODE: dict[str, Status] = {
    NodeStatus.STARTED: Status(N_("server started")),
    NodeStatus.STARTED_UNCLEAN: Status(N_("started after a crash"), "danger"),
    NodeStatus.STOPPED: Status(N_("server stopped")),
    NodeStatus.PUBLISHED: Status(N_("version published")),
    NodeStatus.LINK_UP: Status(N_("link working"), "good"),
    NodeStatus.LINK_DEGRADED: Status(N_("link degraded"), "warning"),
    NodeStatus.LINK_DOWN: Status(N_("link lost"), "danger"),
    NodeStatus.ARCHIVE_FAILED: Status(N_("archive failed"), "danger"),
    NodeStatus.ARCHIVE_RECOVERED: Status(N_("archive recovered"), "good"),
    NodeStatus.JOURNAL_FAILED: Status(N_("journal failed"), "danger"),
    NodeStatus.JOURNAL_RECOVERED: Status(N_("journal recovered"), "good"),
    NodeStatus.TOOK_OVER: Status(N_("became active"), "good"),
    NodeStatus.STOOD_DOWN: Status(N_("ceased to be active"), "warning"),
    NodeStatus.SWITCHED: Status(N_("switch of servers asked for")),
    NodeStatus.LEASE_LAPSED: Status(N_("lease ran out"), "danger"),
    NodeStatus.LEASE_RENEWED: Status(N_("lease renewed"), "good"),
    NodeStatus.SOLE: Status(N_("declared sole"), "warning"),
    NodeStatus.TRIMMED: Status(N_("cut to the size limit"), "warning"),
}
