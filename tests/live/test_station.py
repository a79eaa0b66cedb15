import pytest

from app.link import Reading
from app.live.station import LiveStation
from app.railway.clock import Instant
from app.railway.impulses import Bits, Inputs
from app.railway.model import StationModel
from app.railway.project import Station
from app.railway.tables import TsRow


@pytest.fixture
def station():
    rows = (TsRow(0, "1.пк"), TsRow(1, "1.мк"))
    return LiveStation(StationModel(Station("a", "A", "main", 0x0310, rows)), stale_after=6)


def reading(value, heard, **more):
    return Reading("a", Inputs(Bits(value, 16)), heard, **more)


def test_freshness_counts_from_arrival_on_the_steady_clock(station):
    station.read(reading(1, heard=0), Instant(0, 4))
    assert station.expire(Instant(1e9, 5.9)) is None
    assert station.expire(Instant(-1e9, 6)).whole
    assert station.picture.state("point:1") == "unknown"
    assert station.expire(Instant(0, 7)) is None


def test_a_reading_that_is_old_already_is_never_shown(station):
    assert station.read(reading(1, heard=0), Instant(0, 6)) is None
    assert not station.picture.fresh
    assert station.read(reading(2, heard=7), Instant(0, 7)).whole
    assert station.picture.state("point:1") == "minus"


def test_the_same_inputs_are_news_only_when_they_turn_simulated(station):
    station.read(reading(1, heard=0), Instant(0, 0))
    assert station.read(reading(1, heard=1), Instant(0, 1)) is None
    assert station.read(reading(1, heard=2, simulated=True), Instant(0, 2)).whole
    assert station.simulated
