"""One serial port, which may be missing, vanish and come back.

It is a bare port for the reasons that the UDP socket is: a transport would queue a command behind
a line that has stalled, and cannot tell how long bytes have lain waiting.
"""

import asyncio
import errno
import logging
import os
from collections.abc import Callable, Iterator
from contextlib import suppress
from typing import Self

from serial import PARITY_EVEN, PARITY_NONE, PARITY_ODD, Serial

from app.link import LinkError
from app.railway.clock import Clock, Instant
from backends.common.counters import Count, Counters, SerialCount
from backends.common.framer import Framing
from backends.common.ways import SerialWay

log = logging.getLogger(__name__)

_POSIX = os.name == "posix"
_PARITIES = {"none": PARITY_NONE, "even": PARITY_EVEN, "odd": PARITY_ODD}
_IN_USE = (errno.EAGAIN, errno.EBUSY)
_READS_AT_A_TIME = 16
# Seconds.
_REOPEN_EVERY = 0.5
_STALL = 0.25


class SerialPort:
    peers = None, None

    def __init__(self, way: SerialWay, framing: Framing, counters: Counters, clock: Clock) -> None:
        self.problem = ""
        """Why it is not open."""
        self._way = way
        self._framing = framing
        self._counters = counters
        self._clock = clock
        self._serial: Serial | None = None
        self._opening: asyncio.Future[Serial] | None = None
        self._readable: Callable[[], object] | None = None
        self._closed = False
        self._last_empty = self._busy_until = self._tried = clock().steady

    @classmethod
    async def open(cls, way: SerialWay, framing: Framing, counters: Counters, clock: Clock) -> Self:
        """A port that is missing is no error: `read` tries it again. One that is taken is."""
        port = cls(way, framing, counters, clock)
        opening = port._begin_opening()
        await asyncio.wait([opening])
        if getattr(opening.exception(), "errno", None) in _IN_USE:
            raise LinkError(f"Cannot open the serial port {way.path}: it is already in use.")
        return port

    @property
    def is_open(self) -> bool:
        return self._serial is not None

    @property
    def is_free(self) -> bool:
        """Whether a packet would go on the line at once."""
        if self._serial is None or self._clock().steady < self._busy_until:
            return False
        try:
            return not self._serial.out_waiting
        except OSError:
            return False

    def watch(self, readable: Callable[[], object]) -> bool:
        if _POSIX:
            self._readable = readable
            self._watch()
        return _POSIX

    def close(self) -> None:
        self._closed = True
        self._shut()

    def send(self, packet: bytes) -> bool:
        if self._serial is None or not self.is_free:
            return False
        try:
            # On a full buffer, pyserial's own write spins for ever.
            sent = os.write(self._serial.fileno(), packet) if _POSIX else self._serial.write(packet)
        except BlockingIOError:
            sent = 0
        except OSError as error:
            self._lose(error)
            return False
        if sent != len(packet):
            self._discard_output()
            return False
        self._busy_until = self._clock().steady + len(packet) * self._way.byte_time
        return True

    def read(
        self, max_wait: float, seen: Callable[[bytes, Instant, None], None] | None = None
    ) -> Iterator[tuple[bytes, Instant]]:
        """Packets, less any bytes that may have lain here over `max_wait` seconds."""
        self._tend()
        for _ in range(_READS_AT_A_TIME):
            # The process may be stopped at any line, so each side of the read has its own time.
            before, data, now = self._clock(), self._take(), self._clock()
            if data and now.steady - self._last_empty > max_wait:
                self._counters[Count.BACKLOG] += 1
                if seen:
                    seen(data, now, None)
                continue
            for packet in self._framing(data, now.steady):
                self._counters[Count.RECEIVED] += 1
                yield packet, now
                if seen:
                    seen(packet, now, None)
            if not data:
                self._last_empty = before.steady
                return

    def _take(self) -> bytes:
        if self._serial is None:
            return b""
        try:
            # This is the call that fails once the device has gone.
            waiting = self._serial.in_waiting
            # pyserial's own read cannot use a descriptor above 1023.
            return os.read(self._serial.fileno(), 4096) if _POSIX else self._serial.read(waiting)
        except BlockingIOError:
            return b""
        except OSError as error:
            self._lose(error)
            return b""

    def _tend(self) -> None:
        now = self._clock().steady
        if self._serial is None:
            if not self._closed and not self._opening and now - self._tried >= _REOPEN_EVERY:
                self._begin_opening()
        elif now > self._busy_until + _STALL:
            with suppress(OSError):  # The read that follows will see to it.
                if self._serial.out_waiting:
                    self._discard_output()

    def _discard_output(self) -> None:
        self._counters[SerialCount.STALLS] += 1
        if self._serial:
            _flush(self._serial)

    def _begin_opening(self) -> asyncio.Future[Serial]:
        self._opening = asyncio.get_running_loop().run_in_executor(None, _open, self._way)
        self._opening.add_done_callback(self._opened)
        return self._opening

    def _opened(self, opening: asyncio.Future[Serial]) -> None:
        # Opening throws away whatever the port held.
        self._opening, self._last_empty = None, self._tried
        self._tried = self._clock().steady
        if error := opening.exception():
            self._lose(error)
        elif self._closed:
            opening.result().close()
        else:
            if self.problem:
                log.warning("The serial port %s is open again.", self._way.path)
            self._serial, self.problem = opening.result(), ""
            self._watch()

    def _watch(self) -> None:
        if self._serial and self._readable:
            asyncio.get_running_loop().add_reader(self._serial.fileno(), self._readable)

    def _lose(self, error: BaseException) -> None:
        self._shut()
        number = getattr(error, "errno", None)
        cause = "already in use" if number in _IN_USE else os.strerror(number) if number else error
        if not self.problem:
            self._counters[SerialCount.PORT_ERRORS] += 1
            log.error("The serial port %s cannot be used: %s.", self._way.path, cause)
        self.problem = str(cause)

    def _shut(self) -> None:
        serial, self._serial = self._serial, None
        if serial:
            if self._readable:
                asyncio.get_running_loop().remove_reader(serial.fileno())
            # Closing would otherwise wait for the output to drain.
            _flush(serial)
            with suppress(OSError):
                serial.close()


def _open(way: SerialWay) -> Serial:
    return Serial(
        way.path,
        way.baud,
        parity=_PARITIES[way.parity],
        stopbits=way.stop_bits,
        timeout=0,
        write_timeout=0,
        exclusive=True,
    )


def _flush(serial: Serial) -> None:
    # On a port that has gone this raises termios.error, which is no OSError.
    with suppress(Exception):
        serial.reset_output_buffer()
