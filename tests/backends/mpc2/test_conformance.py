from dataclasses import replace

from app.link import Reaction
from backends.conformance import Conformance
from tests.backends.mpc2.receipts import RECEIPTS


class TestMpc2(Conformance):
    backend = "mpc2"
    station = replace(Conformance.station, ts=Conformance.station.ts + RECEIPTS)

    def options(self, places):
        return {"ports": [places.serial(), places.serial()]}

    def test_four_commands_at_once_each_get_their_receipt(self, rig):
        orders = [rig.order(code, within=2) for code in (1, 99, 2, 3)]
        rig.wait(3)
        answers = [(each.ticket, each.status) for each in rig.reported(Reaction)]
        assert answers == [(order.ticket, -3 if order.code == 99 else 1) for order in orders]
