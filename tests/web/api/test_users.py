import pytest

from tests.web.server import PASSWORD, answer, refusal

NEW = {"username": "Иванова", "password": PASSWORD, "roles": ["dispatcher"], "stations": ["v"]}


def test_a_user_is_added_changed_and_removed(server):
    admin, credentials = server["admin"], {"username": "Иванова", "password": PASSWORD}
    user = answer(admin.post("users", json=NEW), 201)
    assert user == {
        "username": "Иванова",
        "roles": ["dispatcher"],
        "stations": ["v"],
        "active": True,
    }
    assert user in answer(admin.get("users"))["items"]
    client = server.client(answer(server[None].post("session", json=credentials))["token"])
    answer(client.post("stations/v/control"))
    assert refusal(client.get("stations/lipki/state")) == (403, "not_your_station")
    assert answer(admin.patch("users/Иванова", json={"stations": None}))["stations"] is None
    answer(client.get("stations/lipki/state"))
    answer(admin.patch("users/Иванова", json={"roles": ["viewer"]}))
    assert [s["controller"] for s in answer(client.get("stations"))["items"]] == [None, None]
    answer(admin.delete("users/Иванова"), 204)
    assert refusal(client.get("stations")) == (401, "not_signed_in")


@pytest.mark.parametrize(
    ("method", "path", "body", "expected"),
    [
        ("POST", "users", NEW | {"username": "Admin"}, (409, "name_taken")),
        ("POST", "users", NEW | {"username": "a/b"}, (422, "bad_name")),
        ("POST", "users", NEW | {"password": "short"}, (422, "bad_password")),
        ("POST", "users", NEW | {"roles": ["king"]}, (422, "malformed")),
        ("POST", "users", NEW | {"stations": ["nowhere"]}, (422, "unknown_station")),
        ("PATCH", "users/nobody", {}, (404, "unknown_user")),
        ("PATCH", "users/admin", {"roles": ["viewer"]}, (409, "last_administrator")),
        ("PATCH", "users/admin", {"active": False}, (409, "last_administrator")),
        ("DELETE", "users/admin", None, (409, "last_administrator")),
    ],
)
def test_refusals_change_nothing(shared, method, path, body, expected):
    before = answer(shared["admin"].get("users"))
    assert refusal(shared["admin"].request(method, path, json=body)) == expected
    assert answer(shared["admin"].get("users")) == before
