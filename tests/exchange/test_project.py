import random
import re

import pytest

from app.exchange.project import Problem, ProjectError, check_project, load_project
from app.railway.phrases import phrase, verbatim
from app.railway.picture import Picture
from app.railway.project import District, Line, Rules
from tests.exchange.sample import FILES, PROJECT, changed, errors, path_of, places

SECOND_LINK = '[links.x]\nbackend = "trakt"\ngateways = ["127.0.0.1:9"]\nlisten = ["{}:47501"]'
DISTRICT = '[[stations.districts]]\nid = "{}"\nname = "x"\nobjects = [{}]\n[[stations]]\nid = "b"'

# What is replaced, by what, and the line and cause of the one error that this gives.
SPOILT = {
    "project.toml": [
        ("format = 1", "format = 2\nnovel = 1", 1, "newer than this release reads"),
        ("format = 1", "format = true", 1, "format: should be a whole number, not True"),
        ("format = 1", "", 1, "format: this is required"),
        ("format = 1", "format = 1\ncolour = 1", 2, "colour: unknown key"),
        ('"Участок"', '"Участок', 2, "not valid TOML"),
        ('"Участок"', '" "', 2, "from 1 to 100 characters"),
        ('"Участок"', r'"a\u001b"', 2, "U+001B"),
        ('"Участок"', '"\ud800"', 2, "U+D800"),
        ("Europe/Minsk", "Europe/Minks", 3, "did you mean Europe/Minsk"),
        ("Europe/Minsk", "Europe", 3, "no time zone"),
        ('"trakt"', '"morse"', 6, "no backend named 'morse'"),
        ('backend = "trakt"', "", 5, "links.main.backend: this is required"),
        (":47501", "", 7, "is not host:port"),
        (":47501", ":47511", 5, "given twice"),
        ("gateways", "stale_after = 0\ngateways", 8, "stale_after: should be greater than 0"),
        ("gateways", 'zone = "a.>"\ngateways', 8, "zone: string should match pattern"),
        ("gateways", "stale = 1\ngateways", 8, "links.main.stale: unknown key"),
        ("", SECOND_LINK.format("127.0.0.1"), 53, "link main listens on 127.0.0.1:47501"),
        ("", SECOND_LINK.format("localhost"), 53, "link main listens on 127.0.0.1:47501"),
        ('link = "main"', 'link = "mian"', 13, "there is no [links.mian]"),
        ("0x0310", "0", 14, "address must be from 1 to 65535"),
        ("0x0310", "0x10000", 14, "address must be from 1 to 65535"),
        ("0x0310", '"784"', 14, "stations[1].address: should be a whole number, not '784'"),
        ("0x0310", "0x" + "f" * 5000, 1, "64 bits"),
        ("0x0320", "784", 27, "address 0x0310 on link main is already used on line 14"),
        ("12.5", "07:30:00", 15, "should be a number"),
        ('"plus & !minus"', "2026-01-01", 49, "should be text in quotes"),
        ("12.5", "nan", 15, "finite"),
        ("12.5", "[" * 3000 + "]" * 3000, 1, "nested"),
        ('"point:1"]', '\n"point:1",\n"point:9"]', 23, "station a has no object point:9"),
        ('name = "Парк"', "", 18, "stations[1].districts[1].name: this is required"),
        ('[[stations]]\nid = "b"', DISTRICT.format("x", '"point:1"'), 26, "used on line 21"),
        ('[[stations]]\nid = "b"', DISTRICT.format("yard", ""), 24, "used on line 19"),
        ('hub = "a"', 'hub = "c"', 28, "another station's id"),
        ('hub = "a"', 'hub = "b"', 28, "another station's id"),
        ("a:E", "a", 32, "STATION:NODE"),
        ("a:E", "c:E", 32, "there is no station c"),
        ("a:E", "a:T", 32, "T is not a boundary node of station a, which has W, E"),
        ("a:E", "b:W", 33, "b:W is already used on line 32"),
        ("5000", "nan", 34, "length must be from 1"),
        ("= false", '= "no"', 37, "should be true or false"),
        ("window = 15", "window = 21", 38, "from 1 to 20"),
        ("window = 15", "window = 0.5", 38, "from 1 to 20"),
        ("!minus", "!minsu", 49, "the role minsu"),
        ("", '[[vocabulary.commands]]\npattern = "*.N"', 51, "already used on line 46"),
        ("", '[[vocabulary.commands]]\npattern = "X"\nexpects = "&"', 52, "expected a name"),
        ("", '[[vocabulary.indications]]\npattern = "X"\nrole = "on"', 50, "together"),
    ],
    "ts.csv": [
        ("", "3,X", 8, "bit 3 is already used on line 5"),
        ("", "0,X,,extra", 8, "extra bit 0 is already used on line 7"),
        ("", "9,X,ГРИм", 8, "the name ГРИм is already used on line 6"),
        ("", "9,X,X", 8, "the name X is already used on line 8"),
        ("", "1920,X", 8, "0 to 1919"),
        ("", "9,X,Y,extra", 8, "only inputs of the main array can flash"),
        ("", "9,X\u200bY", 8, "U+200B"),
        ("", '9,"X\nY"', 8, "U+000A"),
        ("", "9," + "X" * 101, 8, "longer than 100"),
        ("3,Н.ВС", "three,Н.ВС", 5, "bit must be a whole number"),
        ("bit,", "", 1, "the column bit is missing"),
    ],
    "tu.csv": [
        ("", "3,X", 5, "code 3 is already used on line 4"),
        ("", "4,1.N", 5, "the name 1.N is already used on line 2"),
        ("", "4,", 5, "no name"),
        ("", "4294967296,X", 5, "32 bits"),
        ("", "4,X,ГРИп,", 5, "together"),
        ("", "4,X,,ГРИп", 5, "together"),
        ("", "4,X,Y,ГРИп", 5, "the preliminary Y is not in the TU table"),
        ("", "4,X,ГРИп,Y", 5, "confirmed_by Y is not in the TS table"),
        ("", "4,X,ГРИ,ГРИп", 5, "itself a responsible command"),
        ("", "4,X,X,ГРИп", 5, "itself a responsible command"),
        ("", "4,Н.САп,Н.СА,ГРИп\n5,Н.СА", 5, "itself a responsible command"),
    ],
    "plan.toml": [
        ("[1, 0]", "[1]", 3, "nodes[2].at[2]: this is required"),
        ("[1, 0]", "[1, true]", 3, "nodes[2].at[2]: should be a number, not True"),
        ("nodes = [", "nodes = [7,", 1, "nodes[1]: should be a table, not 7"),
        ('"buffer"', '"bufer"', 6, "not 'bufer'"),
        ("length = 50", "length = nan", 12, "tracks[4].length"),
        ("length = 50", "lenght = 50", 12, "tracks[4].lenght: unknown key"),
        ('"E", section = "1СП"', '"E", section = "2СП"', 11, "shows section:2СП"),
        ('"right"', '"up"', 18, "signals[1].facing"),
        ('node = "j"', "", 15, "signals[1].node: this is required"),
        ('node = "j"', 'node = "1"', 15, "1 is not a joint"),
        ("", "x = [", 19, "not valid TOML"),
        ("", '[[objects]]\nid = "point:1"\n' * 2, 22, "already used on line 20"),
        ("", '[[objects]]\nid = "point:1"\ncommands = {plus = "1.N", minus = "1.N"}', 21, "used"),
        ("", '[[routes]]\nentry = "Н"\nexit = "W"', 19, "no path leads"),
        ("", '[[routes]]\nentry = "Н"\nexit = "E"\ncommand = "ГРИп"', 19, "a plain command"),
    ],
}


