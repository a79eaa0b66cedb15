"""What one server of a pair offers to browsers and maintainers."""

from datetime import UTC, datetime, timedelta

import pytest

from app.live.duty import Duty, Part, Peer
from app.storage.second_token import second_of
from app.web.auth import COOKIE, SEEN_HEADER
from app.web.origins import origin_of
from tests.web.server import PASSWORD, answer, next_frame, refusal

PEER = "http://127.0.0.2:8002"
OFF = {"other_is_off": True}


class Paired(Duty):
    part, woken = Part.ACTIVE, False

    def __init__(self):
        self.asked = []

    def peers(self):
        return [Peer("b", f"{PEER}/", Part.STANDBY)]

    def has_just_woken(self, now):
        return self.woken

    async def hand_over(self, user):
        self.asked.append(("switch", user.name))

    async def declare_sole(self, user):
        self.asked.append(("sole", user.name))


@pytest.fixture
def duty(shared, monkeypatch):
    monkeypatch.setattr(shared.system, "duty", Paired())
    return shared.system.duty


def move(server, token, origin=PEER, **form):
    headers = {"Origin": origin} if origin else {}
    return server.client().post(f"{server.url}/move", data={"token": token} | form, headers=headers)


def new_session(server, user):
    return server.store.sessions.open(server.store.users.get(user), server.clock().wall, "")


def test_a_move_signs_in_and_keeps_the_place_and_preferences(shared, duty):
    token = second_of(shared.tokens["viewer"])
    moved = move(shared, token, next="/graph?day=1#x", language="en", theme="dark")
    assert (moved.status_code, moved.headers["location"]) == (303, "/graph?day=1#x")
    assert dict(moved.cookies) == {COOKIE: token, "lang": "en", "theme": "dark"}
    assert move(shared, token, next="//other.invalid").headers["location"] == "/"


def test_a_move_needs_a_peers_origin_and_a_second_token(shared, duty):
    first = shared.tokens["viewer"]
    for origin in (None, "null", shared.url, "http://127.0.0.2:8003"):
        assert refusal(move(shared, second_of(first), origin)) == (403, "foreign_origin")
    for token in ("", first, second_of(first)[:-1], second_of("other")):
        moved = move(shared, token, next="/graph")
        assert (moved.headers["location"], dict(moved.cookies)) == ("/login?next=%2Fgraph", {})
    elsewhere = shared["maintainer"].post("servers/switch", headers={"Origin": PEER})
    assert refusal(elsewhere) == (403, "foreign_origin")


def test_either_token_is_the_same_session(shared):
    first = new_session(shared, "energy")
    one, other = shared.client(first), shared.client(second_of(first))

    def current(client):
        return [each["id"] for each in answer(client.get("sessions"))["items"] if each["current"]]

    assert len(current(one)) == 1 and current(other) == current(one)
    change = {"old_password": PASSWORD, "new_password": PASSWORD + "2"}
    assert other.post("account/password", json=change).is_success
    assert [c.get("session").status_code for c in (one, other, shared["energy"])] == [200, 200, 401]
    socket = shared.socket(None, "", {"Authorization": f"Bearer {second_of(first)}"})
    for _ in range(2):  # The sessions of open sockets are checked in between.
        next_frame(socket, "heartbeat")
    answer(other.delete("session"), 204)
    assert [client.get("session").status_code for client in (one, other)] == [401, 401]


def test_only_peers_get_past_the_content_policy(shared, duty):
    def headers(path, origin):
        return shared["viewer"].get(shared.url + path, headers={"Origin": origin}).headers

    policy = headers("/dispatcher", PEER)["content-security-policy"].split("; ")
    assert [rule for rule in policy if "http" in rule] == [
        f"form-action 'self' {PEER}",
        f"connect-src 'self' {PEER}",
    ]
    asked = ("/healthz", PEER), ("/healthz", "http://127.0.0.3"), ("/api/v1/session", PEER)
    allowed = [headers(*each).get("access-control-allow-origin") for each in asked]
    assert allowed == [PEER, None, None]


def test_a_single_servers_page_holds_no_token(shared):
    page = shared["viewer"].get(f"{shared.url}/maintainer/servers")
    assert page.status_code == 200 and second_of(shared.tokens["viewer"]) not in page.text
    assert refusal(shared["maintainer"].post("servers/switch")) == (409, "no_pair")


def test_origins_are_written_as_a_browser_writes_them():
    assert origin_of("HTTPS://ARM-B.example:443/x") == "https://arm-b.example"
    assert origin_of("http://[::1]:8000") == "http://[::1]:8000"
    assert {origin_of(url) for url in ("", "ftp://b", "http://b; *", "http://b:x")} == {None}


def test_the_servers_are_listed_with_this_one_first(shared, duty):
    own, peer = answer(shared["viewer"].get("servers"))["items"]
    assert (own["node"], own["part"], own["database"]) == (shared.system.node.name, "active", True)
    assert peer == {"node": "b", "url": f"{PEER}/", "part": "standby", "zone": "", "database": None}


def test_only_a_timely_and_explicit_request_reaches_the_pair(shared, duty):
    post = shared["maintainer"].post
    old = {SEEN_HEADER: (datetime.now(UTC) - timedelta(minutes=1)).isoformat()}
    for duty.woken, headers in ((True, {}), (False, old)):
        assert refusal(post("servers/switch", headers=headers)) == (409, "too_late")
        assert refusal(post("servers/sole", json=OFF, headers=headers)) == (409, "too_late")
    assert refusal(post("servers/switch", json={"to": "a"})) == (409, "not_standby")
    assert refusal(post("servers/sole", json={"other_is_off": False})) == (422, "malformed")
    assert duty.asked == []
    answer(post("servers/switch", json={"to": "b"}), 204)
    answer(post("servers/sole", json=OFF), 204)
    assert duty.asked == [("switch", "maintainer"), ("sole", "maintainer")]
