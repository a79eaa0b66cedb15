from dataclasses import replace

import pytest

from app.link import Fault, FaultKind, Reading
from app.railway.impulses import Bits, Inputs
from backends.wire import (
    SIMULATED,
    ChannelStatus,
    Diagnostics,
    ExtraTs,
    Flashing,
    KpStatus,
    Module,
    Unknown,
)
from tests.backends.trakt.bench import CODEC, MAIN, RESERVE, B, Bench, datagram


def test_a_composite_gives_one_reading_a_station():
    bench = Bench()
    flags, extra = bench.ts(1, 2, kind=Flashing), bench.ts(1, 3, kind=ExtraTs)
    bench.hear(MAIN, bench.ts(1), bench.ts(9, sender=B), flags, extra)
    assert bench.events == [
        Reading("a", Inputs(Bits(1, 16), Bits(2, 16), Bits(3, 16)), 0),
        Reading("b", Inputs(Bits(9, 16), Bits(0, 2), Bits()), 0),
    ]


def test_an_unchanged_ts_is_reported():
    bench = Bench()
    for id in range(3):
        bench.hear_both(bench.ts(id, 5))
        bench.wait(1)
    assert [reading.heard for reading in bench.events] == [0, 1, 2]


def test_flags_alone_do_not_renew_freshness():
    bench = Bench()
    bench.hear(MAIN, bench.ts(1))
    bench.wait(2)
    bench.hear(MAIN, bench.ts(1, kind=Flashing))
    assert bench.events[-1] == Reading("a", Inputs(Bits(1, 16), Bits(1, 16)), 0)


def test_flags_and_extra_ts_run_out():
    bench = Bench()
    bench.hear(MAIN, bench.ts(1, kind=Flashing), bench.ts(1, kind=ExtraTs))
    bench.wait(5.5)
    bench.hear(MAIN, bench.ts(1))
    bench.wait(20)
    bench.hear(MAIN, bench.ts(2))
    assert bench.take(Reading) == [
        Reading("a", Inputs(Bits(1, 16), Bits(1, 16), Bits(1, 16)), 5.5),
        Reading("a", Inputs(Bits(1, 16)), 5.5),
        Reading("a", Inputs(Bits(2, 16)), 25.5),
    ]


def test_flags_heard_only_on_the_other_stream_are_not_all_clear():
    bench = Bench()
    bench.hear(MAIN, bench.ts(1))
    bench.hear(RESERVE, bench.ts(1), bench.ts(1, kind=Flashing))
    assert bench.events[-1].inputs.flashing == Bits()


def test_the_simulator_is_marked():
    bench = Bench()
    bench.hear(MAIN, bench.ts(1), reserve=SIMULATED)
    bench.hear(MAIN, bench.ts(2))
    assert [reading.simulated for reading in bench.events] == [True, False]


def test_a_bare_message_is_taken():
    bench = Bench()
    (reading,) = bench.receiver.receive(MAIN, CODEC.encode(bench.ts(7)), bench.now)
    assert reading.inputs.main.value == 7


TS = Bench().ts(1)


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"", "length"),
        (datagram(TS) + b"\0", "length"),
        (datagram(TS)[:-2] + b"\0\0", "crc"),
        (CODEC.compose(TS.header, [CODEC.encode(TS)[:-2] + b"\0\0"]), "crc"),
        (CODEC.compose(TS.header, [datagram(TS)]), "content"),
        (datagram(TS, receiver=0x0201), "wrong_receiver"),
        (datagram(replace(TS, header=TS.header._replace(receiver=0x0201))), "wrong_receiver"),
        (datagram(Bench().ts(1, sender=0x0330)), "unknown_sender"),
        (datagram(Unknown(TS.header, b"", 0x0999)), "unknown_type"),
    ],
)
def test_a_drop_is_counted_and_changes_nothing(data, cause):
    bench = Bench()
    assert bench.receiver.receive(MAIN, data, bench.now) == []
    assert bench.drops() == {cause: 1}
    assert bench.receiver.streams.active(0) is None


def test_diagnostics_are_no_drop():
    bench = Bench()
    bench.hear(MAIN, Diagnostics(TS.header, b"ab"), ChannelStatus(bench.header(1, sender=0x0400)))
    assert bench.counters == {}
    bench.hear(MAIN, bench.ts(1, sender=0x0400))
    assert bench.counters == {"unused": 1}


def test_module_faults_come_on_change_only():
    bench = Bench()
    fitted = Module.RESPONSIBLE_OUTPUT_MAIN | Module.RESPONSIBLE_OUTPUT_RESERVE
    statuses = [
        KpStatus(bench.header(id), healthy, fitted, fitted, fitted, {})
        for id, healthy in enumerate([fitted, *[Module.RESPONSIBLE_OUTPUT_MAIN] * 2, fitted])
    ]
    for stream in (MAIN, RESERVE, MAIN):
        for status in statuses:
            bench.hear(stream, status)
    assert bench.events == [
        Fault(FaultKind.MODULE_FAILED, "a", "responsible output reserve", active)
        for active in (True, False)
    ]


def test_clock_skew_has_hysteresis():
    bench = Bench()
    for id, skew in enumerate([5, 6, 5, 6, 4, 3, 4, -6]):
        bench.hear_both(bench.ts(id, skew=skew))
        bench.wait(20)
    assert [(fault.kind, fault.active, fault.detail) for fault in bench.take(Fault)] == [
        (FaultKind.CLOCK_SKEW, True, "+6 s"),
        (FaultKind.CLOCK_SKEW, False, "+3 s"),
        (FaultKind.CLOCK_SKEW, True, "-6 s"),
    ]
