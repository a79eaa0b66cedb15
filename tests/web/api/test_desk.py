"""Control, routes, protection, orders and alarms, through the API."""

import pytest

from tests.web.server import answer, refusal, until

LIPKI = "stations/lipki"
SET = ("НП.БПз", "1.СПз", "1.Пз", "Н.ВС")


def items(client, path, **query):
    return answer(client.get(path, params=query))["items"]


def controller(server):
    return items(server["viewer"], "stations")[0]["controller"]


def route(client, request_id="r1", **more):
    body = {"entry": "Н", "exit": "Н1", "request_id": request_id, **more}
    return client.post(f"{LIPKI}/routes", json=body)


def test_control_has_one_holder_and_passes_by_consent_or_a_supervisor(server):
    first, relief = server.take("lipki"), server["relief"]
    for method in ("POST", "DELETE"):
        assert refusal(relief.request(method, f"{LIPKI}/control")) == (409, "held")
    candidates = {item["username"] for item in items(first, f"{LIPKI}/control/candidates")}
    assert candidates == {"relief", "supervisor", "station_operator"}
    asked = answer(relief.post(f"{LIPKI}/control/request", json={}), 201)
    assert answer(first.post(f"handovers/{asked['id']}/decline"))["status"] == "declined"
    offer = answer(first.post("handovers", json={"to": "relief"}), 201)
    assert answer(relief.get("desk"))["handovers"][-1] == offer
    assert answer(server["viewer"].get("desk"))["handovers"] == []
    assert controller(server) == "dispatcher"
    answer(relief.post(f"handovers/{offer['id']}/accept"))
    server.restart()
    assert controller(server) == "relief"
    supervisor, take_over = server["supervisor"], f"{LIPKI}/control/take-over"
    assert refusal(supervisor.post(take_over, json={})) == (422, "reason_required")
    assert answer(supervisor.post(take_over, json={"reason": "x"}))["controller"] == "supervisor"
    assert answer(supervisor.delete(f"{LIPKI}/control"))["controller"] is None


def test_a_route_is_set_worked_automatically_and_cancelled(server):
    client = server.take("lipki")
    exits = items(client, f"{LIPKI}/exits", entry="Н")
    assert (exits[0]["exit"], exits[0]["points"], exits[0]["obstacle"]) == (
        "Н1",
        {"1": "plus"},
        None,
    )
    assert refusal(route(client, exit="Ч9"))[0] == 422
    job = answer(route(client), 202)
    assert answer(route(client), 202)["id"] == job["id"]
    assert refusal(route(client, exit="Н2")) == (409, "request_id_reused")
    assert [tu.code for tu in server.gateway.tus()] == [2111]
    server.show("lipki", *SET)
    assert answer(client.get(f"route-jobs/{job['id']}"))["status"] == "done"
    routes = items(client, f"{LIPKI}/routes")
    assert {r["id"]: r["state"] for r in routes if r["state"] != "idle"} == {"Н-Н1": "set"}

    answer(client.put(f"{LIPKI}/automatic/Н-Н1"), 204)
    assert [a["route"] for a in answer(client.get("desk"))["automatic"]] == ["Н-Н1"]
    answer(client.delete(f"{LIPKI}/automatic/Н-Н1"), 204)
    assert answer(client.get("desk"))["automatic"] == []
    for _ in range(2):
        cancelling = client.delete(f"{LIPKI}/routes/Н-Н1?request_id=c")
        assert answer(cancelling, 202)["status"] == "cancelling"
    assert [tu.code for tu in server.gateway.tus()] == [2315]


def test_a_block_outlasts_a_restart_and_holds_a_route_back(server):
    client = server.take("lipki")
    body = {"object": "section:1П", "note": "{работы} <i>", "request_id": "b"}
    block = answer(client.post(f"{LIPKI}/blocks", json=body), 201)
    server.restart()
    server.show("lipki")
    assert answer(client.post(f"{LIPKI}/blocks", json=body), 201) == block
    other = client.post(f"{LIPKI}/blocks", json=body | {"note": "other"})
    assert refusal(other) == (409, "request_id_reused")
    assert items(client, f"{LIPKI}/blocks") == [block]
    refused = route(client)
    assert refusal(refused) == (409, "blocked")
    assert refused.json()["object"] == "section:1П" and body["note"] in refused.json()["detail"]
    queued = answer(route(client, "r2", queue=True), 202)
    assert queued["status"] == "queued"
    assert answer(client.delete(f"{LIPKI}/routes/{queued['id']}"), 202)["status"] == "cancelled"
    assert answer(client.delete(f"blocks/{block['id']}"))["status"] == "lifted"
    assert server.gateway.tus() == []


