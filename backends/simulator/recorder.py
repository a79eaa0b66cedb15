"""The field's record as it happens, in plain values, for a file."""

from collections.abc import Callable, Mapping

from app.railway.impulses import Impulses, Inputs
from app.railway.model import StationModel
from backends.simulator.record import TuRecord, Witness


class Recorder(Witness):
    """It holds what it sees until `tell`, so that each entry has the time of the real datagram."""

    def __init__(self, write: Callable[[Mapping[str, object]], None]) -> None:
        self._write = write
        self._tus: list[tuple[str, TuRecord, int]] = []
        self._arrays: list[tuple[StationModel, Inputs]] = []
        self._told: dict[str, tuple[Inputs, Impulses]] = {}

    def tu(self, event: str, entry: TuRecord, made: int) -> None:
        self._tus.append((event, entry, made))

    def arrays(self, station: StationModel, inputs: Inputs) -> None:
        self._arrays.append((station, inputs))

    def forget_unsent(self) -> None:
        self._arrays.clear()

    def tell(self, wall: float, source: str | None) -> None:
        """`source` is the host whose datagram has just been dealt with, if any."""
        for event, tu, made in self._tus:
            known = {"station": tu.station, "id": tu.id, "made": made, "code": tu.code}
            settled = event in ("carried_out", "refused")
            more = {"status": int(tu.status)} if settled else {"source": source}
            self._write({"event": event, "at": wall, **known, "name": tu.name, **more})
        for station, inputs in self._arrays:
            before, shown = self._told.get(station.id, (Inputs(), Impulses()))
            impulses = station.table.advance(shown, before, inputs)
            self._told[station.id] = inputs, impulses
            if impulses != shown:
                on = station.table.named(impulses.on)
                self._write({"event": "state", "at": wall, "station": station.id, "on": on})
        self._tus.clear()
        self._arrays.clear()
