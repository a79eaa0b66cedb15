"""Who may use each route and page, and a request that each would take."""

from datetime import UTC, datetime

from fastapi.routing import iter_route_contexts
from starlette.routing import Mount

from app.control.access import Role
from app.storage.credentials import digest
from app.traffic.planner import Decision
from backends.simulator import FieldSimulator
from tests.web.server import PASSWORD, USERS, answer, until
from tests.web.threads import record_train

API = "/api/v1"
PUBLIC = {
    *(f"{method} {path}" for method in ("GET", "POST") for path in ("/login", "/setup")),
    *("GET /healthz", "GET /openapi.json", "GET /static/messages/{language}.json"),
    f"POST {API}/session",
}

ANYONE = set(USERS)
# The outsider is a dispatcher of another station than the one that these requests name.
VIEWERS = ANYONE - {"outsider"}
DISPATCHERS = {"dispatcher", "relief", "supervisor"}
CONTROLLERS = DISPATCHERS | {"station_operator"}
ADMIN, TRAINEES = {"admin"}, ANYONE - {"viewer"}

SECTION = {"object": "section:1П", "note": "x", "request_id": "block"}
RESTRICTION = SECTION | {"limit": 25, "request_id": "restriction"}
COMMAND = {"name": "Н.СА", "reason": "x", "request_id": "command"}
ROUTE = {"entry": "Н", "exit": "Н1", "request_id": "route"}
ORDER = {"text": "x", "addressee": "energy", "station": "lipki", "request_id": "order"}
MEASURING = {"group": "Питание", "request_id": "measuring"}
TRIAL_COMMAND = {"station": "lipki", "action": "command", "subject": "1.пу"}
REASON = {"reason": "x"}
CORRECTION = REASON | {"at": datetime.now(UTC).isoformat(), "request_id": "correction"}

