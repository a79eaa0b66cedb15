"""Passwords, sessions and tokens, and what the audit says of them."""

from datetime import UTC, datetime

import pytest
from sqlalchemy import text
from sqlalchemy.exc import DBAPIError
from websockets.exceptions import ConnectionClosed

from app.control.access import Role
from app.storage.retention import DAY, Limits, Purge
from app.storage.tokens import MOST_TOKENS
from app.web.auth import COOKIE
from app.web.throttle import TRIES_FOR_A_NAME, WINDOW
from tests.storage.dialects import failing_journal
from tests.web.server import PASSWORD, answer, next_frame, refusal

NEW_PASSWORD = "a second one"
CHANGE = {"old_password": PASSWORD, "new_password": NEW_PASSWORD}
SIGNED_OUT = (401, "not_signed_in")


def sign_in(server, name, password=PASSWORD):
    return server[None].post("session", json={"username": name, "password": password})


def another_session(server, name):
    return answer(sign_in(server, name))["token"]


def make_token(server, user, **body):
    return answer(server[user].post("tokens", json={"name": "script"} | body), 201)


def listening(server, token):
    socket = server.socket(None, "", {"Authorization": f"Bearer {token}"})
    next_frame(socket, "heartbeat")
    return socket


def assert_ended(server, token, socket):
    assert refusal(server.client(token).get("stations")) == SIGNED_OUT
    with pytest.raises(ConnectionClosed, match="1008"):
        next_frame(socket, "none will come")


def audit(client, **query):
    items = answer(client.get("journals", params={"journal": "audit"} | query))["items"]
    return [(item["user"], item["subject"]) for item in reversed(items)]


def test_a_new_password_needs_the_old_and_ends_the_other_sessions(server):
    own, other = server["energy"], another_session(server, "energy")
    socket, script = listening(server, other), make_token(server, "energy")["token"]
    for slip, expected in [
        ({"old_password": "not this one"}, (409, "wrong_password")),
        ({"new_password": "short"}, (422, "bad_password")),
        ({"new_password": PASSWORD}, (422, "bad_password")),
    ]:
        assert refusal(own.post("account/password", json=CHANGE | slip)) == expected
    answer(own.post("account/password", json=CHANGE), 204)
    assert_ended(server, other, socket)
    answer(own.get("stations"))
    answer(server.client(script).get("stations"))
    assert sign_in(server, "energy").status_code == 401
    answer(sign_in(server, "energy", NEW_PASSWORD))


def test_tries_at_the_old_password_are_throttled(server):
    client = server["viewer"]
    for _ in range(TRIES_FOR_A_NAME):
        client.post("account/password", json=CHANGE | {"old_password": "a guess"})
    assert refusal(client.post("account/password", json=CHANGE)) == (429, "throttled")
    server.skip(WINDOW)
    answer(client.post("account/password", json=CHANGE), 204)


def test_after_a_reset_a_browser_can_do_nothing_but_change_the_password(server):
    socket = listening(server, server.tokens["energy"])
    password = answer(server["admin"].post("users/energy/password"))["password"]
    assert_ended(server, server.tokens["energy"], socket)
    token = answer(sign_in(server, "energy", password))["token"]
    browser, script = server.client(cookies={COOKIE: token}), server.client(token)
    assert refusal(browser.get("stations")) == (403, "temporary_password")
    assert browser.get(f"{server.url}/energy").headers["location"] == "/password"
    assert refusal(script.post("tokens", json={"name": "x"})) == (403, "temporary_password")
    form = {"old_password": password, "password": NEW_PASSWORD, "repeated": NEW_PASSWORD}
    assert browser.post(f"{server.url}/password", data=form).status_code == 403, "no CSRF token"
    answer(script.post("account/password", json=CHANGE | {"old_password": password}), 204)
    answer(browser.get("stations"))


def test_an_administrator_needs_their_own_old_password_too(shared):
    admin, expected = shared["admin"], (409, "own_password")
    assert refusal(admin.post("users/admin/password")) == expected
    assert refusal(admin.patch("users/admin", json={"password": NEW_PASSWORD})) == expected


def test_sessions_are_listed_and_ended_singly_or_together(server):
    own, tokens = server["energy"], [another_session(server, "energy") for _ in range(2)]
    sockets = [listening(server, token) for token in tokens]
    listed = answer(own.get("sessions"))["items"]
    assert [(s["username"], s["address"], s["current"]) for s in listed] == [
        ("energy", "", True),
        *[("energy", "127.0.0.1", False)] * 2,
    ]
    assert refusal(server.client(listed[1]["id"]).get("stations")) == SIGNED_OUT
    answer(own.delete(f"sessions/{listed[1]['id']}"), 204)
    assert_ended(server, tokens[0], sockets[0])
    assert refusal(own.delete(f"sessions/{listed[1]['id']}")) == (404, "not_found")
    answer(server.client(tokens[1]).get("stations"))
    answer(own.delete("users/energy/sessions"), 204)
    assert_ended(server, tokens[1], sockets[1])
    server.skip(120)
    assert answer(own.get("sessions"))["items"][0]["used_at"] > listed[0]["used_at"]
    answer(server["admin"].delete("users/energy/sessions"), 204)
    left = {each["username"] for each in answer(server["admin"].get("sessions"))["items"]}
    assert left == set(server.tokens) - {"energy"}


def test_a_token_has_its_users_present_rights_and_is_stored_hashed(server, tmp_path):
    secret = make_token(server, "relief")["token"]
    assert answer(server["relief"].get("tokens"))["items"][0]["used_at"] is None
    script = server.client(secret)
    answer(script.get("stations/lipki/state"))
    answer(server["admin"].patch("users/relief", json={"stations": ["v"]}))
    assert refusal(script.get("stations/lipki/state")) == (403, "not_your_station")
    listed = server["admin"].get("tokens")
    assert answer(listed)["items"][0]["used_at"] and secret not in listed.text
    assert answer(server["viewer"].get("tokens"))["items"] == []
    assert not any(secret.encode() in path.read_bytes() for path in tmp_path.iterdir())


