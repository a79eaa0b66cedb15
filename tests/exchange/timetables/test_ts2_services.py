import json

import pytest

from app.exchange.layouts.importing import import_layout
from app.exchange.project import check_project
from tests.exchange.layouts.ts2_files import SAMPLES, needs_samples
from tests.exchange.timetables.samples import simulation
from tests.exchange.timetables.section import errors, imported, rows


def test_places_tracks_and_midnight():
    lines = ("B", 2, "", "23:50:00"), ("lipki", None, "", ""), ("oz", "", "00:10:00", "")
    assert rows(simulation(*lines, ("B", "", "", ""))) == [
        "S1,ber,,23:50,2П,daily",
        "S1,lipki,24:00,24:00,,",
        "S1,oz,24:10,,,",
    ]


def test_a_fault_names_its_service_and_line():
    assert "services.S1.lines.0: no single station" in errors(simulation(("X", "", "", "7:00")))[0]
    assert "lines.0.scheduledDepartureTime: 'soon'" in errors(simulation(("B", "", "", "soon")))[0]


@needs_samples
@pytest.mark.parametrize(
    ("name", "count", "tracks"),
    [
        ("drain.json", 16, ["BNK-7П", "WTL-26П", "DPT-5П"]),
        ("gretz-armainvilliers.json", 54, ["COU-AП", "MOU-VBП", "FAR-VBП"]),
    ],
)
def test_a_layout_imported_as_one_station_takes_its_services(name, count, tracks):
    data = (SAMPLES / name).read_bytes()
    made = imported(data, files=import_layout({}, "a", name, data).files)
    services = check_project(made.files).model.project.timetable.services
    timeless = [note for note in made.warnings if "has no times" in note.text.say()]
    assert (len(services), len(timeless)) == (count, len(json.loads(data)["services"]) - count)
    assert [call.track for call in services[0].calls[:3]] == tracks
