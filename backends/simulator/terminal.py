"""A pseudo-terminal that stands where a link expects its serial port."""

import asyncio
import os
import sys
from collections.abc import Callable
from contextlib import ExitStack, suppress
from pathlib import Path

from app.link import LinkError
from backends.common.ways import SerialWay

if sys.platform != "win32":
    import fcntl
    import tty

AVAILABLE = hasattr(os, "openpty")
_DEVICES = Path("/dev")
# Seconds.
_FINEST = 0.01
_MAX_QUEUE = 10.0


class _Wire:
    """Lets bytes through no sooner than a line of this speed would."""

    def __init__(self, byte_time: float, deliver: Callable[[bytes], None]) -> None:
        self._byte_time = byte_time
        self._deliver = deliver
        self._waiting = b""
        self._since = 0.0
        self._timer: asyncio.TimerHandle | None = None

    def put(self, data: bytes) -> None:
        if not self._byte_time:
            self._deliver(data)
        elif len(self._waiting) * self._byte_time < _MAX_QUEUE:
            self._waiting += data
            if self._timer is None:
                self._since = asyncio.get_running_loop().time()
                self._pass()

    def close(self) -> None:
        if self._timer:
            self._timer.cancel()

    def _pass(self) -> None:
        loop = asyncio.get_running_loop()
        count = int((loop.time() - self._since) / self._byte_time)
        gone, self._waiting = self._waiting[:count], self._waiting[count:]
        self._since += count * self._byte_time
        pause = max(self._since + self._byte_time - loop.time(), _FINEST)
        self._timer = loop.call_later(pause, self._pass) if self._waiting else None
        if gone:
            self._deliver(gone)


class Terminal:
    """The path becomes a symbolic link to a new pseudo-terminal. What it named is never opened.

    A locked note beside the link names the terminal. That tells a link left by a simulator that
    crashed, which is replaced, from everything else, which is not.
    """

    def __init__(self, way: SerialWay, deliver: Callable[[bytes], None], *, paced: bool) -> None:
        self._path = Path(way.path).absolute()
        byte_time = way.byte_time if paced else 0
        self._in, self._out = _Wire(byte_time, deliver), _Wire(byte_time, self.write)
        if not AVAILABLE:
            raise self._refusal("this system has no pseudo-terminals")
        if (folder := self._path.parent.resolve()).is_relative_to(_DEVICES):
            raise self._refusal("that is a place for real devices")
        try:
            with ExitStack() as self._opened:
                self._open(folder / f".{self._path.name}.trakt-arm-simulator")
                self._opened = self._opened.pop_all()
        except OSError as error:
            taken = isinstance(error, BlockingIOError)
            raise self._refusal("another simulator has it" if taken else error.strerror) from None

    def send(self, data: bytes) -> None:
        self._out.put(data)

    async def close(self) -> None:
        self._in.close()
        self._out.close()
        self._opened.close()

    def _open(self, note_path: Path) -> None:
        opened, loop = self._opened, asyncio.get_running_loop()
        note = os.open(note_path, os.O_RDWR | os.O_CREAT | os.O_NOFOLLOW, 0o600)
        opened.callback(os.close, note)
        fcntl.flock(note, fcntl.LOCK_EX | fcntl.LOCK_NB)
        opened.callback(note_path.unlink, missing_ok=True)
        self._remove_link(os.fsdecode(os.read(note, 256)))
        if os.path.lexists(self._path):
            raise self._refusal("something else is there, and is not replaced")
        # The other side is held open too, or this one would fail whenever the link closed it.
        self._master, slave = os.openpty()
        opened.callback(os.close, self._master)
        opened.callback(os.close, slave)
        tty.setraw(slave)
        os.set_blocking(self._master, False)
        name = os.ttyname(slave)
        os.ftruncate(note, 0)
        os.pwrite(note, os.fsencode(name), 0)
        self._path.symlink_to(name)
        opened.callback(self._remove_link, name)
        loop.add_reader(self._master, self._read)
        opened.callback(loop.remove_reader, self._master)

    def _remove_link(self, target: str) -> None:
        if self._path.is_symlink() and str(self._path.readlink()) == target:
            self._path.unlink()

    def _read(self) -> None:
        with suppress(BlockingIOError):
            self._in.put(os.read(self._master, 4096))

    def write(self, data: bytes) -> None:
        # As on a line, what nobody reads is lost.
        with suppress(BlockingIOError):
            os.write(self._master, data)

    def _refusal(self, cause: str | None) -> LinkError:
        return LinkError(f"The simulator cannot put a serial port at {self._path}: {cause}.")
