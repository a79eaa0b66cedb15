"""Every route that the application has, against who may use it."""

import pytest
from fastapi import WebSocket
from websockets.exceptions import InvalidStatus
from websockets.sync.client import connect

from tests.web.rules import API, PAGE_RULES, PUBLIC, RULES, VIEWERS, real_names, routes_of
from tests.web.server import USERS, refusal


@pytest.fixture(scope="module")
def names(shared):
    return real_names(shared)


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
