import re
from pathlib import Path

from app.exchange.folder import read_folder
from app.exchange.project import check_project
from app.railway.kinds import KINDS
from app.railway.vocabulary import STANDARD
from app.resources import DEMO_PROJECT

MANUAL = (Path(__file__).parents[2] / "docs" / "formats.md").read_text(encoding="utf-8")
EXAMPLES = re.findall(r"```(?:toml|csv)\n(.*?)```", MANUAL, re.DOTALL)


def test_the_examples_make_a_project_without_problems():
    project, ts, tu, plan, _, words = EXAMPLES
    own = {"ts.csv": ts, "tu.csv": tu, "plan.toml": plan}
    files = {f"stations/{station}/{name}": text for station in "ab" for name, text in own.items()}
    model, problems = check_project({"project.toml": project + words, **files})
    assert problems == []
    assert list(model.stations["a"].routes) == ["Н-E", "Н-T"]


def test_the_example_timetable_fits_the_demo():
    files = read_folder(DEMO_PROJECT) | {"timetable.csv": EXAMPLES[4]}
    model, problems = check_project(files)
    assert [problem for problem in problems if problem.file == "timetable.csv"] == []
    assert model.project.timetable.services[0].number == "6001"


def test_every_state_role_and_action_is_listed_under_its_kind():
    objects = MANUAL.partition("## Objects")[2]
    for name, kind in KINDS.items():
        row = re.search(rf"^\| `{name}` .*", objects, re.MULTILINE)[0]
        roles = {w.role for w in STANDARD.indications.words if w.object.startswith(name)}
        actions = {w.action for w in STANDARD.commands.words if w.object.startswith(name)}
        terms = {*kind.states, *roles, *actions} - {"unknown", "unlit"}
        assert terms <= set(re.findall(r"`(\w+)`", row)), name