@pytest.mark.parametrize("load", [load_project, lambda files: check_project(files).model])
def test_everything_written_reaches_the_model(load):
    model = load(FILES)
    project, (a, b) = model.project, model.project.stations
    assert (project.name, project.timezone) == ("Участок", "Europe/Minsk")
    assert project.links["main"].backend == "trakt"
    assert sorted(project.links["main"].options) == ["gateways", "listen"]
    assert (a.address, a.km, a.row, b.hub, b.autonomous) == (0x310, 12.5, 2, "a", True)
    assert a.districts == (District("yard", "Парк", ("point:1",)),)
    assert project.lines == (Line(("a", "E"), ("b", "W"), 5000),)
    assert project.rules == Rules(approval=False, responsible_window=15)
    assert list(model.stations["b"].routes) == ["Н-E", "Н-T"]
    assert model.stations["b"].command_for("point:1", "plus").code == 1


def test_the_sample_has_no_problems():
    assert check_project(FILES).problems == []


@pytest.mark.parametrize(
    ("name", "old", "new", "line", "cause"),
    [pytest.param(n, *case, id=f"{n}:{case[2]}") for n, cases in SPOILT.items() for case in cases],
)
def test_one_fault_gives_one_error_on_its_line(name, old, new, line, cause):
    found = errors(changed(name, old, new))
    assert places(found) == [(path_of(name), line)], found
    assert cause in found[0].message


@pytest.mark.parametrize("name", ["../b", "b,c", "b c", "b:c", "", ".b", "б", "nul", "b" * 33])
def test_an_unsafe_station_id(name):
    found = errors(changed("project.toml", 'id = "b"', f'id = "{name}"'))
    assert any(p.line == 24 and "cannot be an id" in p.message for p in found)


def test_ids_may_not_differ_by_case_alone():
    found = errors(changed("project.toml", 'id = "b"', 'id = "A"'))
    assert "project.toml:24: error: the station id A is already used on line 11" in map(str, found)


def test_one_address_may_be_used_on_two_links():
    files = changed("project.toml", '"main"\naddress = 0x0320', '"x"\naddress = 0x0310')
    assert errors(changed("project.toml", "", SECOND_LINK.format("127.0.0.2"), files)) == []