# A request, who is not forbidden to make it, and its body or query.
RULES = {
    "GET /session": (ANYONE, None),
    "DELETE /session": (ANYONE, None),
    "SOCKET /live": (VIEWERS, None),
    "GET /stations": (ANYONE, None),
    "GET /stations/{station}/state": (VIEWERS, None),
    "GET /stations/{station}/history": (VIEWERS, None),
    "GET /replay": (VIEWERS, {"stations": "lipki"}),
    "GET /replay/timeline": (VIEWERS, {"stations": "lipki"}),
    "GET /replay/report": (VIEWERS, {"stations": "lipki"}),
    "GET /replay/step": (VIEWERS, {"stations": "lipki", "at": "2026-01-01T00:00Z", "way": "next"}),
    "GET /stations/{station}/objects": (VIEWERS, None),
    "GET /stations/{station}/wiring": (VIEWERS, None),
    "GET /stations/{station}/traces": (VIEWERS, {"name": "1.пк"}),
    "POST /stations/{station}/control": (CONTROLLERS, None),
    "DELETE /stations/{station}/control": (CONTROLLERS, None),
    "POST /stations/{station}/control/take-over": ({"supervisor"}, REASON),
    "POST /stations/{station}/control/request": (CONTROLLERS, REASON),
    "GET /stations/{station}/control/candidates": (CONTROLLERS, None),
    "POST /handovers": (CONTROLLERS, {"to": "relief", "places": [{"station": "lipki"}]}),
    "POST /handovers/{handover_id}/accept": ({"relief"}, None),
    "POST /handovers/{handover_id}/decline": ({"dispatcher", "relief"}, None),
    "GET /stations/{station}/commands": (VIEWERS, None),
    "POST /stations/{station}/commands": (CONTROLLERS, COMMAND),
    "GET /commands/{command_id}": (VIEWERS, None),
    "POST /commands/{command_id}/approve": ({"supervisor"}, None),
    "POST /commands/{command_id}/prepare": ({"dispatcher"}, None),
    "POST /commands/{command_id}/execute": ({"dispatcher"}, None),
    "POST /commands/{command_id}/cancel": ({"dispatcher", "supervisor"}, None),
    "GET /stations/{station}/routes": (VIEWERS, None),
    "GET /stations/{station}/exits": (VIEWERS, {"entry": "Н"}),
    "POST /stations/{station}/routes": (CONTROLLERS, ROUTE),
    "DELETE /stations/{station}/routes/{route}": (CONTROLLERS, None),
    "GET /route-jobs/{job_id}": (VIEWERS, None),
    "PUT /stations/{station}/automatic/{route}": (CONTROLLERS, None),
    "DELETE /stations/{station}/automatic/{route}": (CONTROLLERS, None),
    "GET /stations/{station}/blocks": (VIEWERS, None),
    "POST /stations/{station}/blocks": (CONTROLLERS, SECTION),
    "DELETE /blocks/{block_id}": (CONTROLLERS, None),
    "GET /stations/{station}/restrictions": (VIEWERS, None),
    "POST /stations/{station}/restrictions": (CONTROLLERS, RESTRICTION),
    "DELETE /restrictions/{restriction_id}": (CONTROLLERS, None),
    "GET /alarms": (ANYONE, None),
    "POST /alarms/{alarm_id}/acknowledge": (CONTROLLERS | {"maintainer"}, None),
    "POST /alarms/{alarm_id}/shelve": (CONTROLLERS | {"maintainer"}, REASON | {"seconds": 9}),
    "POST /alarms/{alarm_id}/unshelve": (CONTROLLERS | {"maintainer"}, None),
    "POST /orders": (DISPATCHERS, ORDER),
    "POST /orders/{order_id}/accept": (DISPATCHERS | {"energy"}, {"by": "x"}),
    "GET /stations/{station}/measurements": (VIEWERS, None),
    "POST /stations/{station}/measurements": ({"maintainer"}, MEASURING),
    "GET /measuring-jobs/{measuring_id}": (VIEWERS, None),
    "DELETE /measuring-jobs/{measuring_id}": ({"maintainer"}, None),
    "GET /stations/{station}/readings": (VIEWERS, None),
    "GET /trains": (ANYONE, None),
    "GET /trains/{train}": (VIEWERS, None),
    "POST /stations/{station}/trains": (CONTROLLERS, {"object": "section:1П", "number": "1"}),
    "PUT /trains/{train}/number": (CONTROLLERS, {"number": "1"}),
    "DELETE /trains/{train}/number": (CONTROLLERS, None),
    "DELETE /trains/{train}": (CONTROLLERS, None),
    "GET /graph": (ANYONE, None),
    "GET /graph/planned": (ANYONE, None),
    "GET /graph/executed": (ANYONE, None),
    "GET /graph/trains/{thread_id}": (VIEWERS, None),
    "POST /graph/events/{event_id}/correction": (DISPATCHERS, CORRECTION),
    "POST /graph/events/{event_id}/delay": (DISPATCHERS, {"cause": "track", "request_id": "delay"}),
    "GET /draft/timetable": (ADMIN, None),
    "POST /draft/timetable": (ADMIN, {"replaces": {"number": "1"}, "train": None}),
    "GET /forecast": (ANYONE, None),
    "POST /stations/{station}/decisions": (CONTROLLERS, {"advice": "x", "request_id": "advice"}),
    "DELETE /decisions/{decision_id}": (CONTROLLERS, None),
    "GET /auto-routing": (ANYONE, None),
    "PUT /stations/{station}/auto-routing": (CONTROLLERS, None),
    "DELETE /stations/{station}/auto-routing": (CONTROLLERS, None),
    "GET /desk": (ANYONE, None),
    "GET /journal/{kind}": (VIEWERS, {"station": "lipki"}),
    "GET /journals": (VIEWERS, {"station": "lipki"}),
    "GET /servers": (ANYONE, None),
    "POST /servers/switch": ({"maintainer"}, None),
    "POST /servers/sole": (ADMIN | {"maintainer", "supervisor"}, {"other_is_off": True}),
    "GET /storage": (ANYONE, None),
    "GET /archive/written": (ANYONE, None),
    "GET /figures": (ANYONE, None),
    "GET /train-events": (ANYONE, None),
    "GET /protocols": (ANYONE, None),
    "GET /links": (ANYONE, None),
    "GET /onboard": (ANYONE, None),
    "GET /equipment": (ANYONE, None),
    "GET /stations/{station}/equipment": (VIEWERS, None),
    "POST /stations/{station}/equipment/unlock": ({"maintainer"}, REASON),
    "GET /oscilloscope": (ANYONE, None),
    "GET /monitor/packets": (ADMIN | {"maintainer"}, None),
    "POST /monitor/explain": (ADMIN | {"maintainer"}, {"link": "main", "hex": "00"}),
    "POST /monitor/capture": (ADMIN | {"maintainer"}, {}),
    "POST /monitor/capture/stop": (ADMIN | {"maintainer"}, None),
    "GET /monitor/capture": (ADMIN | {"maintainer"}, None),
    "GET /draft": (ADMIN, None),
    "POST /draft/import/preview": (ADMIN, {"station": "new", "file": "ts.csv"}),
    "POST /draft/import": (ADMIN, {"station": "new", "file": "ts.csv"}),
    "POST /draft/import/timetable/preview": (ADMIN, {"file": "trains.csv"}),
    "POST /draft/import/timetable": (ADMIN, {"file": "trains.csv"}),
    "GET /draft/export/tables": (ADMIN, {"station": "lipki", "table": "ts"}),
    "POST /draft/publish": (ADMIN, {"tag": "old"}),
    "POST /draft/discard": (ADMIN, {"tag": "old"}),
    "POST /draft/conflicts": (ADMIN, {"tag": "old", "file": "project.toml", "keep": "mine"}),
    "POST /draft/import/folder": (ADMIN, None),
    "GET /draft/problems": (ADMIN, None),
    "GET /versions": (ADMIN, None),
    "GET /versions/difference": (ADMIN, None),
    "GET /versions/folder": (ADMIN, None),
    "POST /versions/rollback": (ADMIN, {"version": 1, "latest": 1}),
    "POST /draft/trial": (ADMIN, {}),
    "GET /draft/trial": (ADMIN, None),
    "POST /draft/trial/actions": (ADMIN, TRIAL_COMMAND),
    "POST /draft/trial/trains": (ADMIN, {"station": "lipki", "boundary": "Ясенец"}),
    "PUT /draft/trial/traffic": (ADMIN, {"running": False}),
    "DELETE /draft/trial": (ADMIN, None),
    "GET /draft/files/{file}": (ADMIN, None),
    "PUT /draft/files/{file}": (ADMIN, {"text": ""}),
    "GET /draft/plans": (ADMIN, None),
    "POST /draft/plans": (ADMIN, {"id": "lipki", "name": "x"}),
    "GET /draft/plans/{station}": (ADMIN, None),
    "PUT /draft/plans/{station}": (ADMIN, {"plan": {}}),
    "POST /draft/plans/{station}/review": (ADMIN, {"plan": {}}),
    "GET /draft/project": (ADMIN, None),
    "PUT /draft/project": (ADMIN, {"content": ""}),
    "POST /draft/project/preview": (ADMIN, {"content": ""}),
    "GET /draft/tables/{station}/{table}": (ADMIN, None),
    "PUT /draft/tables/{station}/{table}": (ADMIN, {"content": ""}),
    "POST /draft/tables/{station}/{table}/preview": (ADMIN, {"content": ""}),
    "POST /account/password": (ANYONE, {"old_password": "", "new_password": ""}),
    "GET /sessions": (ADMIN | {"energy"}, {"user": "energy"}),
    "DELETE /sessions/{session_id}": (ADMIN, None),
    "DELETE /users/{name}/sessions": (ADMIN, None),
    "GET /tokens": (ADMIN | {"energy"}, {"user": "energy"}),
    "POST /tokens": (ANYONE, {"name": "x"}),
    "DELETE /tokens/{token_id}": (ADMIN, None),
    "POST /users/{name}/password": (ADMIN, None),
    "GET /users": (ADMIN, None),
    "POST /users": (ADMIN, {"username": "new", "password": PASSWORD, "roles": ["viewer"]}),
    "PATCH /users/{name}": (ADMIN, {"active": False}),
    "DELETE /users/{name}": (ADMIN, None),
    "GET /training": (TRAINEES, None),
    "POST /training/mishaps": (TRAINEES, {"kind": "kp", "place": "lipki", "active": False}),
    "POST /training/trains": (TRAINEES, {"station": "lipki", "boundary": "Ясенец"}),
    "PUT /training/traffic": (TRAINEES, {"running": False}),
}

