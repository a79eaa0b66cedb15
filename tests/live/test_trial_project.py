from app.live.trial_project import MOST_STATIONS, trial_project
from app.railway.project import Line, LineEnd, LinkSettings, Project, Station

LINKS = {
    "a": LinkSettings("trakt", {"listen": ["own"], "gateways": ["one", "two"], "crc": "x-25"}),
    "b": LinkSettings("serial", {"port": "COM1"}),
}
STATIONS = tuple(Station(f"s{n}", "", "ab"[n % 2], n) for n in range(40))
LINES = tuple(Line(LineEnd(f"s{n}", "e"), LineEnd(f"s{n + 1}", "w")) for n in range(39))
PROJECT = Project("", "UTC", LINKS, STATIONS, LINES)


def test_no_address_or_device_of_the_project_is_kept():
    links = trial_project(PROJECT, None).links
    assert [set(link.options) - {"listen", "gateways"} for link in links.values()] == [
        {"crc"},
        set(),
    ]
    addresses = {a for x in links.values() for a in x.options["listen"] + x.options["gateways"]}
    assert len(addresses) == 4 and all(a.startswith("127.0.0.1:") for a in addresses)


def test_a_large_project_is_cut_around_the_chosen_station():
    for around in ("s0", "s20", "s39"):
        part = trial_project(PROJECT, around)
        assert around in [station.id for station in part.stations]
        assert (len(part.stations), len(part.lines)) == (MOST_STATIONS, MOST_STATIONS - 1)
