import asyncio
import gzip
from collections import Counter
from random import Random

from app.link import Fault, Reading
from app.railway.packets import Packet
from backends.common.outbox import LATE
from backends.ebilock import EbilockLink, EbilockOptions
from backends.ebilock.exchange import TRIMMED, UNRECORDED, ExchangeLog
from backends.wire import Composite
from tests.backends.common.bench import Bench, T

ALL = range(4)
ENDS = {
    "listen": [f"127.0.0.1:{1 + n}" for n in ALL],
    "gateways": [f"127.0.0.1:{11 + n}" for n in ALL],
}


def working():
    bench = Bench(EbilockLink, **ENDS, exchange_folder="unused")
    bench.ts(ALL)
    return bench


def test_every_channel_gets_a_keep_alive_within_five_seconds():
    bench = working()
    bench.wait(10)
    sent = [(int(at), n) for at, n, message in bench.sent if message == Composite(message.header)]
    assert sent == [(at, n) for at in (0, 4, 8) for n in ALL]


def test_a_station_gets_no_further_tu_until_it_has_answered():
    bench = working()
    for code, station in enumerate("aaab", 1):
        bench.order(code, station)
    bench.wait(1)
    assert bench.tus() == [(0, 1), (0, 4)]
    bench.answer(3, bench.sent[0][2])
    bench.wait(13, lambda: bench.ts(ALL))
    bench.order(5, within=5)
    assert (bench.tus()[2:], bench.causes()) == ([(0, 2)], {"3": LATE})
    bench.wait(3, lambda: bench.ts(ALL))
    assert bench.tus()[3:] == [(0, 5)]


def test_any_channel_brings_news_at_once_and_only_a_whole_set_is_a_fault():
    bench = working()
    assert bench.dialogue.diagnostics(bench.now).stations["a"].reception.active == "main A"
    bench.wait(1)
    bench.ts([3], 1)
    bench.order(1)
    assert [reading.inputs.main.value for reading in bench.reported(Reading)] == [0, 1]
    assert bench.tus() == [(3, 1)]
    bench.wait(8, lambda: bench.ts([1, 2, 3]))
    assert (bench.state(), bench.reported(Fault)) == (("degraded", "main"), [])
    bench.wait(8, lambda: bench.ts([2, 3]))
    assert bench.state() == ("degraded", "reserve")
    assert [(fault.subject, fault.active) for fault in bench.reported(Fault)] == [("main", True)]


def record(folder, packets, **options):
    async def run():
        log = ExchangeLog(EbilockOptions(**ENDS, exchange_folder=str(folder), **options), counters)
        log.start()
        for packet in packets:
            log.add(packet)
        await log.stop()

    counters = Counter()
    asyncio.run(run())
    return +counters


def test_the_exchange_is_kept_for_ten_days_and_nothing_else_is_touched(tmp_path):
    (tmp_path / "notes.log.gz").touch()
    assert not record(tmp_path, [Packet(b"\x01", T + 3600 * hour) for hour in range(-300, 1)])
    record(tmp_path, [Packet(b"\xab", T + 1.5, None, None, "main B", True, ("socket_errors",))])
    oldest, *_, newest, notes = sorted(tmp_path.iterdir())
    assert (oldest.name, notes.name) == ("ebilock-1-2027-01-05T08.log.gz", "notes.log.gz")
    assert gzip.decompress(newest.read_bytes()).decode().splitlines() == [
        "2027-01-15T08:00:00.000+00:00\tin\t\t01\t",
        "2027-01-15T08:00:01.500+00:00\tout\tmain B\tab\tsocket_errors",
    ]


def test_the_exchange_is_bounded_on_disk_and_in_memory(tmp_path):
    packets = [Packet(Random(n).randbytes(300_000), T + 3600 * n) for n in range(5)]
    assert record(tmp_path, packets, exchange_megabytes=1) == {TRIMMED: 3}
    assert sum(file.stat().st_size for file in tmp_path.iterdir()) <= 1_000_000
    assert record(tmp_path, [Packet(bytes(1 << 20), T)] * 6) == {UNRECORDED: 2}


def test_a_disk_that_fails_is_counted(tmp_path, caplog):
    (tmp_path / "file").touch()
    assert record(tmp_path / "file", [Packet(b"", T)]) == {UNRECORDED: 1}
    assert "The exchange cannot be kept in" in caplog.text
