import pytest

from tests.railway.stations import errors, showing, station, warnings

TABLES = {
    "point:1/3": "1/3.пк 1/3.мк 1/3.авк",
    "section:3П": "3.П 3.Пз",
    "section:1-7СП": "1-7.СП 1-7.СПз 1-7.СПир",
    "section:НП": "НП.БП НП.БПз НП.БПир",
    "signal:Н": "Н.ВС Н.ВСп Н.ВСо Н.ВСком Н.ВСям",
    "signal:Ч1": "Ч1.С Ч1.См Ч1.Сп Ч1.Со Ч1.Сям",
    "signal:М1": "М1.МС М1.МСо М1.МСям",
    "signal:ПЧ": "ПЧ.ПС ПЧ.ПСо",
    "line:Н": "Н.КПс Н.КПсм Н.КПз Н.КПзм Н.КПп Н.КПо Н.КПкж Н.КПро",
    "approach:1Н": "1Н.ПУс 1Н.ПУз",
    "crossing:3": "3.ПЕиз 3.ПЕзг 3.ПЕа 3.ПЕн",
    "footpath:1": "1.ППз 1.ППа 1.ППн",
    "detector:Н": "Н.УСи Н.УСн Н.УСд1 Н.УСд2",
    "locking:Н": "Н.ЗСз Н.ЗСр",
    "feeder:1": "1.Ф 1.Фнал 1.Фо 1.Фч",
    "generator:ДГА": "ДГАр ДГАнагр ДГАа ДГАн",
    "battery:БТ": "БТ БТз БТр БТо",
    "mode:station": "ВСУ ВСУИ КРУ РУз",
    "lamp:КПП": "КПП",
}
# The object; then for each case, the impulses that are on = the state and the flags.
CASES = """
point:1/3 | = lost | 1/3.пк = plus | 1/3.мк = minus | 1/3.пк 1/3.мк = conflict
point:1/3 | 1/3.мк 1/3.авк = minus guard_needed
section:3П | = free | 3.П = occupied | 3.Пз = locked | 3.П 3.Пз = occupied locked
section:1-7СП | = free | 1-7.СП = occupied | 1-7.СПз = locked | 1-7.СПир = releasing
section:НП | НП.БП = occupied | НП.БП НП.БПз НП.БПир = releasing locked occupied
signal:Н | = closed | Н.ВС = open | Н.ВСп = call_on | Н.ВС Н.ВСп = call_on open
signal:Н | Н.ВСо = closed lamp_failed | Н.ВСком = closed lamp_failed | Н.ВСям = closed delay
signal:Ч1 | Ч1.С = open | Ч1.См = shunt | Ч1.Сп = call_on | Ч1.С Ч1.См = open shunt
signal:Ч1 | Ч1.С Ч1.Со Ч1.Сям = open delay lamp_failed
signal:М1 | = closed | М1.МС = shunt | М1.МСо М1.МСям = closed delay lamp_failed
signal:ПЧ | ПЧ.ПС = open | ПЧ.ПСо = closed lamp_failed
line:Н | = unlit | Н.КПс Н.КПп = free receiving | Н.КПз Н.КПо = occupied sending
line:Н | Н.КПсм = free | Н.КПзм = fault | Н.КПс Н.КПз = occupied free
line:Н | Н.КПс Н.КПкж Н.КПро = free key_staff permitted
approach:1Н | = unlit | 1Н.ПУс = free | 1Н.ПУз = occupied | 1Н.ПУс 1Н.ПУз = occupied free
crossing:3 | = open | 3.ПЕиз = closed | 3.ПЕиз 3.ПЕзг = barred closed | 3.ПЕа = failure
crossing:3 | 3.ПЕн = open fault
footpath:1 | = open | 1.ППз 1.ППн = closed fault | 1.ППа = failure
detector:Н | = unlit | Н.УСи = healthy | Н.УСн = fault | Н.УСд1 = tripped | Н.УСд2 = tripped
locking:Н | = unlit | Н.ЗСз = locked | Н.ЗСр = released
feeder:1 | = dead | 1.Фнал = available | 1.Ф 1.Фнал = loaded available | 1.Фо = off
feeder:1 | 1.Фнал 1.Фч = available phase_fault
generator:ДГА | = stopped | ДГАр = running | ДГАнагр = loaded | ДГАа ДГАн = failure fault
battery:БТ | = unlit | БТ = healthy | БТз = charging | БТр = discharging | БТо = off
mode:station | = dispatcher | ВСУИ = offered | ВСУ = station
mode:station | ВСУ КРУ РУз = reserve key_turned station
lamp:КПП | = off | КПП = on
"""


