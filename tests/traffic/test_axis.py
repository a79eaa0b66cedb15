from app.railway.project import Line, LineEnd, Project, Station
from app.traffic.axis import bands_of


def bands(km, lines="", shown=None):
    stations = tuple(Station(key, key, "main", 1, km=at) for key, at in km.items())
    joined = tuple(Line(LineEnd(a, b), LineEnd(b, a)) for a, b in lines.split())
    return bands_of(Project("", "UTC", {}, stations, joined), shown or km)


def order(*arguments):
    return ["".join(row.station for row in band) for band in bands(*arguments)]


def test_stations_go_down_by_kilometre_whatever_the_project_s_order():
    assert bands({"c": 30, "a": 0, "b": 10}, "ab bc bc") == [[("a", 0), ("b", 10), ("c", 20)]]


def test_a_branch_has_a_band_that_repeats_its_junction():
    assert order({"a": 1, "b": 2, "c": 3, "d": 4, "q": 2.5}, "ab bc cd bq") == ["abcd", "bq"]


def test_a_station_with_no_line_stands_by_its_kilometre_or_else_apart():
    assert order({"a": 1, "b": 5, "x": 9, "y": None}, "ab") == ["abx", "y"]


def test_unknown_and_equal_kilometres_get_the_usual_distance():
    [band] = bands({"a": 0, "b": 4, "c": None, "d": 9, "e": 9}, "ab bc cd de")
    assert [row.distance for row in band] == [0, 4, 4, 4, 4]
    assert order({"b": None, "a": None}) == ["ba"]


def test_every_line_of_a_ring_lies_in_some_band():
    found = order(dict.fromkeys("abcd"), "ab bc cd da")
    assert all(
        any(x in band or x[::-1] in band for band in found) for x in ["ab", "bc", "cd", "da"]
    )


def test_only_the_user_s_stations_show():
    assert order({"a": 1, "b": 2, "c": 3}, "ab bc", "ac") == ["ac"]
    assert bands({}) == []
