"""A relay joined to a receiver in memory, in virtual time."""

import pytest

from app.link import Order, Reading
from app.railway.clock import Instant
from app.railway.impulses import Bits, Inputs
from app.railway.project import Station
from app.railway.tables import Array, TsRow
from backends.common.counters import Counters
from backends.trakt import TraktOptions
from backends.trakt.receiver import Receiver
from backends.trakt.relay import Relay
from backends.trakt.sender import Sender

ROWS = TsRow(0, "a", "a~"), TsRow(23, "b"), TsRow(0, "c", array=Array.EXTRA)
STATIONS = [Station(f"s{n}", "", "main", 0x1000 + n, ROWS) for n in range(50)]
INPUTS = Inputs(Bits(0x800001, 24), Bits(1, 16), Bits(1, 16))
OPTIONS = TraktOptions(
    listen=["127.0.0.1:1"], gateways=["127.0.0.1:2"], byte_order="big", bit_order="msb"
)


class Pair:
    def __init__(self):
        self.relay, self.sent = Relay(OPTIONS, STATIONS), []
        self.receiver = Receiver(OPTIONS, STATIONS, Counters())

    def send(self, at, *readings):
        now = Instant(wall=1_800_000_000 + at, steady=at)
        datagrams = list(self.relay.datagrams(readings, now))
        self.sent += [(at, datagram) for datagram in datagrams]
        return [event for d in datagrams for event in self.receiver.receive(0, d, now)]


def test_readings_come_out_as_they_went_in_each_with_its_own_mark():
    pair = Pair()
    readings = [Reading(s.id, INPUTS, 0, simulated=n % 5 == 0) for n, s in enumerate(STATIONS)]
    assert set(pair.send(0, *readings)) == set(readings)
    assert len(pair.sent) == 3 and max(len(d) for _, d in pair.sent) <= OPTIONS.max_size


def test_no_change_is_lost_however_fast_they_come():
    pair = Pair()
    for n in range(600):
        reading = Reading("s1", INPUTS._replace(main=Bits(n, 24)), n / 1000)
        assert pair.send(n / 1000, reading) == [reading]


def test_a_silent_station_is_repeated_each_second_and_that_does_not_keep_it_alive():
    pair, last = Pair(), Reading("s1", INPUTS, 0)
    heard = [r.heard for tick in range(60) for r in pair.send(tick / 10, last)]
    times = [at for at, _ in pair.sent]
    assert max(b - a for a, b in zip(times, [*times[1:], 6], strict=True)) < 1
    assert max(heard) < 0.9


@pytest.mark.parametrize(
    ("ours", "theirs"),
    [
        ({"extra": Bits()}, {"extra": Bits()}),
        ({"flashing": Bits()}, {"flashing": Bits()}),
        ({"main": Bits(1 << 18 | 1, 20)}, {"main": Bits(1, 16)}),
    ],
)
def test_inputs_that_are_no_longer_known_are_at_once_unknown_at_the_far_end(ours, theirs):
    pair = Pair()
    pair.send(0, Reading("s1", INPUTS, 0))
    (reading,) = pair.send(0.1, Reading("s1", INPUTS._replace(**ours), 0.1))
    assert reading.inputs == INPUTS._replace(**theirs)


def test_a_view_only_link_sends_no_tu_even_if_it_is_handed_one():
    options, sent = OPTIONS.model_copy(update={"view_only": True}), []
    sender = Sender(options, STATIONS, Counters(), sent.append, lambda *_: None)
    (outcome,) = sender.send(Order("s1", 1, "ticket", deadline=10), Instant(0, 0))
    assert (outcome.cause, sent) == ("the link is view-only", [])