def test_a_token_makes_no_token_and_changes_no_password(shared):
    script = shared.client(make_token(shared, "admin")["token"])
    answer(script.get("users"))
    for method, path, body in [
        ("POST", "tokens", {"name": "another"}),
        ("POST", "account/password", CHANGE),
        ("POST", "users/viewer/password", None),
        ("PATCH", "users/viewer", {"password": NEW_PASSWORD}),
    ]:
        assert refusal(script.request(method, path, json=body)) == (403, "api_token")


def test_the_audit_names_the_token_by_which_a_change_was_made(server):
    admin = server["admin"]
    script = server.client(make_token(server, "admin", name="deploy")["token"])
    new = {"username": "anna", "password": PASSWORD, "roles": ["viewer"]}
    answer(script.post("users", json=new), 201)
    answer(script.put("draft/files/stations/new/ts.csv", json={"text": "bit,name\n"}))
    answer(admin.delete("users/anna"), 204)
    mark = "Done with the API token 'deploy'."
    assert audit(admin, text=mark) == [
        ("admin", f"Added the user anna: Observer; all stations. {mark}"),
        ("admin", f"Changed in the draft: stations/new/ts.csv. {mark}"),
    ]


@pytest.mark.parametrize("way", ["revoked", "signed out", "expired", "disabled"])
def test_a_token_ends_with_its_socket(server, way):
    expiry = datetime.fromtimestamp(server.clock().wall + 3600, UTC).isoformat()
    token = make_token(server, "energy", expires_at=expiry)
    socket = listening(server, token["token"])
    answer(server["admin"].patch("users/viewer", json={}))  # Has every socket checked.
    for _ in range(2):
        next_frame(socket, "heartbeat")
    if way == "revoked":
        answer(server["energy"].delete(f"tokens/{token['id']}"), 204)
    elif way == "signed out":
        answer(server.client(token["token"]).delete("session"), 204)
    elif way == "expired":
        server.skip(3600)
        assert answer(server["energy"].get("tokens"))["items"][0]["expired"]
    else:
        for active in (False, True):
            answer(server["admin"].patch("users/energy", json={"active": active}))
    assert_ended(server, token["token"], socket)


def test_bad_tokens_are_refused(shared):
    def refused(**body):
        return refusal(shared["viewer"].post("tokens", json={"name": "new"} | body))

    assert refused(name="  ") == (422, "malformed")
    assert refused(expires_at="2001-01-01T00:00Z") == (422, "bad_expiry")
    for number in range(MOST_TOKENS):
        make_token(shared, "viewer", name=str(number))
    assert refused(name=" 0") == (409, "name_taken")
    assert refused() == (409, "too_many_tokens")


def test_every_change_is_audited_without_its_secret(server):
    admin, station = server["admin"], server.model.stations["v"].station.name
    new = {"username": "anna", "roles": ["viewer"], "stations": ["v"]}
    password = answer(admin.post("users", json=new), 201)["password"]
    anna = server.client(answer(sign_in(server, "anna", password))["token"])
    answer(anna.post("account/password", json=CHANGE | {"old_password": password}), 204)
    token = answer(anna.post("tokens", json={"name": "{x}"}), 201)
    admin.delete(f"tokens/{token['id']}")
    admin.delete("users/anna/sessions")
    admin.patch("users/anna", json={"roles": ["energy"], "stations": None, "active": False})
    admin.patch("users/anna", json={"roles": ["energy"]})
    admin.post("users/anna/password")
    admin.delete("users/admin")
    server.store.users.remove("anna")
    assert audit(admin, text="anna") == [
        ("admin", f"Added the user anna: Observer; stations: {station}."),
        ("anna", "anna changed their own password."),
        ("anna", "Made the token '{x}' of anna."),
        ("admin", "Revoked the token '{x}' of anna."),
        ("admin", "Ended sessions of anna: 1."),
        ("admin", "Roles of anna: Observer → Power dispatcher."),
        ("admin", f"Stations of anna: {station} → all."),
        ("admin", "Disabled anna, ending their sessions and tokens."),
        ("admin", "Gave anna a new password."),
        ("command line", "Deleted the user anna."),
    ]
    assert audit(admin, text="Deleted admin") == []
    with server.store.db.engine.connect() as connection:
        stored = "".join(connection.scalars(text("SELECT body FROM journal")))
    assert not any(secret in stored for secret in (password, NEW_PASSWORD, token["token"]))


def test_a_change_that_cannot_be_audited_is_not_made(server):
    with failing_journal(server.store.db, "NEW.kind = 'audit'"), pytest.raises(DBAPIError):
        server.store.users.update("viewer", roles=[Role.ADMIN])
    assert server.store.users.get("viewer").roles == {Role.VIEWER}


def test_the_audit_is_for_administrators_and_outlasts_retention(shared):
    for path in ("/admin/audit", "/admin/users", "/api/v1/journals?journal=audit"):
        assert shared["supervisor"].get(shared.url + path).status_code == 403
    before = audit(shared["admin"])
    list(Purge(shared.store.db, Limits(0, 1, 0), shared.clock().wall + 9 * DAY, 1).steps())
    assert audit(shared["admin"]) == before != []


def test_a_refusal_comes_in_the_readers_language(shared):
    client = shared.client(shared.tokens["admin"], cookies={"lang": "ru"})
    assert "последний действующий администратор" in client.delete("users/admin").json()["detail"]