# The same for all that lies outside the API. A query names the station, where a page takes one.
LIPKI = {"station": "lipki"}
_FOR_ANYONE = """
    / /account /password /help /docs /metrics /dispatcher /operator /shift /alarms /orders /energy
    /graph /graph/figures /maintainer /maintainer/help /maintainer/network /maintainer/servers
    /maintainer/oscilloscope /maintainer/storage
"""
_OF_A_STATION = "impulses archive diagram picture player equipment measurements journals"
_OF_THE_ADMIN = "import tables plan checks versions trial users audit"
PAGE_RULES = {
    **{f"GET {path}": (ANYONE, None) for path in _FOR_ANYONE.split()},
    **{f"GET /maintainer/{page}": (VIEWERS, LIPKI) for page in _OF_A_STATION.split()},
    **{f"GET /admin/{page}": (ADMIN, None) for page in _OF_THE_ADMIN.split()},
    "GET /admin": (ADMIN, None),
    "GET /dispatcher/{station}": (VIEWERS, None),
    "GET /maintainer/monitor": (ADMIN | {"maintainer"}, None),
    "GET /training": (TRAINEES, None),
    # Signing in is not enough. One needs its form's CSRF token, the other a peer's Origin.
    "POST /password": (set(), None),
    "POST /move": (set(), None),
}


