import pytest
from websockets.exceptions import InvalidStatus

from app.web.auth import COOKIE, CSRF_HEADER, Session
from app.web.throttle import TRIES_FOR_A_NAME, TRIES_FROM_AN_ADDRESS, WINDOW, Throttle
from tests.web.server import PASSWORD, Server, answer, next_frame, refusal

CONTROL = "stations/lipki/control"


def sign_in(server, name, password=PASSWORD, headers=None):
    credentials = {"username": name, "password": password}
    return server[None].post("session", json=credentials, headers=headers)


def test_a_token_works_from_sign_in_to_sign_out(shared):
    client = shared.client(answer(sign_in(shared, "outsider"))["token"])
    me = {"username": "outsider", "roles": ["dispatcher"], "stations": ["v"], "active": True}
    assert answer(client.get("session")) == me
    answer(client.delete("session"), 204)
    assert refusal(client.get("session")) == (401, "not_signed_in")
    assert client.get("session").headers["www-authenticate"] == "Bearer"


def test_a_wrong_name_and_a_wrong_password_look_alike(shared):
    wrong = sign_in(shared, "energy", "not this one")
    assert refusal(wrong) == (401, "bad_credentials")
    assert sign_in(shared, "nobody\0").json() == wrong.json()


def test_guessing_is_throttled_whatever_address_is_claimed(server):
    for number in range(TRIES_FOR_A_NAME):
        claim = {"X-Forwarded-For": f"127.0.1.{number}"}
        assert sign_in(server, "admin", "a guess", claim).status_code == 401
    barred = sign_in(server, "admin")
    assert refusal(barred) == (429, "throttled")
    assert 0 < int(barred.headers["retry-after"]) <= WINDOW
    answer(sign_in(server, "dispatcher"))
    server.skip(WINDOW)
    answer(sign_in(server, "admin"))


def test_a_named_proxy_is_believed_about_the_address(tmp_path):
    with Server(tmp_path, proxies=["127.0.0.1/32"]) as server:
        answer(sign_in(server, "admin", headers={"X-Forwarded-For": "127.0.1.7"}))
        assert server.store.sessions.journal()[0].address == "127.0.1.7"


def test_one_address_cannot_try_many_names_and_bars_no_other():
    throttle = Throttle()
    assert not any(throttle.admit("a", f"user{n}", 0) for n in range(TRIES_FROM_AN_ADDRESS))
    assert throttle.admit("a", "another", 10) == WINDOW - 10
    assert throttle.admit("b", "user0", 10) == 0


def test_a_cookie_acts_only_with_its_own_csrf_token(shared):
    def csrf(user):
        return {CSRF_HEADER: Session(None, shared.tokens[user], None).csrf_token}

    browser = shared.client(cookies={COOKIE: shared.tokens["dispatcher"]})
    answer(browser.get("stations"))
    assert refusal(browser.post(CONTROL)) == (403, "csrf")
    assert refusal(browser.post(CONTROL, headers=csrf("relief"))) == (403, "csrf")
    assert refusal(browser.post(CONTROL, headers={"Authorization": "Basic x"}))[0] == 401
    assert answer(browser.post(CONTROL, headers=csrf("dispatcher")))["controller"] == "dispatcher"


@pytest.mark.parametrize("origin", ["http://127.0.0.1:1", "http://localhost", "null", "http://["])
def test_another_origin_can_neither_act_nor_listen(shared, origin):
    headers = {"Origin": origin}
    assert refusal(shared["dispatcher"].post(CONTROL, headers=headers)) == (403, "foreign_origin")
    assert refusal(sign_in(shared, "viewer", headers=headers)) == (403, "foreign_origin")
    with pytest.raises(InvalidStatus, match="403"):
        shared.socket("viewer", headers=headers)


def test_the_own_origin_listens_by_cookie(shared):
    headers = {"Origin": shared.url, "Cookie": f"{COOKIE}={shared.tokens['viewer']}"}
    assert next_frame(shared.socket(None, "v", headers), "snapshot")["station"] == "v"


@pytest.mark.parametrize("path", ["/healthz", "/api/v1/stations", "/static/css/plan.css", "/x"])
def test_every_answer_forbids_inline_script(shared, path):
    headers = shared[None].get(shared.url + path).headers
    assert "script-src 'self';" in headers["content-security-policy"]
    assert "frame-ancestors 'none'" in headers["content-security-policy"]
    assert headers["x-content-type-options"] == "nosniff"


@pytest.mark.parametrize(
    ("method", "path", "body", "expected"),
    [
        ("GET", "nothing", None, (404, "not_found")),
        ("PUT", "stations", None, (405, "method_not_allowed")),
        ("GET", "stations/nowhere/state", None, (404, "unknown_station")),
        ("GET", "commands/%00", None, (404, "not_found")),
        ("POST", "alarms/1/acknowledge", None, (404, "not_found")),
        ("DELETE", "stations/lipki/routes/a/b", None, (404, "not_found")),
        ("GET", "stations/v/state?at=2026-01-01T00:00:00", None, (422, "malformed")),
        ("GET", "stations/v/state?at=9999-12-31T23:59:59-12:00", None, (422, "malformed")),
        ("GET", "journal/command?cursor=x", None, (422, "malformed")),
        ("POST", f"{CONTROL}?district=x", None, (422, "unknown_district")),
        ("POST", "stations/v/commands", b"{", (422, "malformed")),
        ("POST", "stations/v/commands", b"\xff\xfe{", (422, "malformed")),
        ("POST", "stations/v/commands", b'{"name": "x"}', (422, "malformed")),
        ("POST", "stations/v/commands", rb'{"name":"x","request_id":"\ud800"}', (422, "malformed")),
        ("POST", "handovers", b'{"to": "relief", "place": []}', (422, "malformed")),
        ("POST", "session", rb'{"username":"\ud800","password":"x"}', (401, "bad_credentials")),
    ],
)
def test_errors_are_problem_details(shared, method, path, body, expected):
    headers = {"Content-Type": "application/json"}
    response = shared["dispatcher"].request(method, path, content=body, headers=headers)
    assert refusal(response) == expected


def test_a_huge_body_is_refused_and_a_password_never_echoed(shared):
    assert refusal(sign_in(shared, "x" * 2**20))[0] == 413
    response = shared[None].post("session", json={"password": PASSWORD})
    assert refusal(response) == (422, "malformed")
    assert "username" in response.text and PASSWORD not in response.text


def test_health_is_public_and_metrics_are_not(shared):
    health = answer(shared[None].get(f"{shared.url}/healthz"))
    own = {"node": shared.system.node.name, "part": "single", "term": None, "database": True}
    assert health == {"status": "ok", "archive": True, "journal": True, **own}
    assert refusal(shared[None].get(f"{shared.url}/metrics")) == (401, "not_signed_in")
    shared.show("v")
    assert set(shared["viewer"].get(f"{shared.url}/metrics").text.splitlines()) >= {
        "trakt_stations_fresh 1.0",
        'trakt_link_events_total{counter="received",link="main"} 1.0',
        'trakt_link_state{link="main",state="up"} 1.0',
        'trakt_writing{part="journal"} 1.0',
        'trakt_part{part="single"} 1.0',
        "trakt_database_reachable 1.0",
        "trakt_spooled 0.0",
        'trakt_commands_total{outcome="done"} 0.0',
    }
