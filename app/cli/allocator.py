"""How the process gives memory back."""

import gc
import platform

_TRIM_THRESHOLD, _MMAP_THRESHOLD = -1, -3
_LARGE = 4 << 20
_GROWTH = 30_000
"""More objects than a railway's batches hold while they wait to be written."""


def collect_seldom() -> None:
    """At Python's usual pace, searching for cycles takes a seventh of a busy server's time."""
    # The older generations come sooner in turn, or the cycles of past versions would pile up.
    gc.set_threshold(_GROWTH, 3, 3)


def return_large_blocks() -> None:
    """Left to itself, glibc keeps a password check's 19 MiB in each thread that has made one."""
    if platform.libc_ver()[0] == "glibc":
        import ctypes

        for setting in (_MMAP_THRESHOLD, _TRIM_THRESHOLD):
            ctypes.CDLL(None).mallopt(setting, _LARGE)
