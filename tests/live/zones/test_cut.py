"""The demo section, shared between two zones."""

from datetime import UTC, datetime
from itertools import count

import pytest

from app.control.records import Book
from app.exchange.folder import read_folder
from app.exchange.project import check_project, load_project
from app.live.core import Core
from app.live.zones.cut import ZoneReach
from app.railway.clock import Instant
from app.resources import DEMO_PROJECT
from app.traffic.identity import Schedule, Sighting

EAST = {"sosnovka", "ozerki", "dubrava", "borovaya"}


def zoned(**zones):
    files = dict(read_folder(DEMO_PROJECT))
    head, *stations = files["project.toml"].split("[[stations]]")
    head += '[links.far]\nbackend = "trakt"\nlisten = ["127.0.0.1:9"]\ngateways = ["127.0.0.1:7"]\n'
    for link, zone in zones.items():
        head = head.replace(f"[links.{link}]", f'[links.{link}]\nzone = "{zone}"')
    moved = (
        text.replace('"main"', '"far"') if text.split('"')[1] in EAST else text for text in stations
    )
    return files | {"project.toml": "[[stations]]".join([head, *moved])}


@pytest.fixture(scope="module")
def whole():
    return load_project(zoned(main="west", train="west", far="east", tums="east"))


def test_a_link_outside_every_zone_is_warned_of():
    model, problems = check_project(zoned(main="west", train="west", far="east"))
    assert model.project.zones == ("west", "", "east")
    assert model.project.zone_of("ozerki") == "east"
    (warning,) = (str(problem) for problem in problems if "zone" in str(problem))
    assert "link tums names no zone" in warning


def test_a_zone_keeps_its_own_and_ends_at_its_border(whole):
    reach = ZoneReach("east")
    east = reach.cut(whole)
    assert (set(east.stations), set(east.project.links)) == (EAST, {"far", "tums"})
    assert set(reach.elsewhere) == whole.stations.keys() - EAST
    assert (whole.neighbours("sosnovka"), east.neighbours("sosnovka")) == (
        ["lipki", "ozerki"],
        ["ozerki"],
    )
    now, ids = Instant(0, 0), map(str, count())
    links = dict.fromkeys(east.project.links, 6)
    core = Core(east, links, Book(lambda: next(ids)), 0, lambda *_: None, now)
    core.tick(now.after(1), {})
    assert set(core.stations) == EAST


def test_a_train_from_another_zone_is_known_by_the_timetable(whole):
    noon = datetime(2026, 3, 4, 12, tzinfo=UTC).timestamp()
    run, stop = next(
        (run, stop)
        for run in whole.project.timetable.runs(noon, noon + 7200, UTC)
        for before, stop in zip(run.stops, run.stops[1:], strict=False)
        if (before.station, stop.station) == ("lipki", "sosnovka")
    )
    at = stop.arrival - 3 * 3600  # The demo's own time zone.
    fits = Schedule(ZoneReach("east").cut(whole).project).fits(Sighting("sosnovka", at, ""), ())
    assert (run.number, 0) in {(fit.run.number, fit.late) for fit in fits}
