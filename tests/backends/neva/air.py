"""Cycles of slices made to order, and a receiver to hear them."""

from random import Random

from app.railway.project import Station
from app.railway.tables import TsRow
from backends.common.counters import Counters
from backends.neva import NevaOptions, slices
from backends.neva.line import Distortion, render
from backends.neva.receiver import Receiver

CYCLE = 5.376
PERFECT = Distortion()


def line_set(number, sub_channel, slot, count=1):
    return {
        "number": number,
        "groups": [{"sub_channel": sub_channel, "slot": slot, "count": count}],
    }


def options(stations=None, **rest):
    stations = {"a": line_set(1, 1, 3, 2)} if stations is None else stations
    return NevaOptions.model_validate({"port": "adapter", "stations": stations, **rest})


def station(name, inputs):
    return Station(name, name, "main", 1, ts=tuple(TsRow(n, f"И{n}") for n in range(inputs)))


def cycle(link, values, distortion=PERFECT, random=None):
    """`values` are by sub-channel and slot. Other slots are silent."""
    random, heard = random or Random(0), {}
    for (sub_channel, slot), value in values.items():
        own = heard.setdefault(sub_channel, bytearray(b"." * link.cycle))
        start = link.lead + (slot - 1) * link.slot
        own[start : start + link.slot] = render(value, link, distortion, random)
    return slices.encode(0, link.cycle, heard)


class Post:
    def __init__(self, link):
        stations = [station(k, len(s.places()) * link.impulses) for k, s in link.stations.items()]
        self.counters = Counters()
        self.receiver = Receiver(link, stations, self.counters)
        self.now = 0.0

    def hear(self, data):
        readings, step = [], 32 * slices.SIZE
        for at in range(0, len(data), step):
            piece = data[at : at + step]
            self.now += len(piece) / slices.SIZE * slices.PERIOD
            readings += self.receiver.receive(piece, self.now)
        return readings

    def values(self, data):
        return [reading.inputs.main.value for reading in self.hear(data)]
