import pytest

from app.monitoring.equipment import station_view, stream_view, sweep_view
from app.web.i18n import catalogue
from backends.common import health
from backends.common.counters import MEANINGS, Count
from backends.trakt import probes
from tests.backends.trakt.bench import MAIN, RESERVE, A, Bench

# OSC1, KP 0x0310, 1000 samples a second, one response: the active tone, 1025 Hz, three samples.
FRAME = "4f534331 1003 e803 01 01 0104 0300 10ff40"


def view(bench, fresh=True):
    return station_view(bench.survey().stations["a"], fresh, bench.now.steady)


def test_reception_is_measured_on_both_streams():
    bench = Bench()
    assert view(bench, fresh=False)["streams"] == {}
    for id in range(30):
        ts = bench.ts(id, skew=2)
        bench.hear(MAIN, ts)
        bench.wait(0.25)
        bench.hear(RESERVE, ts)
        bench.wait(0.25)
    shown = view(bench)
    assert (shown["active"], shown["delay"], shown["skew"]) == ("main", 0.25, 2)
    assert shown["rate"] == pytest.approx(2, abs=0.11)
    for id in range(30, 34):
        bench.hear(RESERVE, bench.ts(id))
        bench.wait(1)
    shown = view(bench)
    assert (shown["active"], shown["delay"]) == ("reserve", None)
    assert shown["streams"]["main"] == {"correct": False, "age": 4.5}
    assert [stream_view(s, bench.now.steady)["correct"] for s in bench.survey().streams] == [0, 1]
    stale = view(bench, fresh=False)
    assert [stale[name] for name in ("active", "rate", "delay", "skew")] == [None] * 4


def test_modules_buses_and_uso_are_shown_until_they_go_stale():
    bench = Bench()
    # Enabled: both low outputs and both inputs. The main input fails; the reserve one is off CAN-B.
    bench.hear_data(MAIN, 0x0504, A, "09 41 83 c3 83 03 07 03 01")
    assert view(bench)["units"][0]["condition"] == "good"
    bench.hear_data(MAIN, 0x0504, A, "09 41 83 c3 83 03 05 03 01")
    units = {unit["name"]: unit for unit in view(bench)["units"]}
    assert {name: u["condition"] for name, u in units.items() if u["condition"] != "off"} == {
        "output low main": "degraded",
        "output low reserve": "good",
        "input main": "failed",
        "input reserve": "degraded",
    }
    assert units["output low main"]["boards"] == ["good", "failed", "good", *["off"] * 5]
    assert units["input reserve"]["buses"] == {"CAN-A": True, "CAN-B": False}
    assert view(bench)["health"] == "failed"
    bench.wait(15)
    assert [view(bench)[key] for key in ("units", "health", "units_age")] == [None, "unknown", 15]


def test_a_kps_diagnostics_are_bytes_and_a_replay_does_not_renew_them():
    bench = Bench()
    message = bench.hear_data(MAIN, 0x0503, A, "dead01")
    bench.wait(14)
    bench.hear_both(message)
    assert [dump["data"] for dump in view(bench)["dumps"]] == ["dead01"]
    bench.wait(1)
    assert [dump["data"] for dump in view(bench)["dumps"]] == [None]


def test_a_frame_in_our_layout_gives_traces_and_levels():
    bench = Bench()
    bench.hear_data(RESERVE, 0x0514, 0x0401, FRAME)
    probe = bench.survey().probes["ts-a"]
    sweep = sweep_view(probe, bench.now.steady)
    assert (probe.station, sweep["sample_rate"], sweep["full_scale"]) == ("a", 1000, 255)
    levels = {"peak": 255, "floor": 16, "mean": 111.7}
    assert sweep["traces"] == [
        {"name": "Active tone", "frequency": 1025, "samples": [16, 255, 64], **levels}
    ]
    assert sweep_view(probe, bench.now.steady + 15) is None


@pytest.mark.parametrize(
    "data",
    [
        "0102",
        FRAME[:-2],
        FRAME + "00",
        FRAME.replace("4f53", "4f54"),
        FRAME.replace("1003", "9003"),
        FRAME.replace("e803", "0000"),
        FRAME.replace("01 01 ", "01 09 "),
        FRAME.replace("0300 10ff40", "0000"),
    ],
)
def test_any_other_frame_is_bytes(data):
    bench = Bench()
    bench.hear_data(MAIN, 0x0514, 0x0400, data)
    ((key, probe),) = bench.survey().probes.items()
    sweep = sweep_view(probe, bench.now.steady)
    assert (key, sweep["traces"], sweep["data"]) == ("raw-main", [], data.replace(" ", ""))


def test_every_counter_has_a_meaning_and_every_name_its_russian():
    assert set(MEANINGS) == set(Count)
    joints = Bench().survey().rings[0][1].low.joints
    names = [health.DUMP_NAME, probes.TS_NAME, probes.TU_NAME, *probes.RAW_NAMES, *joints]
    assert {*MEANINGS.values(), *probes.TONES.values(), *names} <= set(catalogue("ru"))
