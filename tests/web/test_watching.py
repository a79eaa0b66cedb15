"""An open-segment node has no route by which to act on the railway."""

import re
import time
from contextlib import closing

import pytest
from fastapi.routing import iter_route_contexts
from starlette.testclient import TestClient

from app.control.access import Role
from app.exchange.project import load_project
from app.live.system import LiveSystem
from app.live.zones.bus import Bus
from app.live.zones.listener import OpenSegment
from app.storage.database import sqlite_url
from app.storage.store import Store
from app.web.application import create_app
from tests.web.gateway import small_project

OWN_AFFAIRS = re.compile(
    r"/(login|setup|password)|/api/v1/(sessions?|account|tokens|users|alarms|draft|versions)(/.*)?"
)


def routes_of(app):
    contexts = iter_route_contexts(app.routes)
    return {(method, c.path) for c in contexts for method in c.methods or ["SOCKET"]}


@pytest.fixture(scope="module")
def apps(tmp_path_factory):
    model = load_project(small_project("127.0.0.1:7", "127.0.0.1:9"))
    reach = OpenSegment(Bus(["nats://127.0.0.1:9"], "never connected"))
    with closing(Store(sqlite_url(tmp_path_factory.mktemp("open")))) as store:
        watching = LiveSystem(store, 1, reach.cut(model), reach=reach)
        yield create_app(LiveSystem(store, 1, model)), create_app(watching), watching


def test_only_its_own_users_alarms_and_project_can_be_changed(apps):
    usual, watching = map(routes_of, apps[:2])
    changing = {path for method, path in watching if method not in ("GET", "HEAD", "SOCKET")}
    assert "/api/v1/alarms/{alarm_id}/acknowledge" in changing
    assert [path for path in changing if "trial" in path or not OWN_AFFAIRS.fullmatch(path)] == []
    unread = {path for method, path in usual - watching if method in ("GET", "SOCKET")}
    assert all(re.search("trial|training", path) for path in unread)


def test_what_is_left_out_is_not_there_for_anyone_and_the_rest_needs_a_sign_in(apps):
    usual, watching, system = apps
    user = system.store.users.add("all", "a long password", list(Role), None)
    signed = {"Authorization": f"Bearer {system.store.sessions.open(user, time.time(), '')}"}
    client, left_out = TestClient(watching), routes_of(usual) - routes_of(watching)
    assert ("POST", "/api/v1/stations/{station}/commands") in left_out
    # A move between servers is refused for its origin before any route is looked for.
    for method, path in left_out - {("POST", "/move")}:
        response = client.request(method, re.sub("{.*?}", "lipki", path), headers=signed, json={})
        assert response.status_code in (404, 405), (method, path)
    for method, path in routes_of(watching):
        if method == "GET" and path.startswith("/api/"):
            assert client.get(re.sub("{.*?}", "lipki", path)).status_code == 401, path
