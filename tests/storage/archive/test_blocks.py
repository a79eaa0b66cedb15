import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from app.railway.impulses import Impulses
from app.storage.archive.blocks import BlockEncoder, decode
from app.storage.database import StorageError

sparse = st.sets(st.integers(0, 4000), max_size=5).map(lambda bits: sum(1 << b for b in bits))
masks = sparse | sparse.map(lambda mask: mask ^ (1 << 4001) - 1) | st.integers(0, 1 << 4000)

RECORDS = [
    (100, Impulses(0b100, 0xFFFF)),
    (400, Impulses(0b110, 0xFFFF)),
    (401, None),
    (401, Impulses(0x5A06, 0xFFFF)),
]
BYTES = bytes.fromhex("01  00 01 0402 4200  ac02 03  01 00  00 01 09005a 00")


def encode(records):
    encoder = BlockEncoder(100)
    for ms, impulses in records:
        encoder.add(ms, impulses)
    return bytes(encoder.data)


def test_the_format_stays_as_published():
    assert encode(RECORDS) == BYTES
    assert list(decode(BYTES, 100)) == RECORDS


@settings(deadline=None, derandomize=True)
@given(st.lists(st.tuples(st.integers(100, 2**45), st.none() | st.builds(Impulses, masks, masks))))
def test_any_records_come_back(records):
    records.sort(key=lambda record: record[0])
    assert list(decode(encode(records), 100)) == records


@pytest.mark.parametrize("data", [b"", b"\x02" + BYTES[1:], BYTES[:-1], BYTES[:-2], BYTES[:8]])
def test_a_block_that_cannot_be_read_says_so(data):
    with pytest.raises(StorageError, match="archive block"):
        list(decode(data, 0))


HUGE = "ffffffffff7f"


@pytest.mark.parametrize(
    "record",
    [f"00 {HUGE}", f"00 01 04 {HUGE} 00", f"00 01 fe{HUGE} 00 00", "00 01" + "02" * 999, "ff" * 99],
    ids=["toggle", "listed", "inverted", "nested", "time"],
)
def test_a_damaged_number_is_not_believed(record):
    with pytest.raises(StorageError, match="damaged"):
        list(decode(bytes.fromhex(f"01 {record}"), 0))
