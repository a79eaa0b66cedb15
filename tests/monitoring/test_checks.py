"""The logic checks, as timed scripts of a passing loop's impulses.

                        Ч2 ── 2П ── Н2
                       /              \\
line Н ── 1Н ── Н ── 1 ─ Ч1 ── 1П ── Н1 ─ 2 ── Ч ── 1Ч ── line Ч
                    1СП                  2СП
"""

import pytest

from tests.monitoring.rig import Loop

APPROACHES = "5 +Н.КПз 30 +1Н.ПУз 10 "
SIGNALLED = "+1.СПз +1.Пз +Н.ВС " + APPROACHES
ENTERS = SIGNALLED + "+1.СП -Н.ВС 5 "
ARRIVES = ENTERS + "-1Н.ПУз -Н.КПз +1.П 5 -1.СП -1.СПз -1.Пз 5 "
STANDS = ARRIVES + "120 "
LEAVES = "+2.СПз +Н1.С 5 +2.СП -Н1.С 5 +1Ч.ПУз +Ч.КПз 5 -1.П 5 -2.СП -2.СПз 10 -1Ч.ПУз 30 -Ч.КПз "
BLIP = "+2.П 0.5 -2.П 5 "

QUIET = {
    "a train runs through": STANDS + LEAVES,
    "the signal is heard before the track": SIGNALLED + "-Н.ВС 2 +1.СП",
    "the track is heard before the signal": SIGNALLED + "+1.СП 4 -Н.ВС",
    "a short train is heard to leave before it arrives": ENTERS + "-1Н.ПУз -Н.КПз 5 -1.СП 1 +1.П",
    "a signal is cancelled": "+Н.ВС 9 +ОТг 2 -Н.ВС -ОТг",
    "a call-on admits a train": APPROACHES + "+Н.ВСп 5 +1.СП 5 -Н.ВСп",
    "a point is thrown": "-1.пк 4 +1.мк",
    "locking is heard before detection": "-1.пк 3 +1.СПз 1 +1.мк",
    "a circuit blips twice": BLIP * 2,
}
FAULTS = {
    "no detection": ("-1.пк", "point_lost point:1"),
    "both detections": ("+1.мк", "point_conflict point:1"),
    "a signal drops": ("+Н.ВС 9 -Н.ВС", "signal_dropped signal:Н"),
    "a signal drops before a train": (SIGNALLED + "-Н.ВС", "signal_dropped signal:Н"),
    "a signal sticks": (SIGNALLED + "+1.СП", "signal_stuck signal:Н"),
    "111 to 101": (ENTERS + "+1.П 5 -1.СП 5 -1Н.ПУз -Н.КПз", "false_clear section:1СП"),
    "110 to 100": (ENTERS + "-1.СП", "false_clear section:1СП"),
    "100 to 101": (SIGNALLED + "-Н.ВС 2 +1.П", "false_clear section:1СП"),
    "a lone train vanishes": (STANDS + "-1.П", "false_clear section:1П"),
    "it comes back and leaves": (STANDS + "-1.П 300 +1.П 9 " + LEAVES, "false_clear section:1П"),
    "a track misses a train, which later leaves it": (
        ENTERS + "-1Н.ПУз -Н.КПз 5 -1.СП 300 " + LEAVES.replace("-1.П", ""),
        "false_clear section:1СП",
    ),
    "from nowhere": ("5 +2.П", "false_occupancy section:2П"),
    "beside a train, but across the points": (ENTERS + "+2.П", "false_occupancy section:2П"),
    "beyond a standing train's signal": (STANDS + "+2.СП", "false_occupancy section:2СП"),
    "a train runs past a signal": (APPROACHES + "+1.СП", "passed_at_danger signal:Н"),
    "and into points set against it": (
        "-2.пк 3 +2.мк " + ARRIVES + "+2.СП",
        "passed_at_danger signal:Н1",
    ),
    "a train starts against a signal": (
        STANDS + "+2.СП 9 +1Ч.ПУз +Ч.КПз",
        "passed_at_danger signal:Н1",
    ),
    "a circuit keeps blipping": (BLIP * 3, "flicker section:2П"),
}


@pytest.mark.parametrize("script", QUIET.values(), ids=QUIET)
def test_sound_working_raises_nothing(script):
    assert not Loop().play(f"{script} 90").listed()


@pytest.mark.parametrize(("script", "alarm"), FAULTS.values(), ids=FAULTS)
def test_a_fault_raises_its_own_alarm_and_no_other(script, alarm):
    assert Loop().play(f"{script} 90").listed() == {tuple(alarm.split())}


@pytest.mark.parametrize(
    ("fault", "mend"),
    [
        ("-1.пк", "+1.пк"),
        ("+1.мк", "-1.мк"),
        (SIGNALLED + "+1.СП", "-Н.ВС"),
        ("5 +2.П", "-2.П"),
        (BLIP * 3, "120"),
    ],
)
def test_a_lasting_fault_returns_when_it_is_mended(fault, mend):
    rig = Loop().play(f"{fault} 20")
    assert rig.only().active
    assert not rig.play(f"{mend} 5").only().active


def test_a_point_may_lack_detection_for_as_long_as_a_throw_takes():
    rig = Loop().play("-1.пк 9.75")
    assert not rig.listed()
    assert rig.play("0.25").listed() == {("point_lost", "point:1")}


@pytest.mark.parametrize("held", ["1.СПз", "1.СП"])
def test_under_a_route_or_a_train_it_is_lost_at_once(held):
    assert Loop(held).play("5 -1.пк").listed() == {("point_lost", "point:1")}


@pytest.mark.parametrize(("on", "reported"), [((), True), (("КРУ",), False)])
def test_a_point_that_moves_by_itself_matters_under_dispatchers_control(on, reported):
    rig = Loop()
    rig.hold("a")
    rig.on["a"].update(on)
    rig.play("5 -1.пк 3 +1.мк")
    assert rig.listed() == ({("uncommanded", "point:1")} if reported else set())


def test_a_throw_time_that_creeps_up_is_reported_before_the_point_fails():
    rig = Loop()
    for seconds in (3, 3, 3, 3.5, 4, 4.5, 5):
        assert not rig.play(f"-1.пк {seconds} +1.мк 5 -1.мк {seconds} +1.пк 5").listed()
    assert rig.play("-1.пк 5.5 +1.мк 5").active() == {("point_slow", "point:1")}
    assert not rig.play("-1.мк 3 +1.пк").active()


def test_a_circuit_that_stays_occupied_behind_a_train_is_found_out():
    rig = Loop().play(ENTERS + "+1.П 5 -Н.КПз -1.СП 60")
    assert rig.active() == {("false_occupancy", "approach:1Н")}


def test_an_occupancy_from_nowhere_that_moves_on_blames_the_circuit_behind_it():
    rig = Loop().play("+Н.ВС 5 +1Н.ПУз 15 +1.СП -Н.ВС 5 -1Н.ПУз 5")
    assert not rig.active()
    assert rig.listed() == {("false_occupancy", "approach:1Н"), ("false_clear", "line:Н")}


def test_a_false_occupancy_outlasts_a_restart():
    rig = Loop().play("5 +2.П 5").restarted("2.П")
    assert rig.play("60").active() == {("false_occupancy", "section:2П")}
    assert not rig.play("-2.П 9").only().active
