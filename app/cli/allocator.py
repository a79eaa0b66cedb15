"""How the process holds memory, and gives it back."""

import gc
import platform
import re
import sys
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

_TRIM_THRESHOLD, _MMAP_THRESHOLD, _ARENA_MAX = -1, -3, -8
_LARGE = 4 << 20
_GROWTH = 30_000
"""More objects than a railway's batches hold while they wait to be written."""
_GROWTH_FOR_STATION = 600
"""A search walks all that the trains have touched since the last, and finds next to nothing."""
_MADV_COLLAPSE = 25
_NEARLY_ALL = 0.9
_PRIVATE = re.compile(rb"^(\w+)-(\w+) rw-p 0+ 00:00 .*?^Rss: +(\d+)", re.DOTALL | re.MULTILINE)


def collect_seldom(stations: int = 0) -> None:
    """At Python's usual pace, searching for cycles takes a seventh of a busy server's time."""
    # The older generations come sooner in turn, or the cycles of past versions would pile up.
    gc.set_threshold(max(_GROWTH, _GROWTH_FOR_STATION * stations), 3, 3)


def use_huge_pages() -> None:
    """A railway's objects lie on more small pages than a core can keep track of.

    It takes Linux 6.1. Elsewhere, or where the system declines, nothing happens.
    """
    if sys.platform != "linux":
        return
    import ctypes

    with suppress(OSError):
        for start, size in full_mappings():
            ctypes.CDLL(None).madvise(ctypes.c_void_p(start), ctypes.c_size_t(size), _MADV_COLLAPSE)


def full_mappings() -> Iterator[tuple[int, int]]:
    """The start and size of each. Huge pages would fill up any that is partly unused."""
    for start, end, resident in _PRIVATE.findall(Path("/proc/self/smaps").read_bytes()):
        size = int(end, 16) - int(start, 16)
        if size >= _LARGE and int(resident) * 1024 >= size * _NEARLY_ALL:
            yield int(start, 16), size


def return_large_blocks() -> None:
    """Left to itself, glibc keeps a password check's 19 MiB in each thread that has made one."""
    if platform.libc_ver()[0] == "glibc":
        import ctypes

        for setting in (_MMAP_THRESHOLD, _TRIM_THRESHOLD):
            ctypes.CDLL(None).mallopt(setting, _LARGE)
        # Threads take turns anyway, and what one has freed is then of use to the others.
        ctypes.CDLL(None).mallopt(_ARENA_MAX, 1)
