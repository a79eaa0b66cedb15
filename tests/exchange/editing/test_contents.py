import tomllib
from copy import deepcopy

import pytest

from app.exchange.editing.contents import content_of, locator, with_content
from app.exchange.folder import read_folder
from app.exchange.problems import ProjectError
from app.resources import DEMO_PROJECT

TS, PLAN = "stations/a/ts.csv", "stations/a/plan.toml"
TOP = """# The section.

name = "Проба"  # for now

[links.main]
listen = [
    "a:1",  # main
    "a:2",  # reserve
]
"""
A = """
# The first.
[[stations]]
id = "a"
address = 0x0310  # by the jumpers

[[stations.districts]]
id = "yard"
"""
B = """
# The second.
[[stations]]
id = "b"
km = 29.0
"""
END = """
# Ours.
[rules]
approval = true
"""
SETTINGS = TOP + A + B + END


def edited(change, text=SETTINGS, file="project.toml"):
    content = content_of(file, text)
    change(content)
    return with_content(file, text, content)


def test_every_file_of_the_demo_comes_back_as_it_was():
    for file, text in read_folder(DEMO_PROJECT).items():
        assert with_content(file, text, deepcopy(content_of(file, text))) == text


def test_a_changed_value_keeps_its_comment_its_base_and_the_line_ends():
    def change(content):
        content["stations"][0]["address"] = 0x0400
        content["stations"][1]["km"] = 29
        content["links"]["main"]["listen"][1] = "b:2"

    expected = SETTINGS.replace("0x0310", "0x0400").replace("a:2", "b:2")
    assert edited(change) == expected
    windows = "\ufeff" + SETTINGS.replace("\n", "\r\n")
    assert edited(change, windows) == "\ufeff" + expected.replace("\n", "\r\n")


def test_comments_move_and_go_with_their_stations():
    assert edited(lambda c: c["stations"].reverse()) == TOP + B + A + END
    assert edited(lambda c: c["stations"].pop(0)) == TOP + B + END
    assert edited(lambda c: c["stations"].pop()) == TOP + A + END


def test_new_entries_are_written_as_people_write_them():
    def change(content):
        content["stations"].append({"id": "c", "address": 0x330})
        content["links"]["spare"] = {"rate": {"count": 5}}

    link, station = "\n[links.spare]\nrate = {count = 5}\n", '\n[[stations]]\nid = "c"\n'
    assert edited(change) == TOP + link + A + B + station + "address = 0x0330\n" + END


@pytest.mark.parametrize("text", [SETTINGS, TOP + A + END + B + "[links.late]\nx = 1", ""])
@pytest.mark.parametrize(
    "values",
    [
        {"stations": []},
        {"stations": [{"id": "b", "districts": [{"id": "x"}]}, {"id": "a", "districts": []}]},
        {"stations": [{"districts": [{"id": "yard"}], "id": "a", "km": 1.5}, {}]},
        {"links": {}},
        {"links": {"main": {"statuses": {"-1": {"text": '"\n[x]\n'}}, "rings": [{"a": [1]}]}}},
        {"links": {"late": {"x": {"y": 2}}, "new": {"z": 1}}},
        {"rules": {"approval": 1}, "lines": [{"from": "a:W"}], "format": 1},
    ],
)
def test_any_change_reads_back(text, values):
    result = tomllib.loads(edited(lambda content: content.update(values), text))
    assert result == tomllib.loads(text) | values
    assert "rules" not in values or result["rules"]["approval"] is not True


def test_binding_an_object_leaves_the_drawing_alone():
    drawing = '# By hand.\nnodes = [\n  { id = "W", at = [0, 0] },\n]\n'
    bound = {"id": "lamp:1", "roles": {"on": "a & b"}}
    text = edited(lambda content: content.update(objects=[bound]), drawing, PLAN)
    assert text.startswith(drawing)
    assert content_of(PLAN, text) == {"objects": [bound]}


def test_a_table_keeps_its_form_and_gains_only_the_columns_used():
    text = '\ufeffsep=;\r\nName;Bit;Примечание\r\n"1.пк"; 0 ;"a\nb"\r\n\r\n1.мк;1\r\n'

    def change(content):
        assert content["columns"][:4] == ["name", "bit", "примечание", "flashing"]
        content["rows"][2][0] = "x;y"
        content["rows"][2][content["columns"].index("inverted")] = "1"

    expected = text.replace("ание", "ание;inverted").replace("1.мк;1", '"x;y";1;;1')
    assert edited(change, text, TS) == expected
    assert [locator(TS, text)(line, "") for line in (2, 4, 6)] == [(), ("rows", 0), ("rows", 2)]


@pytest.mark.parametrize(
    ("file", "text"),
    [(TS, 'bit,name\n0,"a'), ("project.toml", "a = "), ("project.toml", "a = 2020-01-01")],
)
def test_what_cannot_be_taken_apart_is_offered_as_text(file, text):
    assert content_of(file, text) == text


@pytest.mark.parametrize(
    ("file", "content"),
    [
        (TS, {"columns": ["bit"], "rows": [[]]}),
        ("project.toml", {"name": None}),
        (PLAN, {"nodes": []}),
    ],
)
def test_what_cannot_be_written_is_refused(file, content):
    with pytest.raises(ProjectError, match="cannot be written"):
        with_content(file, "", content)
