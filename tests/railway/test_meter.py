import pytest

from app.railway.impulses import Impulses
from app.railway.meter import Meter
from app.railway.model import StationModel
from tests.control.rig import demo_part

MODEL = StationModel(demo_part("lipki").stations[0])
ALL = (1 << len(MODEL.table.names)) - 1
A, B = "РК-1П", "РК-2П"


def shown(counts=0, *connected, unknown=()):
    bits = [f"ТИ1-{2**power}" for power in range(12) if counts >> power & 1]
    return Impulses(MODEL.table.mask([*bits, *connected]), ALL & ~MODEL.table.mask(unknown))


def readings(timeline):
    meter = Meter(MODEL)
    return [m for at, impulses in timeline.items() for m in meter.feed(at, impulses)]


IDLE = shown()
CASES = {
    "it rises and stands": (
        {1: shown(900, A), 2: shown(1801, A), 8: IDLE},
        [(8, "Реле 1П", 18.01)],
    ),
    "it stands too briefly": ({1: shown(900, A), 2: shown(1801, A), 7.9: IDLE}, []),
    "it is still connected": ({1: shown(1801, A), 50: shown(1801, A, "1.П")}, []),
    "it wavers a little": (
        {1: shown(1800, A), 4: shown(1802, A), 8: IDLE},
        [(8, "Реле 1П", 18.02)],
    ),
    "it creeps": ({1: shown(1800, A), 4: shown(1802, A), 6: shown(1804, A), 9: IDLE}, []),
    "it comes late": ({1: shown(0, A), 9: shown(4095, A), 16: IDLE}, [(16, "Реле 1П", 40.95)]),
    "it goes first": ({1: shown(1800, A), 8: shown(0, A), 9: IDLE}, [(9, "Реле 1П", 18.0)]),
    "it stood, then moved on": ({1: shown(0, A), 8: shown(1800, A), 12: IDLE}, []),
    "a gap within": ({1: shown(1800, A), 8: None, 9: shown(1800, A), 20: IDLE}, []),
    "a gap at the end": ({1: shown(1800, A), 8: None, 9: IDLE}, []),
    "an unknown bit": ({1: shown(1800, A, unknown=["ТИ1-1"]), 9: IDLE}, []),
    "two at once": ({1: shown(1800, A), 8: shown(900, A, B), 20: IDLE}, []),
    "a stuck relay": ({1: shown(1800, A), 122: IDLE}, []),
    "one straight after another": (
        {1: shown(1800, A), 8: shown(1500, B), 15: IDLE},
        [(8, "Реле 1П", 18.0), (15, "Реле 2П", 15.0)],
    ),
}


@pytest.mark.parametrize("case", CASES)
def test_only_a_settled_result_is_a_reading(case):
    timeline, expected = CASES[case]
    assert [(m.at, m.circuit.name, m.value) for m in readings({0: IDLE} | timeline)] == expected


@pytest.mark.parametrize(
    ("counts", "verdict"), [(1399, "low"), (1400, "within"), (2200, "within"), (2201, "high")]
)
def test_tolerances_are_inclusive(counts, verdict):
    [measurement] = readings({0: IDLE, 1: shown(counts, A), 9: IDLE})
    assert measurement.verdict == verdict


def test_measuring_impulses_make_no_objects():
    assert MODEL.station.measurements.impulses.isdisjoint(MODEL.dependents)
    assert MODEL.findings == []
