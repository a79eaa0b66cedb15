"""What decoding four «Нева» line circuits takes of one core, with every slot in use.

Each circuit has four sub-channels and an adapter of its own, on a pseudo-terminal. The time is
that of the whole process, from the event loop's wake-up to the readings. Another process sends.
"""

import asyncio
import os
import time
import tty
from multiprocessing import get_context
from random import Random

from app.railway.clock import system_clock
from backends.neva import NevaLink
from backends.neva.far_end import JITTER, NOISE
from backends.neva.slices import PERIOD, SIZE
from tests.backends.neva.air import cycle, line_set, options, station

CIRCUITS = 4
CYCLES = 2
TARGET = 0.10
STATIONS = {f"s{n}": line_set(n, n // 3 + 1, n % 3 * 8 + 1, 8) for n in range(12)}


def send(terminals, data, at_a_time):
    began = time.monotonic()
    for first in range(0, len(data) // SIZE, at_a_time):
        time.sleep(max(0, began + first * PERIOD - time.monotonic()))
        for terminal in terminals:
            os.write(terminal, data[first * SIZE : (first + at_a_time) * SIZE])


async def measure(data, at_a_time):
    pairs, readings, links = [os.openpty() for _ in range(CIRCUITS)], [], []
    for _, port in pairs:
        tty.setraw(port)
        own = options(STATIONS, port=os.ttyname(port))
        links.append(
            NevaLink(own, [station(s, 160) for s in STATIONS], readings.append, system_clock)
        )
        await links[-1].start()
    sender = get_context("fork").Process(target=send, args=([a for a, _ in pairs], data, at_a_time))
    sender.start()
    began, spent = time.monotonic(), time.process_time()
    await asyncio.sleep(len(data) // SIZE * PERIOD)
    share = (time.process_time() - spent) / (time.monotonic() - began)
    sender.join()
    for link, pair in zip(links, pairs, strict=True):
        await link.stop()
        for descriptor in pair:
            os.close(descriptor)
    return share, len(readings)


def main():
    link, random = options(STATIONS), Random(1)
    values = {p: random.getrandbits(20) for own in link.stations.values() for p in own.places()}
    line = JITTER._replace(noise=NOISE)
    data = b"".join(cycle(link, values, line, random) for _ in range(CYCLES))
    print(f"{CIRCUITS} «Нева» line circuits, {CIRCUITS * len(values)} groups a cycle")
    for at_a_time in (10, 1):
        share, readings = asyncio.run(measure(data, at_a_time))
        verdict = "met" if share < TARGET and readings else "MISSED"
        print(
            f"  bytes arriving every {at_a_time * PERIOD * 1000:g} ms: {share:.1%} of a core,"
            f" {readings} readings (target under {TARGET:.0%}: {verdict})"
        )
