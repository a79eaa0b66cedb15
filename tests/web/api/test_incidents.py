"""The timeline and the incident report."""

import re
from contextlib import closing

import pytest

from app.control.flights import Answer, CommandRecord, Status
from app.control.records import Stage
from app.live.archive import survey
from app.monitoring.alarms import Alarm
from app.monitoring.kinds import AlarmKind, Priority
from app.railway.phrases import Phrase
from app.storage.journal import entry_of
from app.web.i18n import catalogue
from app.web.report import incident
from tests.web.recording import Recording, seconds
from tests.web.server import refusal

T = seconds("2026-06-01T12:00:00+02:00")
MARKUP = "<script>x</script>"


@pytest.fixture
def recording(tmp_path):
    """Point 1 is in plus for four seconds and in minus for four; then the link is lost."""
    with closing(Recording(tmp_path, T)) as recording:
        for value in (1, 1, 2, 2):
            recording.hear(value)
            recording.wait(2)
        recording.wait(4)
        yield recording


def enter(recording, record, *stages):
    record.id, record.open = f"{record.kind}{stages[0][1]}", False
    record.stages = [Stage(status=status, at=T + at, comment=MARKUP) for status, at in stages]
    recording.store.journal.save([entry_of(record)])


def command(station="v"):
    reaction = Answer(at=T + 3, status=4, text="done", raw="30ff0205")
    return CommandRecord(station=station, name="1.му", code=7, reason=MARKUP, reactions=(reaction,))


def alarm(raised_at):
    kind, text = next(iter(AlarmKind)), Phrase("Trouble at {name}", {"name": MARKUP})
    return Alarm(station="v", alarm=kind, priority=Priority.LOW, text=text, raised_at=T + raised_at)


def timeline(recording):
    return recording.get("replay/timeline", stations="v", start=T)


def report(recording, at=5):
    response = recording.request("replay/report", stations="v", start=T, at=T + at)
    assert response.headers["content-disposition"].startswith("attachment")
    return response.text


def part(text, name):
    return re.search(f'<section id="{name}">(.*?)</section>\n\n?<(sec|/body)', text, re.S)[1]


def test_the_timeline_marks_each_rise_of_an_alarm_that_began_long_before(recording):
    enter(recording, alarm(6.5), ("raised", -9000), ("raised", 1), ("raised", 7))
    enter(recording, command(), ("sent", -5))
    enter(recording, command(), ("sent", 2), ("done", 4))
    enter(recording, command("elsewhere"), ("sent", 3))
    found = timeline(recording)
    marks = [(seconds(mark["at"]) - T, mark["kind"]) for mark in found["marks"]]
    assert marks == [(1, "alarm"), (2, "command"), (6.5, "alarm")]
    assert [(seconds(g["from"]) - T, seconds(g["to"]) - T) for g in found["gaps"]] == [(9, 12)]
    assert found["complete"]


def test_the_report_has_the_whole_story_and_no_markup_of_users(recording):
    enter(recording, command(), ("sent", 2), ("unknown", 4))
    enter(recording, alarm(7), ("raised", 7))
    text = report(recording)
    assert 'data-object="point:1" data-state="minus"' in part(text, "plan")
    assert all(word in part(text, "commands") for word in ("1.му", "outcome unknown", "30ff0205"))
    assert "Trouble at &lt;script&gt;" in part(text, "alarms")
    assert re.findall(r">(\d\d:[\d:.]+)<", part(text, "gaps")) == ["12:00:09.000", "12:00:12.000"]
    assert re.findall(r"<span>(\S+)</span> <b>(.)", text) == [("1.пк", "0"), ("1.мк", "1")]
    assert not re.search(r'<script|<i>В|<link|src=|url\(|@import|href="[^#]', text)
    assert 'id="simulated"' not in text
    assert '<p class="left-out">' not in text


def test_the_plan_is_of_its_own_time_and_version_and_unknown_in_a_gap(recording):
    recording.publish(1)
    recording.restart(1)
    assert 'data-object="point:3"' in report(recording, 1)
    assert 'data-object="point:1" data-state="plus"' in report(recording, 1)
    in_gap = part(report(recording, 10), "plan")
    assert set(re.findall('data-state="(.*?)"', in_gap)) == {"unknown"}
    assert "Nothing was recorded" in in_gap


def test_what_is_left_out_is_said(recording, monkeypatch):
    for at in range(3):
        enter(recording, command(), ("sent", at))
    monkeypatch.setattr(survey, "MOST_RECORDS", 2)
    monkeypatch.setattr(incident, "MOST_CHANGES", 1)
    monkeypatch.setattr(incident, "_LEAST_CHANGES", 1)
    assert (timeline(recording)["complete"], len(timeline(recording)["marks"])) == (False, 2)
    assert "Only the latest" in part(report(recording), "commands")
    assert "Only the first 1 " in part(report(recording), "changes")


@pytest.mark.parametrize("limit", ["MOST_FRAMES", "MOST_GAPS"])
def test_an_interval_with_too_much_in_it_ends_early(recording, monkeypatch, limit):
    for _ in range(12):
        recording.hear(1)
        recording.wait(4)
    monkeypatch.setattr(survey, limit, 10)
    found = timeline(recording)
    assert not found["complete"]
    assert T + 12 < seconds(found["gaps"][-1]["to"]) <= seconds(found["to"]) < recording.now.wall
    assert "holds too much for one report" in report(recording)


def test_a_report_needs_a_station(recording):
    assert refusal(recording.request("replay/report", stations="")) == (422, "no_station")


def test_every_stage_of_a_command_has_its_russian():
    assert {incident._STAGES.get(status, status) for status in Status} <= catalogue("ru").keys()
