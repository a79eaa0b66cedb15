import pytest

from app.link import Fault, FaultKind, LinkState, Reading, Undelivered
from app.link import MishapKind as Kind
from backends.tums import frames
from backends.tums.frames import Report
from backends.tums.mirror import Mirror
from tests.backends.tums.bench import LARGEST, running


@pytest.mark.parametrize("serial", [False, True], ids=["udp", "serial"])
def test_a_change_shows_within_2_s_at_any_phase_of_a_tu_and_the_refresh(tmp_path, serial):
    times = []
    with running(tmp_path, serial=serial) as bench:
        for start in range(5):
            for after_tu in range(12):
                bench.wait(0.5 + start * 0.15)
                bench.order(1, 2)
                bench.wait(after_tu * 0.15)
                times.append(bench.time_to_show(0, 100, 290))
        bench.wait(1)
        assert len(bench.equipment.carried_out()) == len(times)
        assert not bench.reported(Undelivered) and not bench.reported(Fault)
    assert min(times) > 0.6 and max(times) <= 2


def test_the_worst_phase_is_behind_a_full_frame_and_a_receipt(bench):
    delays = []
    for phase in range(25):
        bench.order(1, 2)
        bench.wait(phase % 5 * 0.15)
        for bit in (8, 16, 24):
            bench.equipment.set_input(f"Вход{bit}", phase % 2 == 0)
        bench.wait(0.3 + phase // 5 * 0.15)
        began = bench.now
        bench.show("Вход200", phase % 2 == 0)
        delays.append(bench.now - began)
        bench.wait(2)
    assert 1.5 < max(delays) <= 2


def test_the_line_carries_no_more_than_20_bytes_a_second_each_way(bench):
    bench.said.clear()
    bench.heard.clear()
    for _ in range(10):
        for code in (1, 2, 3, 4):
            bench.order(code, 2)
        bench.wait(3)
    for packets in (bench.said, bench.heard):
        assert 200 < sum(len(data) for channel, data in packets if channel == 0) <= 30 * 20 + 15


@pytest.mark.parametrize(("places", "limit"), [(4, 2), (8, 2.75), (16, 4.25), (37, 8.75)])
def test_many_changes_show_together_at_four_bytes_in_750_ms(bench, places, limit):
    assert limit - 1.5 < bench.time_to_show(*range(0, 8 * places, 8)) <= limit


def test_the_slower_channel_never_puts_an_old_value_back():
    mirror, images = Mirror(2), [b"\0\0", b"\0\1", b"\0\2"]
    reports = [Report(n, frames.crc(i), tuple(enumerate(i))) for n, i in enumerate(images)]
    shown = []
    for number in (0, 2, 1, 0, 2):
        shown.append((mirror.apply(reports[number], number), mirror.image()[1]))
    assert shown == [(True, 0), (True, 2), (False, 2), (False, 2), (False, 2)]


def test_a_lost_change_stops_the_readings_until_its_repeat_comes(bench):
    bench.inward, said = False, len(bench.said)
    bench.equipment.set_input("Вход0", True)
    bench.wait(1.75)
    bench.inward, mark = True, len(bench.events)
    bench.wait(4)
    readings = bench.reported(Reading, mark)
    assert readings and all("Вход0" in bench.lit(reading) for reading in readings)
    assert bench.link.status().counters["unproven"]
    changes = [data for n, data in bench.said[said:] if n == 0 and data[0] >> 4 == 1]
    assert len(changes) == 2 and len(set(changes)) == 1


def test_an_unacknowledged_report_goes_three_times_and_the_station_stays_live(bench):
    bench.outward, said = False, len(bench.said)
    assert bench.time_to_show(0) <= 2
    bench.wait(30)
    sent = [data for n, data in bench.said[said:] if n == 0]
    assert max(map(sent.count, sent)) == 3
    assert bench.now - bench.reported(Reading)[-1].heard < 3


@pytest.mark.parametrize("dead", ["main", "reserve"])
def test_either_channel_is_enough(bench, dead):
    bench.mishap(Kind.GATEWAY, subject=dead)
    assert bench.time_to_show(7) <= 2
    bench.wait(4)
    bench.order(1, 2)
    bench.wait(2)
    assert bench.equipment.carried_out() == [1]
    assert bench.link.status().state is LinkState.DEGRADED
    assert [(f.kind, f.subject) for f in bench.reported(Fault)] == [(FaultKind.RESERVE_LOST, dead)]


def test_a_restarted_station_is_followed(bench):
    bench.mishap(Kind.KP, LARGEST.id)
    bench.wait(1)
    bench.mishap(Kind.KP, LARGEST.id, active=False)
    assert bench.time_to_show(3) < 20
    assert bench.link.status().counters["restarts"] == 1
