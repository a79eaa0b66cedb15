"""Each kind of slip is found at its place, and whatever is let through runs."""

import re
from collections import Counter
from itertools import count
from random import Random

import pytest

from app.control.access import Role, User
from app.control.authority import Place
from app.control.records import Book
from app.exchange.folder import read_folder
from app.exchange.project import check_project
from app.live.core import Core
from app.railway.clock import Instant
from app.resources import DEMO_PROJECT
from app.web.drawing import section_overview, station_board, station_plan
from backends.simulator import Field
from backends.trakt.receiver import Receiver
from backends.trakt.sender import Sender
from tests.exchange.edits import PLAN, SETTINGS, TS, TU, edited

ISLAND = (
    (PLAN, "nodes = [", 'nodes = [{id="a",at=[0,9],kind="buffer"}, {id="b",at=[2,9]},'),
    (PLAN, "nodes = [", 'nodes = [{id="c",at=[4,9],kind="buffer"},'),
    (PLAN, "tracks = [", 'tracks = [{from="a",to="b"}, {from="b",to="c"},'),
    (PLAN, 'node = "М1"', 'node = "b"'),
)
MIXED_PORTS = (PLAN, 'to = "1:toe"', 'to = "1:plus"'), (PLAN, 'from = "1:plus"', 'from = "1:toe"')
COUPLED = (
    (PLAN, '[34, 3], kind = "point"', '[34, 3], kind = "point", points = ["1"]'),
    (PLAN, '"1:plus", to = "Ч1"', '"1:plus", to = "2:minus"'),
    (PLAN, '"Н2", to = "2:minus"', '"Н2", to = "Ч1"'),
)
NO_ASPECT = TS, ",Н.ВС,", ",,"
MANY_COMMANDS = "".join(f"{n},К{n},,,,\n" for n in range(1, 178))


@pytest.mark.parametrize(
    ("edits", "words", "on_line", "error"),
    [
        ([(TS, "1,1.мк", "0,1.мк")], "bit 0 is already used", "0,1.мк", True),
        ([(TS, "2,2.пк", "2,1.пк")], "name 1.пк is already used", "2,1.пк", True),
        ([(TU, "2102,", "2101,")], "code 2101 is already used", "1.му", True),
        ([(TU, "2102,1.му", "2102,1.пу")], "name 1.пу is already used", "2102", True),
        ([(PLAN, '{ from = "Н1", to = "2:plus"', "#")], "no track at plus", 'id = "2"', True),
        ([(PLAN, '"1:minus"', '"1:plus"')], "already joins 1:plus", "1:plus", True),
        (MIXED_PORTS, "drawn on the same side", 'id = "1"', False),
        (COUPLED, "coupled to lie the other way", 'id = "1"', False),
        ([(PLAN, ', section = "1СП"', "")] * 3, "lies in no section", 'id = "1"', False),
        ([(PLAN, 'section = "2П"', 'section = "9П"')], "no impulse", "9П", True),
        ([(PLAN, '{ name = "М1"', "#")], "signal:М1 is not drawn", "М1", False),
        (ISLAND, "no train can reach signal М1", "М1", False),
        ([NO_ASPECT], "signal Н has a command, but no route", 'name = "Н"', False),
        ([(TU, "14,ГРИп,ГРИп", "14,,")], "has no preliminary", "ГРИ", False),
        ([(TU, "14,ГРИп,ГРИп", "14,,")], "no command names it", "ГРИп", False),
        ([(TU, "14,ГРИп,", "14,НЕТ,")], "НЕТ is not in the TU table", "ГРИ", True),
        ([(TS, "0,1.пк", "1920,1.пк")], "beyond a KP's inputs", "1920", True),
        ([(TU, "2101,", f"{MANY_COMMANDS}2101,")], "room for 176", "К177", False),
    ],
)
def test_a_slip_is_found_at_its_place(edits, words, on_line, error):
    files = edited(*edits)
    found = next(problem for problem in check_project(files).problems if words in problem.message)
    assert found.error == error
    assert on_line in files[found.file].splitlines()[found.line - 1]


