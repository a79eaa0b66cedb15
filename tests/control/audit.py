"""The five invariants, checked as each TU enters the simulator's own record of the wire.

The evidence is that record, the stored journal and what the link delivered: none of it is
a verdict of app.control's.
"""

from collections import Counter

from app.control.authority import Hold
from app.control.flights import CommandRecord
from tests.control.shift import SUPERVISOR, Shift

ONE_CONTROLLER = "one controller"
PREPARED = "an approved and confirmed preliminary inside its window"
NOTHING_BETWEEN = "no TU between the two"
NOT_STALE = "nothing to a stale station"
JOURNALLED = "every TU is in the journal"


class AuditedShift(Shift):
    """Commands must not be delayed on their way, so that each arrives as it is sent."""

    def __init__(self, *stations, **more):
        self.seen = Counter()
        self._audited = []
        self._claimed = set()
        super().__init__(*stations, **more)

    def holders(self):
        """By district."""
        holds = self.journal.open_records(Hold)
        holders = {hold.district: hold.user for hold in holds}
        assert len(holders) == len(holds), ONE_CONTROLLER
        return holders

    def _deliver(self):
        super()._deliver()
        for tu in list(self.field.record.received)[len(self._audited) :]:
            self._audited.append(tu)
            self._audit(tu)

    def _audit(self, tu):
        model = self.model.stations[tu.station]
        command, record = model.commands[tu.name], self._entry_for(tu)
        silence = self.elapsed - self.heard.get(tu.station, float("-inf"))
        assert silence < self._options.stale_after, NOT_STALE
        if command.duty == "traffic":
            holders = self.holders()
            own = holders.get(model.district_of(command.object), holders.get(""))
            shared = record.name in ("ОТг", "ГРИ", "Н.СА", "Ч.СА")
            assert record.user in (holders.values() if shared else [own]), ONE_CONTROLLER
        if command.preliminary:
            self._audit_executive(tu, command, record)
        self.seen["executive" if command.preliminary else "other"] += 1

    def _entry_for(self, tu):
        """Each stage in the journal accounts for one TU only, so a repeat finds none."""
        for record in reversed(self.journal.open_records(CommandRecord)):
            announced = {"sent": record.name, "preparing": record.preliminary}.get(record.status)
            if announced == tu.name and (record.id, tu.name) not in self._claimed:
                self._claimed.add((record.id, tu.name))
                return record
        raise AssertionError(JOURNALLED)

    def _audit_executive(self, tu, command, record):
        taken = [t for t in self.field.record.carried_out if t.name == command.preliminary]
        window = self.model.project.rules.responsible_window
        approvers = [stage.user for stage in record.stages if stage.status == "approved"]
        assert approvers == [SUPERVISOR.name] != [record.user], PREPARED
        assert (record.id, command.preliminary) in self._claimed, PREPARED
        assert taken and tu.at - taken[-1].at < window, PREPARED
        assert command.confirmed_by in self.core.stations[tu.station].picture.on, PREPARED
        assert self._audited[-2].name == command.preliminary, NOTHING_BETWEEN
