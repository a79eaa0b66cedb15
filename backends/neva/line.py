"""A simulated line set's group, as the adapter hears it over a line that may be bad."""

from random import Random
from typing import NamedTuple

from backends.neva.options import ELEMENT, NevaOptions

_ERRORS = {ord("."): b"01", ord("0"): b"1.", ord("1"): b"0."}


class Distortion(NamedTuple):
    shift: float = 0
    """Slices by which a group may be early or late."""
    jitter: float = 0
    """Slices by which each edge may be."""
    drift: float = 0
    """The share by which the line set's clock may be fast or slow."""
    noise: float = 0
    """The share of slices that are heard wrong."""


def render(value: int, options: NevaOptions, distortion: Distortion, random: Random) -> bytes:
    """The samples of a slot, with the group in its middle."""

    def either_way(most: float) -> float:
        return random.uniform(-most, most) if most else 0

    elements = options.start + f"{value:0{options.impulses}b}"[::-1] + options.stop
    step, slot = ELEMENT * (1 + either_way(distortion.drift)), options.slot
    start = (slot - options.group) // 2 + either_way(distortion.shift)
    heard = bytearray()
    for number, tone in enumerate(b"." + elements.encode()):
        edge = round(start + number * step + either_way(distortion.jitter))
        heard += bytes([tone]) * (edge - len(heard))
    heard = heard[:slot].ljust(slot, b".")
    for at in range(slot) if distortion.noise else ():
        if random.random() < distortion.noise:
            heard[at] = random.choice(_ERRORS[heard[at]])
    return bytes(heard)
