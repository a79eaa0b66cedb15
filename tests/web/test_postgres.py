"""The server on PostgreSQL. With TRAKT_TEST_POSTGRES=1, the others in this folder run on it too."""

from sqlalchemy.exc import InterfaceError, OperationalError, TimeoutError

from tests.web.server import Server, answer, refusal, until


def test_a_shift_on_postgresql_with_odd_input_and_failures(tmp_path, monkeypatch):
    with Server(tmp_path, postgres=True) as server:
        client, admin = server.take("lipki"), server["admin"]
        route = {"entry": "Н", "exit": "Н1", "request_id": "r"}
        job = answer(client.post("stations/lipki/routes", json=route), 202)
        server.gateway.next_tu()
        server.restart()
        assert answer(client.post("stations/lipki/routes", json=route), 202)["id"] == job["id"]
        until(lambda: server.store.archive.span())

        assert refusal(client.get("commands/a%00b"))[0] == 404
        assert refusal(client.get("train-events", params={"cursor": 10**9 - 1})) == (
            409,
            "cursor_ahead",
        )
        assert answer(admin.get("storage"))

        for error in (
            OperationalError("", (), OSError()),
            InterfaceError("", (), OSError()),
            TimeoutError(),
        ):

            def fail(*_, error=error):
                raise error

            monkeypatch.setattr(server.store.users, "list", fail)
            assert refusal(admin.get("users")) == (503, "database_failed")
