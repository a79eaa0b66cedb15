"""The archive's ranges, pages and files, and clocks that do not simply go on."""

import csv
import io
from contextlib import closing

import pytest
from python_calamine import CalamineWorkbook

from app.live.archive import replay
from tests.web.recording import Recording, seconds
from tests.web.server import refusal

HISTORY = "stations/v/history"
# Summer time in Berlin ends three seconds later, and 02:00 comes again.
T = seconds("2026-10-25T02:59:57+02:00")
PLUS, MINUS, LAMP = 0b01, 0b10, 0b100000


@pytest.fixture
def recording(tmp_path):
    with closing(Recording(tmp_path, T)) as recording:
        yield recording


def hear_each_second(recording, *values):
    for value in values:
        recording.hear(value)
        recording.wait(1)


def changes(pages):
    return [(seconds(i["at"]) - T, i["name"], i["value"]) for page in pages for i in page["items"]]


def test_the_end_of_summer_time_neither_reorders_nor_drops(recording):
    hear_each_second(recording, 0, PLUS, 0, PLUS, 0)
    assert [(i["at"][11:], i["value"]) for i in recording.get(HISTORY, start=T)["items"]] == [
        ("02:59:58.000+02:00", True),
        ("02:59:59.000+02:00", False),
        ("02:00:00.000+01:00", True),
        ("02:00:01.000+01:00", False),
    ]


@pytest.mark.parametrize("limit", [1, 100])
def test_a_clock_set_back_neither_reorders_nor_drops(recording, limit):
    hear_each_second(recording, 0, PLUS, 0, PLUS, 0)
    recording.step_clock(-4.5)
    hear_each_second(recording, 0, MINUS, 0)
    pages = recording.pages(start=T, end=T + 3.5, limit=limit)
    first = [(1, "1.пк", True), (2, "1.пк", False), (3, "1.пк", True)]
    assert changes(pages) == [
        *first,
        (0.5, "1.пк", False),
        (1.5, "1.мк", True),
        (2.5, "1.мк", False),
    ]
    assert [gap for page in pages for gap in page["gaps"]] == []


def test_the_player_shows_the_later_pass_of_a_repeated_time_as_state_does(recording):
    hear_each_second(recording, 0, 0, PLUS, 0, MINUS, 0)
    recording.step_clock(-5)
    hear_each_second(recording, 0, 0)
    frames = recording.get("replay", stations="v", start=T, end=T + 6)["frames"]
    assert recording.get("stations/v/state", at=T + 2)["impulses"] == []
    shown = [(seconds(f["at"]) - T, f["on"], f["off"]) for f in frames[1:]]
    assert shown == [(4, ["1.мк"], []), (5, [], ["1.мк"])]
    step = recording.get("replay/step", stations="v", at=T, way="next")
    assert seconds(step["at"]) == T + 4


@pytest.mark.parametrize("fraction", [0.0004, 0.0006])
def test_the_time_that_a_change_is_shown_with_finds_it_in_the_archive(recording, fraction):
    hear_each_second(recording, 0)
    recording.wait(fraction)
    recording.hear(PLUS)
    shown = seconds(recording.live()["at"])
    assert recording.get("stations/v/state", at=shown)["impulses"] == ["1.пк"]


def test_steps_visit_every_change_both_ways_across_a_long_outage(recording):
    hear_each_second(recording, 0, PLUS)
    recording.restart(86_400)
    hear_each_second(recording, PLUS, 0)

    def walk(at, way):
        found = recording.get("replay/step", stations="v", at=at, way=way)["at"]
        return [round(seconds(found) - T, 3), *walk(seconds(found), way)] if found else []

    times = [0, 1, 2.001, 86_402, 86_403]
    assert walk(T - 1000, "next") == times
    assert walk(T + 10**6, "previous") == times[::-1]


def test_a_window_with_too_many_frames_ends_early_and_the_next_goes_on(recording, monkeypatch):
    monkeypatch.setattr(replay, "WINDOW_FRAMES", 3)
    monkeypatch.setattr(replay, "_LEAST_SHARE", 3)
    hear_each_second(recording, 0, PLUS, 0, MINUS, 0)
    window = recording.get("replay", stations="v", start=T)
    assert (len(window["frames"]), window["to"][17:23], window["present"]) == (3, "59.999", False)
    rest = recording.get("replay", stations="v", start=T + 3)
    assert (rest["frames"][0]["impulses"], rest["present"]) == (["1.мк"], True)


@pytest.mark.parametrize("path", [HISTORY, "replay", "replay/timeline", "replay/report"])
def test_ranges_are_refused_clearly_or_cut_to_what_there_is(recording, path):
    hear_each_second(recording, 0, PLUS)

    def ask(start, end):
        return recording.request(path, stations="v", start=start, end=end)

    assert refusal(ask(T + 1, T)) == (422, "bad_range")
    assert refusal(ask(0, T))[0] == 422
    huge, future = ask(10**8, 7 * 10**9), ask(T + 100, T + 200)
    assert (huge.status_code, future.status_code) == (200, 200)
    assert "1.пк" not in future.text.split("</style>")[-1]
    assert "2191" not in huge.text


def test_a_huge_range_is_a_gap_and_then_the_changes(recording):
    hear_each_second(recording, 0, PLUS)
    pages = recording.pages(start=10**8, end=7 * 10**9)
    assert [(seconds(g["from"]), seconds(g["to"])) for g in pages[0]["gaps"]] == [(10**8, T)]
    assert (pages[0]["initial"], changes(pages)) == (None, [(1, "1.пк", True)])


@pytest.mark.parametrize("cursor", ["999-99999999999999", "1-99999999999999", "0-0"])
def test_a_cursor_from_elsewhere_gives_nothing_outside_the_range(recording, cursor):
    hear_each_second(recording, 0, PLUS)
    page = recording.get(HISTORY, start=T, cursor=cursor)
    assert all(T <= seconds(time) <= T + 2 for gap in page["gaps"] for time in gap.values())
    assert page["next"] is None


def test_files_show_gaps_and_keep_names_as_text(recording):
    hear_each_second(recording, 0, LAMP)
    recording.wait(4)
    hear_each_second(recording, LAMP)
    text = recording.request(HISTORY, start=T, format="csv").content.decode()
    assert list(csv.reader(io.StringIO(text))) == [
        ["\ufeffat", "name", "value"],
        ["2026-10-25T02:59:58.000+02:00", "'=КПП", "1"],
        ["2026-10-25T02:00:01.000+01:00", "", "gap from"],
        ["2026-10-25T02:00:03.000+01:00", "", "gap to"],
        ["2026-10-25T02:00:03.000+01:00", "'=КПП", "1"],
    ]
    book = recording.request(HISTORY, start=T, format="xlsx").content
    rows = CalamineWorkbook.from_filelike(io.BytesIO(book)).get_sheet_by_index(0).to_python()
    assert [(f"{at:%M:%S}", name, value) for at, name, value in rows[1:]] == [
        ("59:58", "=КПП", 1),
        ("00:01", "", "gap from"),
        ("00:03", "", "gap to"),
        ("00:03", "=КПП", 1),
    ]
