"""Station В, which has tables and no plan."""

from app.link import MishapKind as Kind
from app.railway import expressions
from backends.simulator import Status


def test_it_rests_with_nothing_wrong(v):
    states = {(item.partition(":")[0], s.state) for item, s in v.pictures["v"].states.items()}
    assert {state for kind, state in states if kind == "point"} == {"plus"}
    assert {state for kind, state in states if kind in ("section", "approach")} == {"free"}
    assert {"1.Ф", "2.Фнал", "БТ", "Н.ВСко", "3.ПЕи", "ИВГ.Ои", "Н.ЗСр", "Н.КПс"} <= v.on
    bindings = [b for item in v.models["v"].objects.values() for b in item.bindings if b.meaning]
    assert not v.on & {b.expression for b in bindings if b.meaning.tone in ("fault", "warning")}


def test_every_command_gives_its_expected_indication(v):
    model = v.models["v"]
    pairs = 0
    for command in model.commands.values():
        if command.is_preliminary or command.action == "cancel":
            continue
        if command.responsible:
            pairs += 1
            assert v.send(command.preliminary) == Status.DONE
            assert command.confirmed_by in v.on
        assert v.send(command.name) == Status.DONE, command.name
        v.wait(5 if command.action in ("plus", "minus", "start") else 0)
        if command.expects:
            roles = v.pictures["v"].roles(command.object)
            assert expressions.holds(command.expects, roles), command.name
        if command.action == "lock":
            v.pair(model.command_for(command.object, "unlock").name)
    assert pairs == 19


def test_signals_are_cancelled_and_sections_released(v):
    for name in ("Н.ВС", "ОТг", "Н.ВС", "3.СПир"):
        v.send(name)
    v.pair("ГРИД")
    v.wait(10)
    assert v.log("signal", "section", "lamp:ГРИм") == [
        "0.25 signal:Н open",
        "0.75 signal:Н closed",
        "1 lamp:ГРИм on",
        "1 section:3СП releasing",
        "1.5 lamp:ГРИм off",
        "7.5 section:3СП free",
    ]


def test_the_simulated_operator_accepts_station_control(v):
    v.send("СУ")
    v.wait(5)
    assert v.log("mode") == ["0.25 mode:station offered", "3.25 mode:station station"]


def test_the_load_moves_to_the_other_feeder_then_the_battery_and_the_generator(v):
    v.mishap(Kind.FEEDER, "feeder:1")
    v.mishap(Kind.FEEDER, "feeder:2")
    v.wait(9.5)
    v.mishap(Kind.FEEDER, "feeder:1", False)
    v.wait(30)
    assert [line for line in v.log("feeder", "generator", "battery") if "1-2" not in line] == [
        "0.25 feeder:1 dead",
        "0.25 feeder:2 loaded",
        "0.5 battery:БТ discharging",
        "0.5 feeder:2 dead",
        "5.5 battery:БТ charging",
        "5.5 generator:ДГА loaded",
        "10.25 feeder:1 loaded",
        "10.25 generator:ДГА stopped",
        "35.5 battery:БТ healthy",
    ]


def test_every_alarm_impulse_can_be_forced_on(v):
    impulses = [m.subject for m in v.field.mishaps() if (m.kind, m.place) == (Kind.INDICATION, "v")]
    assert {"КПП", "Вз", "Н.УСд1", "3.ПЕн", "Ч1.Со"} <= set(impulses)
    for impulse in impulses:
        v.mishap(Kind.INDICATION, impulse)
        assert impulse in v.on
        v.mishap(Kind.INDICATION, impulse, False)
        assert impulse not in v.on
