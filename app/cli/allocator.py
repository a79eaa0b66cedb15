"""Has the C library give large blocks back to the system as soon as they are freed."""

import platform

_TRIM_THRESHOLD, _MMAP_THRESHOLD = -1, -3
_LARGE = 4 << 20


def return_large_blocks() -> None:
    """Left to itself, glibc keeps a password check's 19 MiB in each thread that has made one."""
    if platform.libc_ver()[0] == "glibc":
        import ctypes

        for setting in (_MMAP_THRESHOLD, _TRIM_THRESHOLD):
            ctypes.CDLL(None).mallopt(setting, _LARGE)
