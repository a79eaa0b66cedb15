"""A station's supply: feeders first, then the battery until the generator takes the load."""

from app.railway.model import StationModel
from backends.simulator.agenda import Agenda
from backends.simulator.panel import Panel, lit

GENERATOR_START = 5.0
RECHARGE = 30.0


class Power:
    def __init__(self, model: StationModel, agenda: Agenda) -> None:
        self._agenda = agenda
        objects = model.objects.values()
        feeders = [item for item in objects if item.kind == "feeder"]
        self.feeders = [item.id for item in feeders if item.has("available") or item.has("loaded")]
        self._blackout_lamps = [item.id for item in feeders if item.id not in self.feeders]
        self._generators = [item.id for item in objects if item.kind == "generator"]
        self._batteries = [item.id for item in objects if item.kind == "battery"]
        self.dead: set[str] = set()
        self._ordered = self._barred = self._wanted = self._discharging = False

    def command(self, action: str) -> bool:
        if action == "start" and self._barred:
            return False
        if action == "stop" and self._blackout and not self._barred:
            return False
        if action in ("emergency_stop", "reset"):
            self._barred = action == "emergency_stop"
        if action != "reset":
            self._ordered = action == "start"
        return True

    @property
    def _blackout(self) -> bool:
        return bool(self.dead) and self.dead.issuperset(self.feeders)

    def settle(self, panel: Panel) -> None:
        blackout = self._blackout
        wanted = bool(self._generators) and (self._ordered or blackout) and not self._barred
        if wanted and not self._wanted:
            self._agenda.start("generator", GENERATOR_START)
        running = wanted and not self._agenda.running("generator")
        discharging = blackout and not running
        if self._discharging and not discharging:
            self._agenda.start("recharge", RECHARGE)
        self._wanted, self._discharging = wanted, discharging

        live = [feeder for feeder in self.feeders if feeder not in self.dead]
        for feeder in self.feeders:
            panel.show(feeder, lit(available=feeder in live, loaded=feeder in live[:1]))
        for lamp in self._blackout_lamps:
            panel.show(lamp, lit(off=blackout))
        for generator in self._generators:
            panel.show(generator, lit(running=running, loaded=running and blackout))
        charging = self._agenda.running("recharge") and not discharging
        for battery in self._batteries:
            panel.show(battery, lit(healthy=True, discharging=discharging, charging=charging))
