"""Every route that the application has, against who may use it."""

from datetime import UTC, datetime

import pytest
from fastapi import WebSocket
from fastapi.routing import iter_route_contexts
from starlette.routing import Mount
from websockets.exceptions import InvalidStatus
from websockets.sync.client import connect

from app.control.access import Role
from app.storage.credentials import digest
from app.traffic.planner import Decision
from backends.simulator import FieldSimulator
from tests.web.server import PASSWORD, USERS, answer, refusal, until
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


@pytest.fixture(scope="module")
def names(shared):
    return real_names(shared)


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


def status_for(server, user, method, path, content):
    if method == "SOCKET":
        try:
            address = f"ws://127.0.0.1:{server.port}{API}{path}?stations=lipki&{content or ''}"
            signed = {"Authorization": f"Bearer {server.tokens[user]}"} if user else {}
            with connect(address, additional_headers=signed, proxy=None, close_timeout=1):
                return 200
        except InvalidStatus as error:
            return error.response.status_code
    client = server[user]
    if user and path == "/session":
        account = server.store.users.get(user)
        client = server.client(server.store.sessions.open(account, server.clock().wall, ""))
    sent = {"params" if method == "GET" else "json": content}
    if path in ("/draft/import", "/draft/import/preview"):
        sent = {"params": content, "content": "bit,name\n0,A"}
    if path.startswith("/draft/import/timetable"):
        sent = {"params": content, "content": "train,station,departure\n1,lipki,7:05"}
    response = client.request(method, path, **sent)
    return refusal(response)[0] if response.is_error else response.status_code


def unmatched(server):
    """Routes with no rule, and rules with no route."""
    ruled = {rule.replace(" ", f" {API}") for rule in RULES} | set(PAGE_RULES) | PUBLIC
    return {f"{method} {path}" for method, path in routes_of(server)} ^ ruled


def test_every_route_and_socket_has_a_rule(shared):
    assert unmatched(shared) == set()


def test_a_route_or_a_socket_with_no_rule_is_found(shared, monkeypatch):
    async def listen(socket: WebSocket):
        await socket.close()

    router = shared.web.config.app.router
    monkeypatch.setattr(router, "routes", list(router.routes))
    router.add_api_route(f"{API}/new", lambda: None)
    router.add_api_route("/healthz", lambda: None, methods=["DELETE"])
    router.add_api_websocket_route("/static/feed", listen)
    assert unmatched(shared) == {f"GET {API}/new", "DELETE /healthz", "SOCKET /static/feed"}


@pytest.mark.parametrize("rule", RULES)
def test_the_rule_holds(shared, names, rule):
    (method, path), (allowed, content) = rule.format_map(names).split(), RULES[rule]
    assert status_for(shared, None, method, path, content) == 401
    # The forbidden go first, while there is still something that they could spoil.
    order = sorted(USERS, key=allowed.__contains__)
    statuses = {user: status_for(shared, user, method, path, content) for user in order}
    assert {user for user, status in statuses.items() if status != 403} == allowed
    # Whoever would hand a station to themselves gets 422, which comes after the check of rights.
    assert set(statuses.values()) <= {200, 201, 202, 204, 403, 409, 422}
    assert {statuses[user] for user in allowed} != {422}


def test_the_socket_of_logic_alone_has_the_same_rule(shared):
    def status(user):
        return status_for(shared, user, "SOCKET", "/live", "only=logic")

    expected = dict.fromkeys(VIEWERS, 200) | {"outsider": 403, None: 401}
    assert {user: status(user) for user in (*USERS, None)} == expected


@pytest.mark.parametrize("rule", PAGE_RULES)
def test_the_rule_of_a_page_holds(shared, names, rule):
    (method, path), (allowed, query) = rule.format_map(names).split(), PAGE_RULES[rule]

    def outcome(user):
        response = shared[user].request(method, shared.url + path, params=query)
        if response.headers.get("location", "").startswith("/login"):
            return 401
        return 200 if response.status_code == 303 else response.status_code

    assert outcome(None) == (403 if path == "/move" else 401)
    expected = {user: 200 if user in allowed else 403 for user in USERS}
    assert {user: outcome(user) for user in USERS} == expected