def test_a_restriction_is_placed_once_and_lifted(shared):
    client, path = shared.take("lipki"), f"{LIPKI}/restrictions"
    body = {"object": "section:2П", "limit": 40, "end": "2100-01-01T00:00:00Z", "request_id": "t"}
    placed = answer(client.post(path, json=body), 201)
    assert placed["end"] == "2100-01-01T03:00:00.000+03:00"
    assert answer(client.post(path, json=body), 201) == placed
    for change in ({"limit": 15}, {"end": None}, {"start": "2099-01-01T00:00:00Z"}):
        assert refusal(client.post(path, json=body | change)) == (409, "request_id_reused")
    assert items(client, path) == [placed]
    answer(client.delete(f"restrictions/{placed['id']}"))
    assert items(client, path) == []


def test_orders_are_numbered_across_restarts_and_paged_in_the_journal(server):
    def issue(request_id, **more):
        body = {"text": "=1+1", "addressee": "energy", "request_id": request_id, **more}
        return server["dispatcher"].post("orders", json=body)

    first = answer(issue("a", station="lipki"), 201)
    server.restart()
    assert answer(issue("a", station="lipki"), 201) == first
    assert refusal(issue("a", station="lipki", addressee="relief")) == (409, "request_id_reused")
    assert [answer(issue(key), 201)["number"] for key in "bc"] == [2, 3]
    assert answer(server["energy"].get("desk"))["orders"][0]["for_me"]
    assert answer(server["energy"].post(f"orders/{first['id']}/accept"))["status"] == "accepted"

    viewer = server["viewer"]
    page = answer(viewer.get("journal/order?limit=2"))
    rest = answer(viewer.get(f"journal/order?limit=2&cursor={page['next']}"))
    assert [o["number"] for o in page["items"] + rest["items"]] == [3, 2, 1]
    assert rest["next"] is None
    assert [o["number"] for o in items(server["outsider"], "journal/order")] == [3, 2]
    backward = {"from": "2030-01-01T00:00:00Z", "to": "2020-01-01T00:00:00Z"}
    assert refusal(viewer.get("journal/order", params=backward)) == (422, "bad_range")


def test_an_alarm_is_listed_until_it_is_over_and_acknowledged(server):
    client = server["dispatcher"]
    server.show("lipki", "КПП")
    (alarm,) = until(lambda: items(client, "alarms"))
    fields = [alarm[key] for key in ("station", "object", "kind", "active", "acknowledged")]
    assert fields == ["lipki", "lamp:КПП", "fuse", True, False]
    assert items(server["outsider"], "alarms") == []
    path = f"alarms/{alarm['id']}"
    assert answer(client.post(f"{path}/shelve", json={"seconds": 60, "reason": "x"}))[
        "shelved_until"
    ]
    assert answer(client.post(f"{path}/unshelve"))["shelved_until"] is None
    server.show("lipki")
    until(lambda: not items(client, "alarms")[0]["active"])
    assert answer(client.post(f"{path}/acknowledge"))["acknowledged"]
    assert items(client, "alarms") == []
    assert [entry["id"] for entry in items(client, "journal/alarm")] == [alarm["id"]]


@pytest.mark.parametrize("status", ["queued", "setting"])
def test_giving_up_a_job_that_has_set_its_route_meanwhile_closes_no_signal(server, status):
    client = server.take("lipki")
    server.show("lipki", "1.П")
    job = answer(route(client, queue=True), 202)
    assert job["status"] == "queued"
    server.show("lipki")
    assert server.gateway.next_tu().code == 2111
    server.show("lipki", *SET)
    late = client.delete(f"{LIPKI}/routes/{job['id']}", params={"only_while": status})
    assert refusal(late) == (409, "wrong_stage")
    assert server.gateway.tus() == []


def test_a_job_that_is_still_setting_is_stopped_by_its_id(server):
    client = server.take("lipki")
    job = answer(route(client, exit="Н2"), 202)
    stopped = client.delete(f"{LIPKI}/routes/{job['id']}", params={"only_while": "setting"})
    answer(stopped, 202)
    assert answer(client.get(f"route-jobs/{job['id']}"))["status"] == "cancelled"


def test_another_stations_hand_overs_and_orders_are_out_of_a_users_reach(server):
    client, outsider = server.take("lipki"), server["outsider"]
    answer(client.post("handovers", json={"to": "relief", "note": 'Not ["v",""]'}), 201)
    server.take("v")
    own = {"to": "relief", "places": [{"station": "v"}], "note": "Ours"}
    answer(client.post("handovers", json=own), 201)
    assert len(items(client, "journal/handover")) == 2
    assert [each["note"] for each in items(outsider, "journal/handover")] == ["Ours"]
    assert "Липки" not in outsider.get("journals?journal=control&format=csv").text

    order = {"text": "Close track 2", "addressee": "energy", "request_id": "o"}
    answer(client.post("orders", json=order | {"station": "lipki"}), 201)
    correction = outsider.post("orders", json=order | {"station": "v", "corrects": 1})
    assert refusal(correction) == (403, "not_your_station")
    assert [each["status"] for each in items(client, "journal/order")] == ["issued"]
