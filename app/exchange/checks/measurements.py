"""A station's measurements.toml, against its tables and its plan."""

from app.exchange.document import Document, Unique
from app.exchange.problems import suggestion
from app.exchange.toml_lines import Place
from app.railway.measurements import FULL_SCALE, Circuit
from app.railway.model import StationModel
from app.railway.phrases import Phrase, phrase
from app.railway.vocabulary import Vocabulary


def check_measurements(model: StationModel, document: Document, vocabulary: Vocabulary) -> None:
    declared, unique = model.station.measurements, Unique(document)
    shown = {row.confirmed_by for row in model.station.tu} | {
        name for item in model.objects.values() for name in item.impulses
    }

    def impulse(name: str, place: Place) -> None:
        unique.claim(("impulse", name), place, phrase("the impulse {name}", name=name))
        if name not in model.table.index:
            near = suggestion(name, model.table.names)
            document.add(place, phrase("{name} is not in the TS table{hint}", name=name, hint=near))
        elif name in shown or vocabulary.indications.readings(name):
            document.add(
                place, phrase("{name} already shows something else; name it differently", name=name)
            )

    document.check_characters()
    channels = [channel.id for channel in declared.channels]
    for entry, channel in enumerate(declared.channels):
        unique.claim(
            ("id", channel.id),
            ("channels", entry, "id"),
            phrase("the channel id {channel}", channel=channel.id),
        )
        for power, name in enumerate(channel.result):
            impulse(name, ("channels", entry, "result", power))
    for entry, circuit in enumerate(declared.circuits):
        place = ("circuits", entry)
        unique.claim(
            ("name", circuit.name), (*place, "name"), phrase("the name {name}", name=circuit.name)
        )
        unique.claim(
            ("command", circuit.command),
            (*place, "command"),
            phrase("the command {name}", name=circuit.command),
        )
        impulse(circuit.connected, (*place, "connected"))
        if circuit.channel not in channels:
            near = suggestion(circuit.channel, channels)
            document.add(
                (*place, "channel"),
                phrase("there is no channel {channel}{hint}", channel=circuit.channel, hint=near),
            )
        if fault := _command_fault(circuit.command, model, vocabulary):
            document.add((*place, "command"), fault)
        _check_tolerances(circuit, place, document)


def _command_fault(name: str, model: StationModel, vocabulary: Vocabulary) -> Phrase | None:
    """A measuring TU needs no control of the station, so it must do nothing else."""
    command, plan = model.commands.get(name), model.station.plan
    if command is None:
        return phrase(
            "{name} is not in the TU table{hint}", name=name, hint=suggestion(name, model.commands)
        )
    if (
        command.responsible
        or command.is_preliminary
        or vocabulary.commands.readings(name)
        or vocabulary.preliminaries.readings(name)
        or any(name in item.commands.values() for item in plan.objects)
        or any(name == route.command for route in plan.routes)
    ):
        return phrase(
            "{name} already does something else; a measurement needs a command of its own",
            name=name,
        )
    return None


def _check_tolerances(circuit: Circuit, place: Place, document: Document) -> None:
    low, high, reach = circuit.min, circuit.max, circuit.value(FULL_SCALE)
    if low is not None and high is not None and low > high:
        document.add(
            (*place, "min"),
            phrase("min {low} is above max {high}", low=f"{low:g}", high=f"{high:g}"),
        )
    for key, limit in (("min", low), ("max", high)):
        if limit is not None and limit >= reach:
            message = phrase(
                "{key} {limit} is out of reach: at this scale the result ends at {reach}",
                key=key,
                limit=f"{limit:g}",
                reach=f"{reach:g}",
            )
            document.add((*place, key), message)
