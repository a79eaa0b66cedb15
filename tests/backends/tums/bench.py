"""A ТУМС link and its far end on real sockets or pseudo-terminals, in virtual time."""

from contextlib import contextmanager

from app.link import Mishap, Reading
from app.railway.project import LinkSettings, Station
from app.railway.tables import TsRow, TuRow
from backends.conformance import Places, SimulatedEquipment
from backends.conformance.rig import Rig
from backends.tums import TumsLink, TumsOptions, frames

LARGEST = Station(
    "a",
    "A",
    "link",
    0x0310,
    ts=(*(TsRow(bit, f"Вход{bit}", f"Миг{bit}") for bit in range(295)), TsRow(295, "Готов")),
    tu=(
        *(TuRow(code, f"Выход{code}") for code in range(1, 6)),
        TuRow(6, "Второй", preliminary="Выход5", confirmed_by="Готов"),
    ),
)


class Bench(Rig):
    def mishap(self, kind, place="link", subject="", active=True):
        self.equipment.field.set_mishap(Mishap(kind, place, subject), active)

    def tus(self):
        """Each TU that reached the far end, with its channel. Over UDP only."""
        heard = ((n, frames.decode(data, LARGEST.address)) for n, data in self.heard)
        return [(n, message) for n, message in heard if isinstance(message, frames.Tu)]

    def time_to_show(self, *bits):
        """Turns these inputs over. No reading may show some of them changed and others not."""
        mask, began, mark = sum(1 << bit for bit in bits), self.now, len(self.events)
        before = self.reported(Reading)[-1].inputs.main.value
        for bit in bits:
            self.equipment.set_input(f"Вход{bit}", not before >> bit & 1)

        def is_shown():
            changes = [each.inputs.main.value ^ before for each in self.reported(Reading, mark)]
            assert all(change in (0, mask) for change in changes)
            return mask in changes

        self.until(is_shown, "the change was shown")
        return self.now - began


@contextmanager
def running(folder, *, serial=False):
    places = Places(folder)
    if serial:
        written = {"ports": [places.serial(), places.serial()]}
    else:
        written = {key: [places.udp(), places.udp()] for key in ("listen", "gateways")}
    equipment = SimulatedEquipment(LinkSettings("tums", written), LARGEST)
    bench = Bench(TumsLink, TumsOptions.model_validate(written), LARGEST, equipment, 60)
    try:
        bench.plug()
        bench.run(bench.link.start())
        bench.until(lambda: bench.reported(Reading), "the first picture came")
        yield bench
    finally:
        bench.close()
    assert not bench.errors
