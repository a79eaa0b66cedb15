from tests.web.server import Server, answer, refusal, until


def test_a_real_post_has_no_training(shared):
    assert refusal(shared["dispatcher"].get("training")) == (404, "no_simulator")


def test_the_instructor_moves_the_simulated_field(tmp_path):
    with Server(tmp_path, simulated=True) as server:
        client = server["dispatcher"]
        answer(client.put("training/traffic", json={"running": False}), 204)
        fault = {"kind": "point_lost", "place": "lipki", "subject": "point:1", "active": True}
        until(lambda: server.state("lipki")["fresh"])
        assert server.state("lipki")["simulated"]
        answer(client.post("training/mishaps", json=fault), 204)
        until(lambda: {"1.пк", "1.мк"}.isdisjoint(server.state("lipki")["impulses"]))
        training = answer(client.get("training"))
        assert fault in training["mishaps"] and not training["traffic"]
        unknown = client.post("training/mishaps", json=fault | {"subject": "point:9"})
        assert refusal(unknown) == (422, "unknown_mishap")

        train = {key: training["boundaries"][0][key] for key in ("station", "boundary")}
        answer(client.post("training/trains", json=train), 204)
        assert refusal(client.post("training/trains", json=train)) == (409, "no_room")
        nowhere = client.post("training/trains", json=train | {"boundary": "x"})
        assert refusal(nowhere) == (422, "unknown_boundary")
