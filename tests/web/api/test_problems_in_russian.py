"""What is wrong with a project or a layout is told in the reader's language, to the last word."""

import re
from html import unescape

import pytest

from app.exchange.project import check_project
from tests.exchange.edits import PLAN, SETTINGS, TS, TU, edited
from tests.web.server import answer

LINK = '[links.spare]\nbackend = "trakt"\nlisten = ["x"]\ngateways = []\n'
STATIONS = "".join(
    f'[[stations]]\nid = "{key}"\nname = ""\nlink = "mian"\naddress = true\nrow = -1\nx = 1\n'
    for key in "pqrs"
)
WORDS = """
[[vocabulary.commands]]
pattern = "*.ж"
expects = "a &"
[[vocabulary.indications]]
pattern = "*.ж"
object = "ж"
"""
OBJECTS = '[[objects]]\nid = "point:1"\nroles = { x = "А", plus = "(А", minus = "А" }\n'
FILES = {
    "stations/p/ts.csv": "bit,nmae\n",
    "stations/p/tu.csv": 'code,name\n1,"А"Б\n',
    "stations/p/plan.toml": "nodes = [\n",
    "stations/q/ts.csv": "bit,name,array\n0,А,\n0,А,\nж,Б\u200b,ж\n9999,7.пк,\n",
    "stations/q/tu.csv": "code,name,preliminary\n1,ГРИ,\n1,,Ж\n,9.пу,\n",
    "stations/q/plan.toml": 'nodes = [{id="1",at=[0,0],kind="double_slip"}]\n'
    'tracks = [{from="1:x",to="2"}]\nsignals = [{name="Н",node="1",facing="left"}]\n' + OBJECTS,
    "stations/r/ts.csv": "bit,name\n",
    "stations/r/plan.toml": 'nodes = [{id="",at=[1e9,0,0],kind="ж"}, {id="1",at=[1e9,0]}]\n',
    "stations/r/measurements.toml": '[[channels]]\nid = "1"\nresult = ["А"]\nsettle = 0\n',
    "stations/t/ts.csv": "bit,name\n",
    "timetable.csv": "train,station,arrival,departure,days\n1,lipky,,ж,ж\n",
}
# Keys, ids and formats stay as the files write them.
OF_THE_FILES = """array bit block by confirmed_by csv extra flashing inverted links lipki main mian
minus name note plus point points preliminary signal spare stations terminal toml ts tu plan
project nodes at id kind channels result settle address row listen gateways vocabulary commands
indications expects object true daily mon fri sun none railml xml json code section toe left"""


def english(message):
    """Its Latin words, but for those in quotes, in lists of names and in the files themselves."""
    unquoted = re.sub(r"'[^']*'|виды: .*", "", message)
    return set(re.findall(r"[a-z_]{2,}", unquoted.lower())) - set(OF_THE_FILES.split())


@pytest.fixture(scope="module")
def broken(shared):
    files = edited((TS, "1.мк", "1.мкк"), (TU, "14,ГРИп,", "14,НЕТ,"), (PLAN, "1:toe", "1:plus"))
    files[SETTINGS] += LINK + STATIONS + WORDS
    for path, text in (files | FILES).items():
        seen = shared.store.drafts.read().tags([path])
        answer(shared["admin"].put(f"draft/files/{path}", json={"text": text, "seen": seen}))
    return files | FILES


@pytest.fixture(scope="module")
def russian(shared, broken):
    return shared.client(shared.tokens["admin"], cookies={"lang": "ru"})


def messages(response, status=200, key="problems"):
    return [problem["message"] for problem in answer(response, status)[key]]


def assert_russian(said):
    assert said and all(re.search("[а-я]{3}", message) for message in said)
    assert {message: english(message) for message in said if english(message)} == {}


def test_a_script_is_told_in_english_and_a_person_in_russian(shared, broken, russian):
    problems = check_project(broken).problems
    assert len({problem.text.template for problem in problems}) >= 25
    told = messages(shared["admin"].get("draft/problems"), key="items")
    assert told == [problem.message for problem in problems]
    said = messages(russian.get("draft/problems"), key="items")
    assert_russian(said)
    assert "канала связи [links.mian] нет (возможно, main?)" in said
    page = unescape(russian.get(f"{shared.url}/admin/checks").text)
    assert [message for message in said if message not in page] == []


def test_a_refused_publication(russian):
    refused = russian.post("draft/publish", json={"tag": answer(russian.get("draft"))["tag"]})
    assert_russian([*messages(refused, 422), refused.json()["detail"]])


@pytest.mark.parametrize("editor", ["project", "tables/q/ts.csv", "tables/r/measurements.toml"])
def test_an_editors_preview(russian, editor):
    opened = answer(russian.get(f"draft/{editor}"))
    body = {"content": opened["content"], "seen": opened["seen"]}
    assert_russian(messages(russian.post(f"draft/{editor}/preview", json=body)))


def test_the_plan_editors_review(server):
    russian = server.client(server.tokens["admin"], cookies={"lang": "ru"})
    plan = {"nodes": [{"id": "1", "at": [0, 0], "kind": "buffer"}]}
    said = messages(russian.post("draft/plans/lipki/review", json={"plan": plan}))
    assert "тупиковый упор 1: нет пути на выводах end" in said


@pytest.mark.parametrize(
    "layout",
    [
        "{,}",
        '{"trackItems": {"1": {"__type__": "Place", "x": "ж", "y": 0}}}',
        "<railML><a></railML>",
        '<railml version="2.4"/>',
    ],
)
def test_a_refused_layout(russian, layout):
    place = {"station": "new", "file": "layout"}
    shown = answer(russian.post("draft/import/preview", params=place, content=layout))
    assert_russian([note["text"] for note in shown["errors"]])
