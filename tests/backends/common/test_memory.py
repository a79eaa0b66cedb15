import struct

from backends.common.ordering import Memory


def test_the_latest_messages_are_remembered_and_the_oldest_forgotten():
    memory = Memory()
    for number in range(1000):
        memory.add(-number, number / 2)
    assert [memory.first_heard(-n) for n in (0, 1000 - 256, 999)] == [None, 372.0, 499.5]


def test_a_time_whose_bytes_spell_a_hash_is_not_taken_for_one():
    memory = Memory()
    (lookalike,) = struct.unpack("q", struct.pack("d", 5.0))
    memory.add(1, 5.0)
    assert memory.first_heard(lookalike) is None
    memory.add(lookalike, 6.0)
    memory.add(2, 5.0)
    assert memory.first_heard(lookalike) == 6.0
