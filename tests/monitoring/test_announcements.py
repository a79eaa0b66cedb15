from dataclasses import replace
from datetime import UTC
from itertools import pairwise

import pytest

from app.live.announcing import announcements
from app.railway.plan import Plan
from app.railway.tables import TsRow
from tests.backends.simulator import bench
from tests.control.rig import Rig, demo_part
from tests.monitoring import rig
from tests.monitoring.rig import Loop

COMES = "+Н.КПз 5 +1Н.ПУз 1"
RUNS_IN = "+1.СП 1 -Н.ВС -Н.КПз 3 -1Н.ПУз +1.П 3 -1.СП 5"


def told(loop):
    return [(a.signal[7:], a.track, a.passes) for a in loop.monitor.announcements]


@pytest.mark.parametrize(
    ("script", "expected"),
    [
        (f"+Н.ВС {COMES}", [("Н", "1П", False)]),
        (f"-1.пк +1.мк +Н.ВС {COMES}", [("Н", "2П", False)]),
        (f"+Н.ВС +Н1.С {COMES}", [("Н", "1П", True)]),
        (f"+Н.ВС +Н2.С +Ч1.С {COMES}", [("Н", "1П", False)]),
        (f"+Н.ВС +Н1.См {COMES}", [("Н", "1П", False)]),
        ("+Ч.ВС +Ч1.С +1Ч.ПУз", [("Ч", "1П", True)]),
        (f"-1.пк +Н.ВСп {COMES}", [("Н", None, False)]),
        # It waits at the signal, which then opens.
        (f"{COMES} 60", []),
        (f"{COMES} 60 +Н.ВС", [("Н", "1П", False)]),
        ("+Н.ВС 60", []),
        # What was said no longer holds.
        (f"+Н.ВС {COMES} +Н1.С 1 -Н1.С 1 +Н1.С", [("Н", "1П", False), ("Н", "1П", True)]),
        (f"+Н.ВС {COMES} -Н.ВС 9 -1.пк +1.мк +Н.ВС", [("Н", "1П", False), ("Н", "2П", False)]),
        # The same train.
        (f"+Н.ВС {COMES} -Н.ВС 9 +Н.ВС", [("Н", "1П", False)]),
        (f"+Н.ВС {COMES} -1Н.ПУз 2 +1Н.ПУз 9", [("Н", "1П", False)]),
        # The next train.
        (f"+Н.ВС {COMES} {RUNS_IN} -1.П +Н.ВС {COMES}", [("Н", "1П", False)] * 2),
        # A departing train is still on the approach when the entry signal opens.
        ("+1.П 9 +Ч1.С 5 +1.СП 1 -Ч1.С 4 -1.П +1Н.ПУз 4 -1.СП 1 +Н.ВС", []),
    ],
)
def test_what_is_announced(script, expected):
    assert told(Loop().play(script)) == expected


def outage(loop, script):
    loop.silent.add("a")
    loop.play(script)
    loop.silent.clear()
    return loop.play("1")


def test_nothing_is_announced_on_first_hearing_or_again_after_an_outage():
    assert told(Loop("Н.ВС", "1Н.ПУз").play("10 +Ч1.С")) == []
    assert told(outage(Loop("Н.ВС"), COMES).play("+Ч1.С")) == []
    assert len(told(outage(Loop("Н.ВС").play(COMES), "30").play("+Ч1.С"))) == 1


def test_the_first_train_after_an_outage_is_announced():
    loop = outage(Loop("Н.ВС").play(COMES), "30 -1Н.ПУз -Н.КПз").play(COMES)
    assert len(told(loop)) == 2


def altered(monkeypatch, change):
    monkeypatch.setattr(rig, "loop", lambda *own: change(bench.loop(*own)))


@pytest.mark.parametrize(("lamp", "count"), [(["АРИ"], 1), ([], 0)])
def test_the_announcers_lamp_is_respected(monkeypatch, lamp, count):
    altered(monkeypatch, lambda s: replace(s, ts=(*s.ts, TsRow(bit=200, name="АРИ"))))
    assert len(told(Loop("Н.ВС", *lamp).play(COMES))) == count


def test_a_station_with_no_plan_goes_by_the_names(monkeypatch):
    altered(monkeypatch, lambda station: replace(station, plan=Plan()))
    assert told(Loop("Н.ВС").play(COMES)) == [("Н", None, False)]


def test_a_frame_is_made_once_and_never_late_or_for_a_stale_station():
    def frames(loop):
        return list(announcements(loop.core, loop.now, UTC))

    loop = Loop("Н.ВС").play(COMES)
    assert [len(frames(loop)), len(frames(loop))] == [1, 0]
    assert frames(Loop("Н.ВС").play(f"{COMES} 2")) == []
    loop = Loop("Н.ВС").play(COMES)
    loop.silent.add("a")
    assert frames(loop.play("0")) == []


def test_each_simulated_train_is_announced_for_the_track_that_it_takes():
    run = Rig(demo_part("yasenets", "lipki", "sosnovka"), traffic=True, timetabled=True, brisk=True)
    frames = []
    for _ in range(1500):
        run.wait(1)
        frames += announcements(run.core, run.now, UTC)
    assert all(frame["track"] for frame in frames)
    for station in ("yasenets", "lipki"):
        here = [frame for frame in frames if frame["station"] == station]
        berthed = [p for p in run.field.record.passages if p[2:4] == ("berthed", station)]
        assert len(berthed) >= 3
        firsts = [frame for before, frame in pairwise([None, *here]) if not _updates(frame, before)]
        assert len(firsts) - len(berthed) in (0, 1)  # The last may still be on its way in.
        for frame, passage in zip(firsts, berthed, strict=False):
            assert frame["track"] == passage.track
            assert frame["train"] in (None, passage.number)
    assert any(frame["train"] for frame in frames)
    sides = {(f["signal"], f["origin"]) for f in frames if f["station"] == "lipki"}
    assert sides == {("Н", "Ясенец"), ("Ч", "Сосновка")}


def _updates(frame, before):
    same = before and (frame["signal"], frame["track"]) == (before["signal"], before["track"])
    return same and frame["passes"] and not before["passes"]