def test_no_error_hides_another():
    files = changed("project.toml", "0x0310", '"x"')
    files = changed("project.toml", 'link = "main"', 'link = "x"', files)
    files = changed("project.toml", "0x0320", "0", files)
    files = changed("ts.csv", "bit", "byte,bit", files)
    files = changed("tu.csv", "", "x,X\n1,Y", files)
    files = changed("plan.toml", 'node = "j"', 'node = "1"', files)
    files = changed("stations/b/plan.toml", "[0, 0]", "0", files)
    files = changed("stations/b/plan.toml", "right", "up", files)
    files = changed("stations/b/ts.csv", "", "3,X", files)
    assert places(errors(files)) == [
        *(("project.toml", line) for line in (13, 14, 27)),
        ("stations/a/plan.toml", 15),
        ("stations/a/ts.csv", 1),
        *(("stations/a/tu.csv", line) for line in (5, 6)),
        *(("stations/b/plan.toml", line) for line in (2, 18)),
        ("stations/b/ts.csv", 8),
    ]


def without(name):
    return {key: text for key, text in FILES.items() if key != path_of(name)}


def test_missing_files():
    assert check_project(without("tu.csv")).model.stations["a"].commands == {}
    assert list(map(str, errors(without("ts.csv")))) == [
        "project.toml:11: error: stations/a/ts.csv is missing"
    ]
    assert errors(without("project.toml")) == [
        Problem("project.toml", 1, phrase("the file is missing"))
    ]


def commands(count, tail=""):
    return "".join(f"{100 + n},{n}.ОСр{tail}\n" for n in range(count))


@pytest.mark.parametrize(
    ("files", "warning"),
    [
        (changed("ts.csv", "", "9,5.П"), "a/ts.csv:8: warning: section:5П is not drawn"),
        (changed("ts.csv", "", "9,ЖЖ"), "a/ts.csv:8: warning: ЖЖ is not in the vocabulary"),
        (changed("tu.csv", "", commands(176)), "a/tu.csv:180: warning: 177 plain"),
        (changed("tu.csv", "", commands(96, ",ГРИп,ГРИп")), "tu.csv:100: warning: 97 responsible"),
        ({**FILES, "stations/c/ts.csv": ""}, "c/ts.csv:1: warning: project.toml lists no station"),
    ],
)
def test_a_warning_does_not_refuse(files, warning):
    model, [problem] = check_project(files)
    assert model is not None
    assert warning in str(problem)


def test_the_limits_themselves_are_allowed():
    files = changed(
        "tu.csv", "", commands(174) + "4294967295,ОСв", changed("ts.csv", "", "1919,ВЗ")
    )
    assert check_project(files).problems == []


def test_a_published_version_loads_though_a_check_would_now_refuse_it():
    files = changed("project.toml", '"trakt"', '"removed"', changed("ts.csv", "", "1920,ВЗ"))
    assert len(errors(files)) == 2
    assert "lamp:ВЗ" in load_project(files).stations["a"].objects


def test_loading_refuses_what_cannot_be_read():
    with pytest.raises(ProjectError, match=r"^stations/a/ts.csv:8: error: bit must be") as caught:
        load_project(changed("ts.csv", "", "x,ВЗ"))
    assert len(caught.value.problems) == 1


def test_a_problem_prints_on_one_harmless_line():
    assert str(Problem("f", 2, verbatim("Ж\n\x1b[0m"), error=False)) == r"f:2: warning: Ж\n\x1b[0m"


def test_toml_as_windows_saves_it():
    files = {**FILES, "project.toml": "\ufeff" + PROJECT.replace("\n", "\r\n")}
    assert errors(files) == []
    assert places(errors(changed("project.toml", "0x0320", "0", files))) == [("project.toml", 27)]


def test_any_slip_is_either_reported_on_a_real_line_or_runs():
    rng, accepted = random.Random(7), 0
    junk = [
        "",
        "1",
        "-1",
        "true",
        '""',
        '"a"',
        "[]",
        "[1]",
        "{}",
        "[{}]",
        "inf",
        "1979-05-27",
        "\n",
    ]
    for _ in range(400):
        name = rng.choice(["project.toml", *FILES])
        words = re.split(r'("[^"]*"|\[[^][\n]*\]|[\w.]+)', FILES[name])
        words[rng.randrange(1, len(words), 2)] = rng.choice([rng.choice(junk), rng.choice(words)])
        files = {**FILES, name: "".join(words)}
        model, problems = check_project(files)
        assert all(1 <= p.line <= files[p.file].count("\n") + 1 for p in problems)
        if model:
            accepted += 1
            assert load_project(files).project.stations == model.project.stations
            for station in model.stations.values():
                picture = Picture(station)
                picture.apply(station.table.decode(station.table.encode(station.table.names)))
                assert picture.unknown == set()
    assert 20 < accepted < 380
