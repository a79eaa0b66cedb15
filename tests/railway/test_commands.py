import pytest

from app.railway.expressions import holds
from tests.railway.stations import errors, station, warnings


def test_a_throw_is_shown_done_by_its_own_detection_alone():
    command = station("1.пк 1.мк", "1.пу 1.му").command_for("point:1", "minus")
    assert (command.name, command.code, command.responsible) == ("1.му", 1, False)
    shown = [holds(command.expects, on) for on in ({"minus"}, {"plus"}, {"plus", "minus"}, ())]
    assert shown == [True, False, False, False]


def test_nothing_is_expected_that_the_table_cannot_show():
    assert station("Н.КПс", "Н.КПоро").commands["Н.КПоро"].expects is None


def test_a_responsible_pair():
    first, second = station("Н.ВС Н.ВСп Н.ВСпп", "Н.ВСпп Н.ВСп<Н.ВСпп").commands.values()
    assert (first.is_preliminary, first.responsible, first.action) == (True, False, "")
    assert (second.is_preliminary, second.responsible, second.action) == (False, True, "call_on")


@pytest.mark.parametrize("name", ["Н.СА", "Н.CA", "Н.са"])
def test_a_responsible_name_never_becomes_plain_for_want_of_a_preliminary(name):
    model = station(tu=f"{name} Н.САп")
    assert model.commands[name].responsible
    assert model.commands["Н.САп"].is_preliminary
    assert "cannot be sent" in warnings(model)[-1]


def test_a_section_between_points_is_found_without_its_letter():
    model = station("14/28П.БП", "14/28.БПир")
    assert model.commands["14/28.БПир"].object == "section:14/28П"
    assert warnings(model) == ["14/28.БПир is taken to act on section:14/28П"]


def test_a_command_is_not_aimed_by_guess_at_one_of_two_objects():
    model = station("1аб.С 1Аб.С", "1АБ.С")
    assert model.commands["1АБ.С"].object is None


def test_duties():
    commands = station(tu="ДГАп ОКЛ ЖЖ").commands.values()
    assert [command.duty for command in commands] == ["power", "maintenance", "traffic"]


def test_binding_by_hand():
    model = station("1.пк 1.мк", "N", objects=[{"id": "point:1", "commands": {"plus": "N"}}])
    assert (model.command_for("point:1", "plus").name, model.findings) == ("N", [])


@pytest.mark.parametrize(
    ("item", "commands", "message"),
    [
        ("point:1", {"open": "N"}, "point:1 has no action 'open'"),
        ("point:1", {"plus": "R"}, "point:1: R is not in the TU table"),
        ("point:2", {"plus": "N"}, "point:2 has commands but no impulses"),
    ],
)
def test_a_bad_binding(item, commands, message):
    model = station("1.пк 1.мк", "N", objects=[{"id": item, "commands": commands}])
    assert errors(model) == [("objects", 0, message)]