def test_too_many_stations_are_refused_before_any_is_read():
    files = edited()
    files[SETTINGS] += '[[stations]]\nid = "x"\nname = "x"\nlink = "main"\naddress = 1\n' * 999
    model, problems = check_project(files)
    assert model is None and problems[0].message == "1001 stations; a project may have 1000"
    assert len(problems) == 1


TOKEN = re.compile(r'"[^"\n]*"|[^\s,=\[\]{}"#]+')
EXTREMES = "0", "-1", "0.001", "1919", "65535", "999999", '""', "true"


def mutated(files, random):
    """Drops a line, or puts in place of one value another from the same file, or an extreme."""
    path = random.choice([*sorted(files), *[p for p in files if p.endswith("plan.toml")] * 2])
    text = files[path]
    tokens = list(TOKEN.finditer(text))
    one, way = random.choice(tokens), random.random()
    if way < 0.15:
        start, end = text.rfind("\n", 0, one.start()), text.find("\n", one.end())
        return files | {path: text[: max(start, 0)] + text[end:]}
    alike = [t for t in tokens if t[0][0].isdigit() == one[0][0].isdigit()]
    alike = [t for t in alike if t[0].startswith('"') == one[0].startswith('"')]
    if way < 0.4:
        return files | {path: text[: one.start()] + random.choice(EXTREMES) + text[one.end() :]}
    first, second = sorted((one, random.choice(alike)), key=re.Match.start)
    between = text[first.end() : second.start()]
    swapped = second[0] + between + first[0] if first is not second else first[0]
    return files | {path: text[: first.start()] + swapped + text[second.end() :]}


def run_a_while(model, random):
    """Draws it, then sets a route at each station amid traffic. Returns who has been heard."""
    project, now = model.project, Instant(1.8e9, 0)
    section_overview(model, "ru", tuple(model.stations))
    for station in model.stations.values():
        station_plan(station, "ru")
        station_board(station, "en")
    field, ids, user = Field(model, 1, verbose=True), count(), User("u", frozenset(Role))
    stale_after = dict.fromkeys(project.links, 6)
    core = Core(model, stale_after, Book(lambda: str(next(ids))), 0, lambda *_: None, now)
    core.recover([], [user], now)
    parts = field.links["main"], project.stations_on("main"), Counter()
    receiver = Receiver(*parts)
    sender = Sender(*parts, lambda data: not field.receive("main", 0, data, now), receiver.expect)
    for step in range(25):
        now = now.after(0.2)
        events = [e for d in field.advance(now) for e in receiver.receive(d.gateway, d.data, now)]
        for event in events + receiver.tick(now) + sender.flush(now):
            core.hear("main", event, now)
        core.tick(now, {"main": receiver.streams.state(now.steady)})
        for key, station in model.stations.items() if step == 10 else ():
            core.desk.authority.take(user, Place(key), now)
            for route in random.sample(list(station.routes.values()), min(len(station.routes), 2)):
                core.desk.routes.request(user, key, (route,), "", True, now)
        for order in core.release(core.desk.take_batch(), True, now):
            sender.send(order, now)
    return {key for key, station in core.stations.items() if station.picture.fresh}


@pytest.mark.parametrize("seed", range(2))
def test_whatever_the_check_accepts_runs(seed):
    """Accepted slips pile up, so the project strays ever further from a sensible one."""
    random, files, accepted = Random(seed), read_folder(DEMO_PROJECT), 0
    for _ in range(14):
        candidate = mutated(files, random)
        if model := check_project(candidate).model:
            files, accepted = candidate, accepted + 1
            on_main = {station.id for station in model.project.stations_on("main")}
            assert run_a_while(model, random) == on_main
    assert accepted >= 3
