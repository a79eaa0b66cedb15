from datetime import date

import pytest

from tests.exchange.timetables.section import (
    CALLS,
    FEED,
    errors,
    imported,
    moments,
    project,
    rows,
    zipped,
)

EARLY = f"{CALLS}t1,0:30:00,0:30:00,10,1\nt1,4:00:00,4:00:00,30,2\n"


@pytest.mark.parametrize("folder", ["", "feed/2027/"])
def test_only_our_part_of_a_feed_is_taken(folder):
    assert rows(zipped(folder)) == [
        "6001,ber,23:58,24:00,2П,daily 2027-01-01..2027-12-31,1",
        "6001,lipki,24:10,24:10,,,",
        "6001,oz,24:20,,,,",
    ]
    made = imported(zipped(folder))
    assert list(made.facts.values()) == ["1", "1", "2"]
    assert made.warnings == []


def test_a_service_may_have_dates_only():
    dates = "service_id,date,exception_type\nall,20270501,1\nall,20270502,2\n"
    days = imported(zipped(calendar=None, calendar_dates=dates)).timetable.services[0].days
    assert [day for day in range(1, 32) if date(2027, 5, day) in days] == [1]


def test_a_blank_time_is_filled_by_distance_from_stops_that_are_not_ours():
    calls = f"{CALLS[:-1]},shape_dist_traveled\nt1,7:00:00,7:00:00,90,1,0\nt1,,,30,2,1\n"
    (row,) = rows(zipped(stop_times=f"{calls}t1,7:40:00,7:40:00,91,3,4\n"))
    assert row.startswith("6001,oz,07:10,07:10,")


def test_frequencies_make_a_train_of_each_run():
    every = "trip_id,start_time,end_time,headway_secs\nt1,6:00:00,7:00:00,1800\n"
    services = imported(zipped(frequencies=every)).timetable.services
    assert [(each.number, each.calls[0].arrival // 60) for each in services] == [
        ("6001-0600", 378),
        ("6001-0630", 408),
    ]


@pytest.mark.parametrize("zone", ["Europe/Berlin", "Europe/Moscow", "America/New_York"])
@pytest.mark.parametrize(
    ("day", "expected"),
    [
        (date(2027, 3, 27), ["26 23:30", "27 03:00"]),
        (date(2027, 3, 28), ["27 22:30", "28 02:00"]),
        (date(2027, 10, 30), ["29 22:30", "30 02:00"]),
        (date(2027, 10, 31), ["30 23:30", "31 03:00"]),
    ],
)
def test_a_train_runs_at_the_agencys_moments_whatever_our_zone(zone, day, expected):
    made = imported(zipped(stop_times=EARLY), files=project(zone))
    ours = day.replace(day=day.day - zone.startswith("America"))
    assert moments(made, ours, zone) == expected


def test_namesakes_are_told_of_and_can_be_left_out():
    feed = zipped(stops=FEED["stops.txt"].replace("Даль,", "Озерки,"))
    assert "'30', '91' are all taken for oz" in imported(feed).warnings[0].text.say()
    assert [each.number for each in imported(feed, {"91": ""}).timetable.services] == ["6001"]


@pytest.mark.parametrize(
    ("changes", "error"),
    [
        ({"stop_times": EARLY.replace("4:00", "0:10")}, "stop_times.txt:3: error: time runs back"),
        ({"stop_times": EARLY.replace("4:00:00", "soon")}, "stop_times.txt:3: error: 'soon'"),
        ({"stop_times": EARLY.replace(",30,", ",31,")}, "stop_times.txt:3: error: stops.txt does"),
        ({"stop_times": EARLY.replace(",2\n", ",1\n")}, "stop_times.txt:3: error: the trip has"),
        ({"stop_times": CALLS + "\n" * 5_000_000}, "stop_times.txt:1: error: this file unpacks"),
        ({"stop_times": CALLS + "x" * 20_000}, "stop_times.txt:2: error: this line is too long"),
        ({"stops": FEED["stops.txt"].encode("cp1251")}, "stops.txt:2: error: this line is not"),
        ({"agency": "agency_timezone\nMars\n"}, "agency.txt:2: error: agency_timezone 'Mars'"),
        ({"routes": None}, "routes.txt:1: error: the feed lacks"),
        ({"calendar": None}, "trips.txt:2: error: no calendar"),
        (
            {
                "trips": FEED["trips.txt"].replace("6003", "6001"),
                "stop_times": f"{EARLY}t3,9:00:00,9:00:00,10,1\n",
            },
            "trips.txt:4: error: train 6001 is given twice",
        ),
    ],
)
def test_a_fault_names_its_file_and_row(changes, error):
    assert errors(zipped(**changes))[0].startswith(f"f/{error}")


def test_a_call_of_no_known_trip_is_told_of():
    (note,) = imported(zipped(stop_times=f"{EARLY}tl,5:00:00,5:00:00,lipki,3\n")).warnings
    assert (note.place.line, note.text.say()) == (4, "trips.txt does not list 'tl'")


def test_a_cut_archive_is_refused():
    assert "damaged" in errors(zipped()[:-40])[0]
