import pytest

from app.exchange.project import check_project
from tests.web.server import answer, refusal

LIPKI = "draft/plans/lipki"


def files(server):
    return server.store.drafts.read().files


def save(server, plan, seen, **more):
    return server["admin"].put(LIPKI, json={"plan": plan, "seen": seen, **more})


def test_an_unchanged_plan_keeps_its_text_and_a_review_saves_nothing(server):
    opened = answer(server["admin"].get(LIPKI))
    answer(save(server, opened["plan"], opened["seen"]))
    opened["plan"]["signals"][0]["name"] = "НА"
    del opened["plan"]["tracks"][0]
    review = answer(server["admin"].post(f"{LIPKI}/review", json={"plan": opened["plan"]}))
    assert review["generable"] == ["signal:НА"] and "signal:Н" in review["objects"]
    assert [problem["place"] for problem in review["problems"]] == [["nodes", 0], ["nodes", 1]]
    route = next(route for route in review["routes"] if route["id"] == "НА-Н2")
    assert route["points"] == {"1": "minus"}
    assert "Ч-Ч2" in route["hostile"] and "Ч-Ч1" not in route["hostile"]
    assert server.store.drafts.read().edits == {}


def test_a_level_crossing_gets_its_impulses(server):
    opened = answer(server["admin"].get(LIPKI))
    plan = opened["plan"] | {"fixtures": [{"object": "crossing:5", "at": [8, 3]}]}
    answer(save(server, plan, opened["seen"], generate=True))
    model, problems = check_project(files(server))
    assert [problem for problem in problems if "lipki" in problem.file] == []
    assert model.stations["lipki"].command_for("crossing:5", "close").responsible


@pytest.mark.parametrize(
    ("path", "plan", "expected"),
    [
        ("draft/plans/nowhere", {}, (404, "unknown_station")),
        (LIPKI, {"nodes": [{"id": "a", "at": [1e9, 0]}]}, (422, "malformed")),
        (LIPKI, {"nodes": [{"id": "a", "at": [0, 0], "colour": "red"}]}, (422, "malformed")),
        (LIPKI, {}, (409, "edited_meanwhile")),
    ],
)
def test_a_bad_save_changes_nothing(shared, path, plan, expected):
    assert refusal(shared["admin"].put(path, json={"plan": plan})) == expected
    assert shared.store.drafts.read().edits == {}


def test_the_first_station_brings_the_project(server):
    admin = server["admin"]
    seen = answer(admin.get("draft/plans"))["seen"]
    answer(admin.put("draft/files/project.toml", json={"text": None, "seen": seen}))
    assert answer(admin.get("draft/plans"))["items"] == []
    answer(admin.post("draft/plans", json={"id": "a", "name": "А"}))
    assert answer(admin.get("draft/plans/a"))["plan"] == {}
