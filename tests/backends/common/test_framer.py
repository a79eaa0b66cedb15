from collections import Counter

import pytest
from hypothesis import given
from hypothesis import strategies as st

from app.railway.impulses import Bits
from backends.common.framer import Framer
from backends.mpc2 import Mpc2Options
from backends.wire import Codec, Composite, Header, Ts


def ts(number):
    return Ts(Header(0x0200, 0x0310, 1_800_000_000, number), Bits(number, 16))


def composite(*numbers):
    return Composite(Header(0, 0x0400, 1_800_000_000, 0), tuple(map(ts, numbers)))


SIMPLE, EMPTY, BLOCK = map(Codec().encode, (ts(1), composite(), composite(2, 3)))


def framer(counters=None, **options):
    options = Mpc2Options(ports=["port"], **options)
    return Framer(options, options.ways()[0], Counter() if counters is None else counters)


@pytest.mark.parametrize("order", ["little", "big"])
def test_every_kind_of_message_comes_whole_from_single_bytes(order):
    sent = list(map(Codec(byte_order=order).encode, (ts(1), composite(), composite(2, 3))))
    feed = framer(byte_order=order)
    assert [piece for byte in b"".join(sent) for piece in feed(bytes([byte]), 0)] == sent


NOISE = st.binary(max_size=30) | st.integers(1, 14).map(lambda size: BLOCK[:size])


@given(st.lists(st.tuples(NOISE, st.sampled_from([SIMPLE, EMPTY, BLOCK]))), st.integers(1, 99))
def test_noise_costs_no_message_and_every_byte_is_accounted_for(parts, step):
    stream, feed = b"".join(noise + message for noise, message in parts), framer()
    pieces = [p for at in range(0, len(stream), step) for p in feed(stream[at : at + step], 0)]
    pieces += feed(b"", 0.25)
    assert [p for p in pieces if p in (SIMPLE, EMPTY, BLOCK)] == [sent for _, sent in parts]
    assert b"".join(pieces) == stream


def test_half_a_long_composite_does_not_hold_up_the_next():
    half = Codec().encode(composite(*range(100)))[:20]
    assert framer()(half + BLOCK, 0)[-1] == BLOCK


def test_half_a_message_is_given_up_when_the_line_pauses():
    feed, lead = framer(), bytes.fromhex("0001 0105")
    assert feed(lead + SIMPLE, 0) == feed(b"", 0.15) == []
    assert feed(b"", 0.25) == [lead, SIMPLE]


def test_on_a_line_that_never_pauses_what_was_held_up_is_not_passed_on_as_fresh():
    counters = Counter()
    feed = framer(counters, baud=1200)
    feed(bytes.fromhex("0001 0105"), 0)
    pieces = [p for n in range(14) for p in feed(Codec().encode(ts(n)), n * 0.15)]
    assert [Codec().decode(piece).header.id for piece in pieces[1:]] == [10, 11, 12, 13]
    assert counters == {"dropped_backlog": 10}


def test_false_starts_without_end_are_not_hoarded():
    feed, false_starts = framer(), bytes.fromhex("0010 1405") * 1024
    given_back = sum(len(piece) for _ in range(4) for piece in feed(false_starts, 0))
    assert 4 * len(false_starts) - given_back < 4096
