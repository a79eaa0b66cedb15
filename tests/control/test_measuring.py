"""Measuring jobs, their readings and their alarms, against the simulator."""

from dataclasses import replace

import pytest

from app.control.authority import Place
from app.control.flights import CommandRecord
from app.control.refusals import Refusal
from tests.control.measuring import DISPATCHER, MAINTAINER, SUPERVISOR, USERS, start
from tests.control.rig import Rig, demo_part


@pytest.fixture
def rig():
    return Rig(demo_part("lipki"), USERS)


def measure(rig, **wanted):
    job = start(rig, **wanted)
    rig.until(lambda: not job.open)
    return job


def received(rig):
    names = {
        command.code: command.name for command in rig.model.stations["lipki"].commands.values()
    }
    return [names[tu.code] for tu in rig.field.record.received]


def ending(rig, job):
    stage = rig.journal.get(job.id).stages[-1]
    return stage.status, stage.cause and stage.cause.reason


def test_a_group_is_measured_in_turn_with_no_control_of_the_station(rig):
    job = measure(rig, group="Питание")
    assert ending(rig, job) == ("done", None)
    assert received(rig) == ["ИЗМ-Ф1", "ИЗМ-Ф2", "ИЗМ-БТ"]
    assert job.values == pytest.approx((230, 230, 26), rel=0.02)
    commands = [(c.id, c.user, c.status) for c in rig.journal.records(CommandRecord)]
    assert commands == [(key, "shn", "done") for key in job.commands]
    assert rig.core.monitor.alarms.open() == []


@pytest.mark.parametrize(
    ("happen", "reason"),
    [
        (lambda rig, job: rig.do(rig.desk.measuring.cancel, MAINTAINER, job), None),
        (lambda rig, _: rig.restart(), "restart"),
        (lambda rig, _: rig.set_users([DISPATCHER]), "no_right"),
        (lambda rig, _: rig.set_users([replace(MAINTAINER, id=9)]), "no_right"),
        (lambda rig, _: setattr(rig.from_field, "cut", True), "stale"),
    ],
)
def test_an_ended_job_never_resumes(rig, happen, reason):
    job = start(rig, group="Питание")
    rig.wait(3)
    happen(rig, job)
    rig.wait(10)
    rig.from_field.cut = False
    rig.set_users(USERS)
    rig.wait(30)
    assert ending(rig, job) == ("cancelled", reason)
    assert received(rig) == ["ИЗМ-Ф1"]


def test_a_tu_still_at_the_journal_is_stopped_with_its_job(rig):
    rig.journal.stalled = True
    job = start(rig, circuit="Батарея")
    rig.do(rig.desk.measuring.cancel, MAINTAINER, job)
    rig.journal.stalled = False
    rig.wait(3)
    assert (len(job.commands), received(rig)) == (1, [])


def test_a_waiting_job_that_could_not_be_journalled_sends_nothing_later(rig):
    first = start(rig, circuit="Фидер 1")
    rig.wait(2)
    rig.do(rig.desk.measuring.cancel, MAINTAINER, first)
    rig.journal.failing = True
    job = start(rig, circuit="Батарея")
    rig.journal.failing = False
    rig.wait(20)
    assert ending(rig, job) == ("refused", "journal_failed")
    assert received(rig) == ["ИЗМ-Ф1"]


def test_a_lost_tu_is_not_repeated_and_an_old_reading_does_not_stand_in(rig):
    measure(rig, circuit="Фидер 1")
    rig.to_field.cut = True
    job = start(rig, group="Питание")
    rig.to_field.cut = False
    rig.until(lambda: not job.open)
    assert ending(rig, job) == ("failed", "no_reading")
    assert [value is None for value in job.values] == [True, False, False]
    assert received(rig) == ["ИЗМ-Ф1", "ИЗМ-Ф2", "ИЗМ-БТ"]


def test_nothing_is_measured_between_the_halves_of_a_responsible_command(rig):
    responsible = rig.desk.responsible
    rig.do(rig.desk.take_control, DISPATCHER, Place("lipki"))
    record = rig.do(rig.desk.command, DISPATCHER, "lipki", "Н.СА", "1", "test")
    rig.do(responsible.approve, SUPERVISOR, record)
    rig.do(responsible.prepare, DISPATCHER, record)
    job = start(rig, circuit="Батарея")
    rig.wait(8)
    rig.do(responsible.execute, DISPATCHER, record)
    rig.until(lambda: not job.open)
    assert received(rig) == [record.preliminary, "Н.СА", "ИЗМ-БТ"]


def test_two_channels_work_together_but_take_one_place_in_the_kp():
    rig = Rig(demo_part("dubrava"), USERS)
    jobs = [start(rig, "dubrava", circuit=name) for name in ("Реле 2П", "Батарея")]
    assert [len(job.commands) for job in jobs] == [1, 0]
    rig.wait(11)
    assert [job.status for job in jobs] == ["done", "done"]


def test_what_is_refused_sends_nothing(rig):
    def reason(**wanted):
        with pytest.raises(Refusal) as refused:
            start(rig, **wanted)
        return refused.value.cause.reason

    by_name = rig.do(rig.desk.command, MAINTAINER, "lipki", "ИЗМ-Ф2", "1", "")
    assert ending(rig, by_name) == ("refused", "measuring_alone")
    assert reason(circuit="Питание") == "unknown_circuit"
    start(rig, circuit="Батарея")
    assert reason(group="Изоляция") == "channel_busy"
    rig.from_field.cut = True
    rig.wait(8)
    assert reason(group="Изоляция") == "stale"
    assert received(rig) == ["ИЗМ-БТ"]


def test_a_step_of_the_clock_does_not_settle_a_result(rig):
    job = start(rig, circuit="Батарея")
    rig.until(lambda: "РК-БТ" in rig.core.situation.pictures["lipki"].on)
    rig.step_wall_clock(30)
    rig.until(lambda: not job.open)
    assert job.values == (None,)


def test_a_drifting_circuit_alarms_until_it_reads_well_again(rig):
    def alarms():
        found = rig.core.monitor.alarms.open()
        return [(a.subject, a.priority, a.active) for a in found if a.alarm == "out_of_tolerance"]

    rig.restart(downtime=1500)
    rig.wait(2)
    assert measure(rig, circuit="Реле 1П").values[0] < 14
    rig.restart(downtime=300)
    rig.wait(2)
    measure(rig, circuit="Реле 2П")
    assert alarms() == [("Реле 1П", "low", True)]
    assert measure(rig, circuit="Реле 1П").values[0] > 14
    assert alarms() == [("Реле 1П", "low", False)]
