"""The textbook's station В, slips and all."""

import csv
from collections import Counter
from importlib.resources import files

import pytest

from app.railway.model import StationModel
from app.railway.project import Station
from app.railway.tables import TsRow, TuRow
from tests.railway.stations import errors, showing


def rows(name):
    text = (files("app") / "demo" / "stations" / "v" / name).read_text(encoding="utf-8")
    return csv.DictReader(text.splitlines())


@pytest.fixture(scope="module")
def model():
    ts = tuple(TsRow(**{**row, "bit": int(row["bit"])}) for row in rows("ts.csv"))
    tu = tuple(TuRow(**{**row, "code": int(row["code"])}) for row in rows("tu.csv"))
    return StationModel(Station("v", "В", "main", 0x310, ts, tu))


def test_objects(model):
    kinds = Counter(item.kind for item in model.objects.values())
    assert (kinds["point"], kinds["section"], kinds["signal"]) == (16, 29, 36)
    assert sum(item.variety == "repeater" for item in model.objects.values()) == 2
    assert errors(model) == []


def test_responsible_commands(model):
    responsible = [command for command in model.commands.values() if command.responsible]
    assert len(responsible) == 19
    for command in responsible:
        assert model.commands[command.preliminary].is_preliminary
        assert command.confirmed_by in model.table.index


def test_every_impulse_changes_what_some_object_shows(model):
    names = [name for row in rows("ts.csv") for name in (row["name"], row["flashing"]) if name]
    assert sorted(model.dependents) == sorted(names)
    at_rest = showing(model).states
    for name in names:
        assert showing(model, name).states != at_rest, name


def test_every_point_can_be_thrown_both_ways(model):
    points = [item.id for item in model.objects.values() if item.kind == "point"]
    for action, suffix in (("plus", "пу"), ("minus", "му")):
        found = [model.command_for(point, action).name for point in points]
        assert found == [f"{point.removeprefix('point:')}.{suffix}" for point in points]
