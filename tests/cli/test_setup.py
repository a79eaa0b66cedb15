"""The first start of `serve`, as a real process."""

import re
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager

import httpx2

from app.web.throttle import TRIES_FOR_A_NAME
from tests.cli.shell import call, running
from tests.web.server import PASSWORD, answer


@contextmanager
def first_start():
    with running("serve", "--port", 0, ready="/setup") as said:
        url, code = re.search(r"(http://\S+)/setup .* (\S+)$", said).groups()
        with httpx2.Client(base_url=url, trust_env=False, verify=False, timeout=20) as client:
            yield client, code


def submit(client, code, username="chief", password=PASSWORD, repeated=None):
    form = {"code": code, "username": username, "password": password}
    return client.post("/setup", data=form | {"repeated": repeated or password})


def test_the_printed_code_makes_one_administrator_once():
    with first_start() as (client, old_code):
        assert client.get("/login").headers["location"] == "/setup"
        assert old_code not in client.get("/setup").text
        assert {submit(client, "ж").status_code for _ in range(TRIES_FOR_A_NAME)} == {403}
        assert submit(client, old_code).status_code == 429
        call("user", "add", "anna", "--role=dispatcher", "--password-stdin", stdin=PASSWORD)
        assert 'href="/setup"' in client.get("/login").text, "a dispatcher can still sign in"

    with first_start() as (client, code):
        assert submit(client, old_code).status_code == 403
        assert submit(client, code, password="short").status_code == 422
        assert submit(client, code, repeated="another one").status_code == 422
        assert submit(client, code, "Anna").status_code == 409
        with ThreadPoolExecutor(2) as pool:
            both = pool.map(lambda name: submit(client, f" {code.upper()}", name), ["one", "two"])
        won, lost = sorted(both, key=lambda response: response.status_code)
        assert (won.headers["location"], lost.status_code) == ("/admin", 404)
        users = answer(client.get("/api/v1/users"))["items"]
        assert [user["roles"] for user in users] == [["dispatcher"], ["admin"]]
        assert client.get("/admin/users").status_code == 200
        assert (client.get("/setup").status_code, submit(client, code).status_code) == (404, 404)
        assert "/setup" not in client.get("/login").text
