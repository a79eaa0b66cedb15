import ctypes
import mmap
import sys

import pytest

from app.cli.allocator import full_mappings

SIZE = 16 << 20


@pytest.mark.skipif(sys.platform != "linux", reason="Only Linux lists a process's memory so")
def test_only_memory_in_use_is_offered_for_huge_pages():
    memory = mmap.mmap(-1, SIZE, flags=mmap.MAP_PRIVATE)
    memory.madvise(mmap.MADV_DONTDUMP)  # Keeps it from merging with its neighbours.
    start = ctypes.addressof(ctypes.c_char.from_buffer(memory))
    memory.write(bytes(SIZE // 2))
    assert (start, SIZE) not in full_mappings()
    memory.write(bytes(SIZE // 2))
    assert (start, SIZE) in full_mappings()
