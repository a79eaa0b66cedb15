"""Made-up filter responses for the oscilloscope: a frame of 16 bits, keyed between two tones."""

from collections.abc import Sequence
from itertools import cycle, islice
from random import Random

from backends.simulator.kp import Kp
from backends.wire.scope import FULL_SCALE, TU_CHANNEL, Response, ScopeFrame, Tone, write_frame

_FRAMES_A_SCAN = 2
_BITS, _SAMPLES_A_BIT, _SAMPLE_RATE = 16, 8, 1000
_SETTLING, _FLOOR, _NOISE = 0.45, 8, 10
_TU_SHOWN_FOR = 5.0


class Scope:
    def __init__(self, kps: Sequence[Kp]) -> None:
        self._kps = kps
        self._turns = cycle([*kps, None])
        # Its own generator, so that watching changes nothing else in the field.
        self._random = Random(0)

    def frames(self, now: float) -> list[bytes]:
        """The channels take turns, so the traffic does not grow with the section."""
        turns = islice(self._turns, _FRAMES_A_SCAN)
        return [write_frame(self._ts(kp) if kp else self._tu(now)) for kp in turns]

    def _ts(self, kp: Kp) -> ScopeFrame:
        slot = kp.address >> 4
        level = 215 - 12 * (slot % 8) if kp.is_heard else _FLOOR
        bits, centre = kp.room.panel.inputs(bright=True).main.value, 1125 + 600 * (slot % 4)
        passive = Response(Tone.PASSIVE, centre + 100, self._respond(~bits, level))
        active = Response(Tone.ACTIVE, centre - 100, self._respond(bits, level))
        return ScopeFrame(kp.address, _SAMPLE_RATE, (passive, active))

    def _tu(self, now: float) -> ScopeFrame:
        """The address of the KP last called, and then the idle tone."""
        at, address = max(
            ((kp.last_tu, kp.address) for kp in self._kps if kp.last_tu), default=(0, 0)
        )
        bits = address if address and now - at < _TU_SHOWN_FOR else ~0
        tone = Response(Tone.TU, 500, self._respond(bits, 200))
        return ScopeFrame(TU_CHANNEL, _SAMPLE_RATE, (tone,))

    def _respond(self, bits: int, level: int) -> bytes:
        samples, value = bytearray(), float(level if bits & 1 else _FLOOR)
        for index, noise in enumerate(self._random.randbytes(_BITS * _SAMPLES_A_BIT)):
            target = level if bits >> index // _SAMPLES_A_BIT & 1 else _FLOOR
            value += (target - value) * _SETTLING
            samples.append(min(int(value) + noise % _NOISE, FULL_SCALE))
        return bytes(samples)
