import pytest

from app.live.trial import UNWATCHED
from app.storage.journal import Selection
from tests.web.api.drafting import edit
from tests.web.server import answer, refusal, until


@pytest.fixture
def admin(server):
    yield server["admin"]
    server["admin"].delete("draft/trial")


def look(admin):
    return answer(admin.get("draft/trial", params={"station": "lipki"}))


def state(admin, item):
    return look(admin)["stations"]["lipki"]["objects"][item]["state"]


def act(admin, action, subject):
    body = {"station": "lipki", "action": action, "subject": subject}
    return answer(admin.post("draft/trial/actions", json=body), 202)


def test_the_draft_is_worked_and_nothing_live_notices(server, admin):
    edit(server, "2102,", "2999,")
    answer(admin.post("draft/trial", json={}), 201)
    until(lambda: state(admin, "point:1") == "plus")
    assert act(admin, "command", "1.му")["status"] == "sent"
    until(lambda: state(admin, "point:1") == "minus")
    assert act(admin, "command", "Н.САп")["cause"]["reason"] == "preliminary_alone"
    grave = act(admin, "command", "ГРИ")["id"]
    until(lambda: {r["name"]: r["status"] for r in look(admin)["records"]}.get("1.му") == "done")
    act(admin, "prepare", grave)
    until(lambda: look(admin)["records"][0]["status"] == "armed")
    assert act(admin, "execute", grave)["status"] == "sent"

    assert not server.state("lipki")["fresh"]
    assert server.store.journal.page(Selection("command"), 10).records == []
    counters = answer(admin.get("links"))["items"][0]["counters"]
    assert not any(counters.values())


def test_there_is_one_trial_and_it_ends_when_nobody_watches(server, admin):
    assert refusal(admin.get("draft/trial")) == (409, "no_trial")
    trials = server.web.config.app.state.services.trials
    answer(admin.post("draft/trial", json={}), 201)
    first = trials.current
    second = answer(admin.post("draft/trial", json={}), 201)
    assert not first.running and look(admin)["id"] == second["id"]
    server.skip(UNWATCHED - 10)
    look(admin)
    server.skip(UNWATCHED - 10)
    assert trials.current
    server.skip(11)
    until(lambda: trials.current is None)
