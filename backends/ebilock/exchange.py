"""The record of every packet: a gzipped text file for each hour, written beside the event loop."""

import asyncio
import gzip
import logging
from collections.abc import Sequence
from contextlib import suppress
from datetime import UTC, datetime
from itertools import groupby
from pathlib import Path

from app.railway.packets import Packet
from backends.common.counters import Counters
from backends.ebilock.options import EbilockOptions

log = logging.getLogger(__name__)

UNRECORDED, TRIMMED = "exchange_unrecorded", "exchange_trimmed"
MEANINGS = {
    UNRECORDED: "Packets missing from the record of the exchange: its disk was slow or failed.",
    TRIMMED: "Hours of the exchange deleted early, to stay within exchange_megabytes.",
}
MAX_WAITING = 4 << 20
"""Bytes."""
_WRITE_EVERY = 2.0
_PACKET_OVERHEAD = 200
_HOUR = "????-??-??T??"


class ExchangeLog:
    def __init__(self, options: EbilockOptions, counters: Counters) -> None:
        self.failing = False
        self._folder = Path(options.exchange_folder)
        # The port tells apart links that share a folder.
        self._prefix = f"ebilock-{options.listen[0].port}-"
        # Counted, not dated: neither a wrong clock nor a long stop can empty the record.
        self._hours = options.exchange_days * 24 + 1
        self._room = options.exchange_megabytes * 1_000_000
        self._counters = counters
        self._waiting: list[Packet] = []
        self._size = 0
        self._stopping = asyncio.Event()
        self._task: asyncio.Task[None] | None = None

    def start(self) -> None:
        self._stopping.clear()
        self._task = asyncio.create_task(self._run())

    async def stop(self) -> None:
        self._stopping.set()
        if self._task:
            await self._task

    def add(self, packet: Packet) -> None:
        if self._size >= MAX_WAITING:
            self._counters[UNRECORDED] += 1
        else:
            self._waiting.append(packet)
            self._size += len(packet.data) + _PACKET_OVERHEAD

    async def _run(self) -> None:
        while self._waiting or not self._stopping.is_set():
            with suppress(TimeoutError):
                await asyncio.wait_for(self._stopping.wait(), _WRITE_EVERY)
            packets, self._waiting, self._size = self._waiting, [], 0
            if packets:
                await self._store(packets)

    async def _store(self, packets: Sequence[Packet]) -> None:
        try:
            trimmed = await asyncio.to_thread(self._write, packets)
        except OSError as error:
            if not self.failing:
                log.error("The exchange cannot be kept in %s: %s.", self._folder, error.strerror)
            self._counters[UNRECORDED] += len(packets)
            self.failing = True
        else:
            self._counters[TRIMMED] += trimmed
            self.failing = False

    def _write(self, packets: Sequence[Packet]) -> int:
        self._folder.mkdir(parents=True, exist_ok=True)
        for hour, lines in groupby(map(_line, packets), lambda line: line[: len(_HOUR)]):
            # Each batch is a whole gzip member, so the file can be read while it grows.
            with (self._folder / f"{self._prefix}{hour}.log.gz").open("ab") as file:
                file.write(gzip.compress("".join(lines).encode()))
        return self._purge()

    def _purge(self) -> int:
        """Gives the number of hours that had to go before their time."""
        files = sorted(self._folder.glob(f"{self._prefix}{_HOUR}.log.gz"), reverse=True)
        size = trimmed = 0
        for age, file in enumerate(files):
            size += file.stat().st_size
            if age >= self._hours or size > self._room:
                file.unlink()
                trimmed += age < self._hours
        return trimmed


def _line(packet: Packet) -> str:
    at = datetime.fromtimestamp(packet.at or 0, UTC).isoformat(timespec="milliseconds")
    way = "out" if packet.outgoing else "in"
    return "\t".join((at, way, packet.stream, packet.data.hex(), ",".join(packet.dropped))) + "\n"
