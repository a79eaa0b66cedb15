import random

import pytest

from app.railway.impulses import Bits, Impulses, ImpulseTable, Inputs
from app.railway.tables import Array, TsRow

# Listed out of order: flags go by ascending bit, and names by row.
TABLE = ImpulseTable(
    [
        TsRow(5, "B", "Bm"),
        TsRow(0, "A"),
        TsRow(2, "", "Cm"),
        TsRow(3, "N", inverted=True),
        TsRow(0, "X", array=Array.EXTRA),
    ]
)


def decode(main=0b1000, flashing=0, extra=0, sizes=(6, 2, 1)):
    on, known = TABLE.decode(Inputs(*map(Bits, (main, flashing, extra), sizes)))
    return TABLE.named(on), sorted(set(TABLE.names) - set(TABLE.named(known)))


def test_names_keep_the_order_that_the_archive_relies_on():
    assert TABLE.names == ("B", "Bm", "A", "Cm", "N", "X")
    assert (TABLE.main_size, TABLE.flashing_size, TABLE.extra_size) == (6, 2, 1)


@pytest.mark.parametrize(
    ("inputs", "on"),
    [
        ({}, []),
        ({"main": 0b101001}, ["B", "A"]),
        ({"main": 0}, ["N"]),
        ({"extra": 1}, ["X"]),
        ({"main": 0b011110}, []),
        ({"flashing": 0b01}, ["Cm"]),
        ({"flashing": 0b10, "main": 0b001000}, ["Bm"]),
        ({"flashing": 0b10, "main": 0b101000}, ["Bm"]),
    ],
)
def test_decoding(inputs, on):
    assert decode(**inputs) == (on, [])


@pytest.mark.parametrize(
    ("sizes", "on", "unknown"),
    [
        ((3, 2, 1), ["A", "X"], ["B", "Bm", "N"]),
        ((6, 1, 1), ["A", "N", "X"], ["B", "Bm"]),
        ((6, 2, 0), ["B", "A", "N"], ["X"]),
        ((0, 0, 0), [], sorted(TABLE.names)),
    ],
)
def test_what_a_short_array_leaves_out_is_unknown_and_never_on(sizes, on, unknown):
    assert decode(0b100001, 0, 1, sizes) == (on, unknown)


@pytest.mark.parametrize(("lit", "main"), [(True, 0b101001), (False, 0b001001)])
def test_encoding(lit, main):
    assert TABLE.encode({"A", "Bm", "X"}, lit=lit) == (Bits(main, 6), Bits(0b10, 2), Bits(1, 1))


def random_rows(rng):
    main = [
        TsRow(bit, f"s{bit}", rng.choice(["", f"f{bit}"]), inverted=rng.random() < 0.3)
        for bit in rng.sample(range(24), 16)
    ]
    extra = [
        TsRow(bit, f"x{bit}", array=Array.EXTRA, inverted=rng.random() < 0.3)
        for bit in rng.sample(range(24), 8)
    ]
    return main + extra


@pytest.mark.parametrize("seed", range(10))
def test_advancing_gives_what_decoding_afresh_does(seed):
    rng = random.Random(seed)
    table, impulses, before = ImpulseTable(random_rows(rng)), Impulses(), Inputs()
    for _ in range(200):
        arrays = list(before)
        size = rng.choice([24, 24, rng.randrange(32)])
        arrays[rng.randrange(3)] = Bits(rng.getrandbits(size), size)
        after = Inputs(*arrays)
        impulses, before = table.advance(impulses, before, after), after
        assert impulses == table.decode(after)
        assert impulses.on & ~impulses.known == 0


@pytest.mark.parametrize("seed", range(10))
def test_decoding_undoes_encoding(seed):
    rng = random.Random(seed)
    rows = random_rows(rng)
    table = ImpulseTable(rows)
    on = {rng.choice([row.name, row.flashing]) for row in rows} - {""}
    assert set(table.named(table.decode(table.encode(on, lit=seed % 2 == 0)).on)) == on
