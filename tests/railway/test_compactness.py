"""A station is kept small, and still reads as the plain values that it was given."""

from dataclasses import replace

import pytest

from app.railway.model import ProjectModel, StationModel
from app.railway.names import Names
from app.railway.plan import Node, Plan
from app.railway.project import Line, LineEnd, Project, Station
from app.railway.tables import MAX_INPUTS, Array, TsRow

ROWS = tuple(
    TsRow(n, f"{n}.П", f"{n}.Пз", "1ТС", str(n), Array.EXTRA if n % 7 else Array.MAIN, n % 5 == 0)
    for n in range(MAX_INPUTS)
)
PLAN = Plan(nodes=tuple(Node(f"n{n}", (n, 0.5)) for n in range(1000)))


def test_a_large_table_and_plan_read_back_as_given_without_being_held():
    station = Station("a", "A", "main", 1, ROWS, plan=PLAN)
    assert (station.ts, station.plan) == (ROWS, PLAN)
    assert station.ts is not ROWS
    assert station.plan is not PLAN
    assert replace(station, name="B").ts == ROWS


def test_packed_stations_compare_by_value():
    station = Station("a", "A", "main", 1, ROWS)
    unshared = tuple(replace(row, block="".join(("1", "ТС"))) for row in ROWS)
    assert station == replace(station, ts=unshared)
    for other in ((*ROWS[:-1], replace(ROWS[-1], inverted=True)), ROWS[:1]):
        assert station != replace(station, ts=other)
    assert station != replace(station, address=2)


def test_a_name_is_found_only_whole():
    given = ("1.П", "11.П", "1.Пз", "з1", "1", "П")
    names = Names(given)
    assert [names.position(name) for name in given] == list(range(len(given)))
    assert [name for name in ("", "1.", "П1", "1.П11.П", "зз") if name in names] == []
    assert (tuple(names), names[-1], names[1:3]) == (given, "П", given[1:3])
    with pytest.raises(IndexError):
        names[len(given)]


def test_a_table_with_impossible_bits_still_builds():
    model = StationModel(Station("a", "A", "main", 1, (TsRow(-1, "1.П"), TsRow(10**19, "2.П"))))
    assert list(model.objects) == ["section:1П", "section:2П"]


def test_joining_stations_and_passing_over_their_track_keeps_no_graph():
    plan = Plan.model_validate(
        {
            "nodes": [{"id": n, "at": (x, 0), "kind": "boundary"} for x, n in enumerate("we")],
            "tracks": [{"from": "w", "to": "e", "line": "Н"}],
        }
    )
    stations = tuple(Station(key, key, "main", 1, plan=plan) for key in "ab")
    line = Line(LineEnd("a", "e"), LineEnd("b", "w"))
    project = ProjectModel(Project("", "UTC", {}, stations, (line,)))
    assert project.far_lines["a", "line:Н"] == ("b", "line:Н")
    assert len(project.stations["a"].lay_track().graph.edges) == 1
    assert {"graph", "routes"}.isdisjoint(vars(project.stations["a"]))
