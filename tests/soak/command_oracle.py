"""Judges each TU as it leaves the server, and each outcome as it reaches the journal.

The evidence is the wire, the stored journal, the KPs' own record and what people really did.
"""

from collections import defaultdict
from typing import NamedTuple

from app.control.access import Role
from app.control.authority import Hold
from app.control.protection import Block
from backends.simulator.record import Witness
from tests.soak.truth import require

JOURNALLED = "a TU is journalled before it leaves"
ONCE = "a TU leaves once"
IN_TIME = "a TU leaves within 2 s of being asked for"
HOLDER = "a TU leaves only for the holder"
RIGHT = "a TU leaves only for a user with the right"
HEARD = "no TU leaves for a silent station"
UNBLOCKED = "no TU moves what is blocked"
PAIRED = "an executive TU follows approval and its confirmed preliminary"
FINAL = "an outcome is final"
TRUE = "an outcome is true"
NO_STRANGER = "the field gets no TU but those sent or forged"

_ROLES = {
    "traffic": {Role.DISPATCHER, Role.SUPERVISOR, Role.STATION_OPERATOR},
    "power": {Role.ENERGY},
    "maintenance": {Role.MAINTAINER},
}
_STATION_WIDE = ("cancel", "release", "auxiliary_throw")
_DETECTION = {"пу": "пк", "му": "мк"}


class Departure(NamedTuple):
    at: float
    record: str
    name: str
    tu: tuple
    """Station, code, identifier and time: all that a KP knows it by."""


class CommandOracle(Witness):
    def __init__(self, world):
        self._world = world
        self.asked = {}
        """When each record was entered, or its author last took a step."""
        self.approvers = {}
        self.forged_tus, self.forged_answers = set(), defaultdict(list)
        self.shown = defaultdict(list)
        self._left, self._last, self._copies, self._requests = {}, {}, set(), set()
        self._fates = defaultdict(set)
        self._outcomes = {}

    def note_entry(self, record, now):
        self.asked[record.id] = now.steady

    def tu(self, event, entry, made):
        tu = entry.station, entry.code, entry.id, made
        require(tu in self._fates or tu in self.forged_tus, NO_STRANGER, entry)
        if event == "carried_out" and tu in self.forged_tus:
            self._world.totals["the field carried out", "a forged TU"] += 1
        elif event == "carried_out" and event in self._fates[tu]:
            self._world.totals["the field carried out", "a TU again, its KP having restarted"] += 1
        self._fates[tu].add(event)

    def depart(self, station, tu, gateway, ticket):
        """The link's ticket only says where to look."""
        world, model = self._world, self._world.model.stations[station]
        command = next(c for c in model.commands.values() if c.code == tu.code)
        record_id = (ticket or "").partition(":")[0]
        key = record_id, command.name
        require(ticket and (key, gateway) not in self._copies, ONCE, station, command.name)
        self._copies.add((key, gateway))
        identity = station, tu.code, tu.header.id, tu.header.time
        if key in self._left:
            require(self._left[key].tu == identity, ONCE, key)
            return
        require(record_id in world.journal.entries, JOURNALLED, key)
        record = world.journal.get(record_id)
        announced = {"sent": record.name, "preparing": record.preliminary}.get(record.status)
        require((record.station, announced) == (station, command.name), JOURNALLED, record)
        if record.request_id:
            request = record.user, record.request_id, command.name
            require(request not in self._requests, ONCE, request)
            self._requests.add(request)
        require(world.steady - self.asked[record_id] <= 2, IN_TIME, record)
        require(world.leader.oracle.recent(station), HEARD, record)
        self._check_author(record, model, model.commands[record.name])
        if command.preliminary:
            self._check_pair(record, command)
        self._left[key] = self._last[station] = Departure(world.steady, *key, identity)
        self._fates[identity].add("sent")
        kind = "preliminary" if command.is_preliminary else "executive"
        world.totals["TUs sent", kind if record.preliminary else "plain"] += 1

    def stored(self, record):
        if record.id in self._outcomes:
            outcome = None if record.open else record.status
            require(outcome == self._outcomes[record.id], FINAL, record)
        elif not record.open:
            self._outcomes[record.id] = record.status
            self._world.totals["commands", record.status] += 1
            self._check_outcome(record)

    def was_carried_out(self, record):
        left = self._left.get((record.id, record.name))
        return left and "carried_out" in self._fates[left.tu]

    def _check_author(self, record, model, command):
        world = self._world
        user = world.users[record.user]
        own = user.stations is None or {record.station, model.station.hub} & user.stations
        require(user.active and own and user.roles & _ROLES[command.duty], RIGHT, record)
        if command.duty != "traffic":
            return
        holds = [h for h in world.journal.open_records(Hold) if h.station == record.station]
        holders = {hold.district: hold.user for hold in holds}
        require(len(holders) == len(holds), HOLDER, holds)
        district = next((d.id for d in model.station.districts if command.object in d.objects), "")
        holder = holders.get(district, holders.get(""))
        shared = command.action in _STATION_WIDE and record.user in holders.values()
        require(record.user == holder or shared, HOLDER, record, holders)
        if command.action in ("plus", "minus", "open", "shunt", "call_on") and not record.cancels:
            blocked = {(b.station, b.object) for b in world.journal.open_records(Block)}
            require((record.station, command.object) not in blocked, UNBLOCKED, record)

    def _check_pair(self, record, command):
        world, last = self._world, self._last.get(record.station)
        approver = world.users.get(self.approvers.get(record.id))
        require(approver and approver.name != record.user, PAIRED, record)
        require(approver.active and Role.SUPERVISOR in approver.roles, PAIRED, record)
        require(last and (last.record, last.name) == (record.id, command.preliminary), PAIRED, last)
        require(
            world.steady - last.at <= world.model.project.rules.responsible_window, PAIRED, last
        )
        require(command.confirmed_by in (self.shown[record.station][-1][1] or ()), PAIRED, record)

    def _check_outcome(self, record):
        left = self._left.get((record.id, record.name))
        if record.status in ("refused", "cancelled", "expired"):
            require(not left, TRUE, "it was sent", record)
        elif record.status != "unknown":
            left = left or self._left.get((record.id, record.preliminary))
            require(left, TRUE, "it was never sent", record)
            if not self._is_borne_out(record, left):
                forged = any(at >= left.at for at in self.forged_answers[record.station])
                require(forged, TRUE, record, self._fates[left.tu])
                self._world.totals["false outcomes, by a forged answer", record.status] += 1

    def _is_borne_out(self, record, left):
        fate = self._fates[left.tu]
        if record.status != "done":
            return ("refused" if record.status == "failed" else "received") in fate
        command = self._world.model.stations[record.station].commands[record.name]
        if command.expects is None or command.object is None:
            return "carried_out" in fate
        history = self.shown[record.station]
        since = [on for at, on in history if at >= left.at]
        before = [on for at, on in history if at < left.at][-1:]
        point, _, throw = record.name.rpartition(".")
        if throw in _DETECTION:
            detected = f"{point}.{_DETECTION[throw]}"
            require(any(detected in on for on in before + since if on), TRUE, record)
        # `done` speaks of the indications, which a train or another TU may have brought about.
        return "received" in fate or bool(since)
