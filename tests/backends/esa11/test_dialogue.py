import pytest
from pydantic import ValidationError

from app.link import Reading
from app.railway.impulses import Bits
from backends.common.messages import UNREACHABLE
from backends.common.outbox import LATE
from backends.esa11 import Esa11Link, Esa11Options
from backends.wire import Codec, Ts
from tests.backends.common.bench import Bench

PORTS = {"ts_ports": ["ts1", "ts2"], "tu_ports": ["tu1", "tu2"]}
TU_MAIN, TU_RESERVE = 2, 3


def test_the_lines_are_as_specified():
    ways = Esa11Options(ts_ports=["ts"], tu_ports=["tu"]).ways()
    lines = [(way.path, way.baud, way.parity, way.stop_bits) for way in ways]
    assert lines == [("ts", 115200, "none", 2), ("tu", 9600, "none", 2)]


def test_the_first_impulse_is_the_top_bit():
    bench = Bench(Esa11Link, **PORTS)
    packet = Codec().encode(Ts(bench.header(), Bits(0x4080, 16)))
    assert packet[14:16] == b"\x80\x40"
    (reading,) = bench.dialogue.receive(0, packet, bench.now)
    assert isinstance(reading, Reading) and reading.inputs.main.value == 1 | 1 << 9


def test_a_command_goes_on_the_tu_line_of_one_working_set():
    bench = Bench(Esa11Link, **PORTS)
    bench.order(1)
    bench.ts([0, 1])
    bench.order(2)
    bench.closed.add(TU_MAIN)
    bench.order(3)
    assert bench.state() == ("degraded", "main")
    bench.closed.clear()
    bench.wait(0.5, lambda: bench.ts([1]))
    bench.order(4)
    assert bench.tus() == [(TU_MAIN, 2), (TU_RESERVE, 3), (TU_RESERVE, 4)]
    assert bench.causes() == {"1": UNREACHABLE}


def test_a_busy_line_holds_commands_while_they_can_still_arrive_in_time():
    bench = Bench(Esa11Link, **PORTS)
    bench.ts([0])
    bench.busy.add(TU_MAIN)
    bench.order(1, within=0.64)
    bench.order(2)
    bench.order(3, responsible=True)
    bench.wait(0.5)
    bench.busy.clear()
    bench.wait(0.125)
    assert (bench.tus(), bench.causes()) == ([(TU_MAIN, 3), (TU_MAIN, 2)], {"1": LATE})


@pytest.mark.parametrize(
    ("wrong", "words"),
    [
        ({"tu_ports": ["tu1"]}, "equally long"),
        ({"tu_ports": ["ts1", "tu2"]}, "the port ts1 is given twice"),
        ({"tu_baud": 9601}, "9600"),
    ],
)
def test_a_wrong_option_is_named(wrong, words):
    with pytest.raises(ValidationError, match=words):
        Esa11Options(**PORTS | wrong)