def routes_of(server):
    for context in iter_route_contexts(server.web.config.app.routes):
        if isinstance(context.route, Mount):
            assert context.path.startswith("/static"), "only files are served unchecked"
            continue
        steps = ("approve", "prepare", "execute", "cancel") if "{step}" in context.path else ("",)
        for method in (context.methods or {"SOCKET"}) - {"HEAD"}:
            yield from ((method, context.path_format.replace("{step}", step)) for step in steps)


def real_names(shared):
    """Something real for each place in a path, so that no 404 hides a missing check."""
    shared.system.links.simulator = FieldSimulator(shared.model.project, seed=1)
    spare, now = shared.store.users.add("spare", PASSWORD, [Role.VIEWER]), shared.clock().wall
    client = shared.take("lipki")
    shared.show("lipki", "КПП", "2.П")

    measuring = shared["maintainer"].post("stations/lipki/measurements", json=MEASURING)

    def made(path, body):
        made = client.post(path, json=body)
        assert "id" in made.json(), made.text
        return made.json()["id"]

    order = {"advice": "x", "manoeuvre": "cross", "first": "1", "held": "2", "line": "x"}
    decision = Decision(station="lipki", user="dispatcher", lapses_at=now + 3600, **order)
    shared.system.desk.book.add(decision, "agreed", shared.clock())

    return {
        "decision_id": decision.id,
        "station": "lipki",
        "route": "Н-Н1",
        "thread_id": record_train(shared.store, "2001", ("lipki", "pass", now - 60)),
        "event_id": shared.store.trains.events_of("2001")[0].seq,
        "kind": "command",
        "name": "spare",
        "session_id": digest(shared.store.sessions.open(spare, now, "")),
        "token_id": shared.store.tokens.make(spare, "x", None, now)[0].id,
        "file": "project.toml",
        "table": "tu.csv",
        "alarm_id": until(lambda: answer(client.get("alarms"))["items"])[0]["id"],
        "command_id": made("stations/lipki/commands", COMMAND),
        "block_id": made("stations/lipki/blocks", SECTION),
        "job_id": made("stations/lipki/routes", ROUTE),
        "restriction_id": made("stations/lipki/restrictions", RESTRICTION),
        "measuring_id": measuring.json()["id"],
        "train": made("stations/lipki/trains", {"object": "section:2П", "number": "2001"}),
        "order_id": made("orders", ORDER),
        "handover_id": made("handovers", {"to": "relief"}),
    }