@pytest.mark.parametrize("row", CASES.strip().splitlines(), ids=lambda row: row.split()[0])
def test_states_and_flags(row):
    item, *cases = (part.strip() for part in row.split("|"))
    model = station(TABLES[item])
    assert (list(model.objects), model.findings) == ([item], [])
    for on, shown in (case.split("=") for case in cases):
        state, *flags = shown.split()
        assert showing(model, on).states[item] == (state, tuple(flags)), on


def test_varieties():
    objects = station("Н.ВС Ч1.С М1.МС ПЧ.ПС 3.П 1.СП НП.БП").objects.values()
    expected = ["entry", "exit", "shunt", "repeater", "track", "points", "plain"]
    assert [item.variety for item in objects] == expected


@pytest.mark.parametrize(
    ("name", "item"), [("1.пк", "point:1"), ("3.Пз", "section:3П"), ("Н.ВСо", "signal:Н")]
)
def test_a_resting_state_is_not_claimed_without_the_impulse_that_would_deny_it(name, item):
    model = station(name)
    assert showing(model).state(item) == "unknown"
    assert [message.split(" needs ")[0] for message in warnings(model)] == [item]


@pytest.mark.parametrize(
    ("ts", "on", "state"),
    [
        ("Н.ПУз", "", "free"),
        ("Н.ПУс", "", "occupied"),
        ("Н.ПУс", "Н.ПУс", "free"),
        ("Н.ПУз Н.ПУз(Кз)", "", "free"),
        ("Н.ПУз Н.ПУз(Кз)", "Н.ПУз(Кз)", "occupied"),
        ("Н.КПс Н.КПсм", "Н.КПсм", "free"),
        ("Н.КПз Н.КПзм", "Н.КПзм", "fault"),
    ],
)
def test_one_of_two_opposites_gives_the_other(ts, on, state):
    assert list(showing(station(ts), on).states.values()) == [(state, ())]


def test_a_name_without_one_meaning_is_a_lamp_and_says_why():
    model = station("ЖЖ 2.сп")
    assert showing(model, "2.сп").states == {"lamp:ЖЖ": ("off", ()), "lamp:2.сп": ("on", ())}
    assert warnings(model) == [
        "ЖЖ is not in the vocabulary, so it is shown as a lamp",
        "2.сп could be 2.СП or 2.Сп, so it is shown as a lamp",
    ]


def test_latin_look_alikes_in_an_object_name_do_not_split_it():
    model = station("Н1.С H1.Со")
    assert showing(model, "H1.Со").states == {"signal:Н1": ("closed", ("lamp_failed",))}
    assert "look-alike" in warnings(model)[0]


def test_case_tells_objects_apart():
    assert list(station("1а.П 1А.П").objects) == ["section:1аП", "section:1АП"]


def test_binding_by_hand():
    roles = {"plus": "N & !R", "minus": "R(1)"}
    model = station("N R R(1)", objects=[{"id": "point:7", "roles": roles}])
    assert (list(model.objects), model.findings) == (["point:7"], [])
    states = [showing(model, on).state("point:7") for on in ("N", "N R", "R(1)")]
    assert states == ["plus", "lost", "minus"]


def test_a_role_bound_by_hand_displaces_the_named_one_which_stays_as_a_lamp():
    model = station("3.П 3.Пз X", objects=[{"id": "section:3П", "roles": {"occupied": "!X"}}])
    assert showing(model, "3.П 3.Пз X").states == {
        "lamp:3.П": ("on", ()),
        "section:3П": ("locked", ()),
    }


@pytest.mark.parametrize(
    ("bound", "cause"),
    [
        ({"id": "tram:1"}, "KIND:NAME"),
        ({"id": "point:1", "roles": {"open": "A"}}, "a point has no such role"),
        ({"id": "point:1", "roles": {"plus": "A &"}}, "expected a name at the end"),
        ({"id": "point:1", "roles": {"plus": "A & B"}}, "B is not in the TS table"),
    ],
)
def test_a_bad_binding_is_an_error_and_loses_no_impulse(bound, cause):
    model = station("A", objects=[bound])
    [(table, entry, message)] = errors(model)
    assert (table, entry, cause in message) == ("objects", 0, True)
    assert list(model.objects) == ["lamp:A"]
