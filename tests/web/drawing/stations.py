"""Stations to draw: the demo's, and an awkward one."""

from dataclasses import replace
from functools import cache

from app.exchange.folder import read_folder
from app.exchange.project import load_project
from app.railway.model import ProjectModel, StationModel
from app.railway.plan import Plan
from app.railway.project import Line, LineEnd, Station
from app.railway.tables import TsRow
from app.resources import DEMO_PROJECT

HOSTILE = '<img src=x onerror="alert(1)">&'


@cache
def demo():
    return load_project(read_folder(DEMO_PROJECT))


def chain(count):
    """Copies of a loop, joined end to end, with no rows given."""
    project, loop = demo().project, demo().stations["lipki"].station
    stations = tuple(replace(loop, id=f"s{i}", name=f"Пост {i}", row=None) for i in range(count))
    lines = tuple(
        Line(LineEnd(f"s{i}", "Сосновка"), LineEnd(f"s{i + 1}", "Ясенец")) for i in range(count - 1)
    )
    return ProjectModel(replace(project, stations=stations, lines=lines))


def tangle(scale=1.0):
    """A double slip, a diamond, signals on diagonals, undetected track and piled-up labels.

    A ─ a ─╮     ╭─ c ─╮   ╭─ C
            ╳ slip      ╳ diamond
    B ─ b ─╯     ╰─ d ─╯   ╰─ D (buffer)
    """

    def at(x, y):
        return [x * scale, y * scale]

    def node(name, x, y, kind="joint", **more):
        return {"id": name, "at": at(x, y), "kind": kind, **more}

    def track(start, end, section="", *via):
        return {"from": start, "to": end, "section": section, "via": [at(*spot) for spot in via]}

    plan = {
        "nodes": [
            node("A", 0, 0, "boundary", label=HOSTILE),
            node("B", 0, 3, "boundary"),
            node("a", 8, 0),
            node("b", 8, 3),
            node("slip", 13, 1.5, "double_slip", points=["1", "3"]),
            node("c", 18, 0),
            node("d", 18, 3),
            node("cross", 26, 1.5, "diamond"),
            node("e", 31.5, 7),
            node("C", 38, 0, "boundary"),
            node("D", 35.5, 11, "buffer"),
        ],
        "tracks": [
            track("A", "a", "1П"),
            track("B", "b", "2П"),
            track("a", "slip:a1", "1-3СП", (11.5, 0)),
            track("b", "slip:a2", "1-3СП", (11.5, 3)),
            track("slip:b2", "c", "1-3СП", (14.5, 0)),
            track("slip:b1", "d", "1-3СП", (14.5, 3)),
            track("c", "cross:a1", "3П", (24.5, 0)),
            track("d", "cross:a2", "4П", (24.5, 3)),
            track("cross:b1", "e", "3П"),
            track("cross:b2", "C", "4П", (27.5, 0)),
            track("e", "D"),
        ],
        "signals": [
            {"name": "Н1", "node": "a", "facing": "right"},
            {"name": "ПН2", "node": "b", "facing": "right"},
            {"name": "М1", "node": "e", "facing": "right"},
            {"name": "М2", "node": "e", "facing": "left"},
        ],
        "fixtures": [
            {"object": "lamp:КПП", "at": at(4, 7)},
            {"object": "footpath:7", "at": at(34, 0)},
        ],
        "labels": [{"text": text, "at": at(16, 7)} for text in ("Депо", "Склад", HOSTILE)],
    }
    names = "1.пк 1.мк 3.пк 3.мк 1-3.СП 1.П 2.П 3.П 4.П Н1.С ПН2.ПС М1.МС М2.МС КПП 7.ППз"
    ts = tuple(TsRow(bit, name) for bit, name in enumerate([*names.split(), HOSTILE]))
    model = StationModel(Station("tangle", HOSTILE, "main", 1, ts, (), Plan.model_validate(plan)))
    assert not any(finding.error for finding in model.findings)
    return model
