"""Lamps that stand alone: at rest, switched by command, or lit for a while."""

from app.railway.model import StationModel
from backends.simulator.agenda import Agenda
from backends.simulator.panel import Panel, lit

_EITHER_OR = (("lamp:ДНд", "lamp:ДНн"), ("lamp:ДНа", "lamp:ДНр"))
"""Of each pair one is lit, and at rest it is the first."""


class Lamps:
    def __init__(self, model: StationModel, agenda: Agenda) -> None:
        self._agenda = agenda
        lamps = [item for item in model.objects.values() if item.kind == "lamp"]
        self._ids = [item.id for item in lamps]
        self._on = {first for first, _ in _EITHER_OR}
        for item in lamps:
            meaning = item.bindings[0].meaning
            healthy = meaning and meaning.tone == "good" and meaning.group != "routes"
            if healthy and not model.command_for(item.id, "on"):
                self._on.add(item.id)

    def switch(self, lamp: str, on: bool) -> None:
        for pair in _EITHER_OR:
            if lamp in pair:
                self._on.difference_update(pair)
        (self._on.add if on else self._on.discard)(lamp)

    def settle(self, panel: Panel) -> None:
        """A lamp is also lit while a timer runs that has its id for a key."""
        for lamp in self._ids:
            panel.show(lamp, lit(on=lamp in self._on or self._agenda.running(lamp)))
