import tomllib

import pytest

from app.exchange.editing.drafting import with_plan, with_station
from app.exchange.editing.generate import TooManyInputs, generate_tables
from app.exchange.editing.plan_text import plan_text
from app.exchange.problems import ProjectError
from app.exchange.project import check_project
from app.railway.plan import Label, Plan, Track
from app.railway.tables import TsRow, TuRow
from tests.backends.simulator.bench import demo

DRAWN = [station for station in demo().stations if station.plan.nodes]
LIPKI = next(station for station in DRAWN if station.id == "lipki")
each_station = pytest.mark.parametrize("station", DRAWN, ids=lambda station: station.id)


@each_station
def test_a_plan_reads_back_equal(station):
    plan = station.plan.model_copy(update={"labels": (Label(text='"\\\x7f№', at=(1e-7, -2.5)),)})
    assert Plan.model_validate(tomllib.loads(plan_text(plan))) == plan


def test_a_plan_is_written_an_entry_to_a_line():
    assert '\n    { id = "1", at = [12, 3], kind = "point" },\n' in plan_text(LIPKI.plan)


@each_station
def test_generated_tables_give_the_routes_that_written_ones_do(station):
    plan = station.plan.model_copy(update={"fixtures": ()})
    files = with_plan(with_station({}, "a"), "a", plan).files
    model, problems = check_project(files)
    assert problems == []
    assert (
        model.stations["a"].routes.keys() == type(model)(demo()).stations[station.id].routes.keys()
    )
    assert with_plan(files, "a", plan).files == files


def test_complete_tables_gain_nothing():
    assert generate_tables(LIPKI.plan, LIPKI.ts, LIPKI.tu) == (LIPKI.ts, LIPKI.tu, [])


def test_new_rows_follow_the_old_ones():
    ts, tu = (TsRow(7, "1.пк"), TsRow(9, "1.мк")), (TuRow(500, "ОТг"),)
    tables = generate_tables(LIPKI.plan, ts, tu)
    assert (tables.ts[:2], tables.ts[2].bit) == (ts, 10)
    assert (tables.tu[:1], tables.tu[1].code) == (tu, 501)
    commands = {row.name: row for row in tables.tu}
    assert len(commands) == len(tables.tu)
    assert (commands["ГРИ"].preliminary, commands["1.му"].preliminary) == ("ГРИп", "")


def sections(count):
    return Plan(tracks=tuple(Track("a", "b", section=f"У{n}") for n in range(count)))


def test_locking_is_the_last_thing_given_up_before_refusing():
    tables = generate_tables(sections(2000))
    assert "do not show that they are locked" in tables.warnings[1].say()
    assert len(tables.ts) == 2007
    with pytest.raises(TooManyInputs, match="at least 4007 more inputs"):
        generate_tables(sections(4000))


def test_a_table_keeps_its_own_form():
    text = "\ufeffName;Bit;Note\r\n1.пк;0;checked\r\n1.мк;1;\r\n"
    files = with_plan(with_station({"stations/a/ts.csv": text}, "a"), "a", LIPKI.plan).files
    assert files["stations/a/ts.csv"].startswith(
        text.replace("Note", "Note;flashing") + "ОТг;2;;\r\n"
    )
    assert check_project(files).problems == []


@pytest.mark.parametrize("inline", [False, True])
def test_a_station_is_added_and_comments_are_kept(inline):
    text = with_station({}, "a")["project.toml"]
    if inline:
        listed = 'stations = [{ id = "a", name = "A", link = "main", address = 0x0310 }]\n'
        text = listed + text.partition("[[stations]]")[0]
    files = with_station({"project.toml": f"# Ours\n{text}", "stations/a/ts.csv": "bit,name"}, "b")
    stations = check_project(files).model.project.stations
    assert [(s.id, s.address) for s in stations] == [("a", 0x0310), ("b", 0x0320)]
    assert files["project.toml"].startswith("# Ours\n")
    assert with_station(files, "b") == files


def test_an_id_cannot_lead_out_of_the_folder():
    with pytest.raises(ProjectError, match="cannot be an id"):
        with_station({}, "../a")
