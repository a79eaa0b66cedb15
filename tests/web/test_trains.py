from tests.web.server import answer, next_frame, refusal


def test_a_number_is_entered_shown_kept_changed_and_journalled(server):
    server.show("lipki", "1.П")
    client, socket = server["dispatcher"], server.socket("viewer", "lipki")
    placing = {"object": "section:1П", "number": "6001"}
    train = answer(client.post("stations/lipki/trains", json=placing))["id"]
    (plate,) = next_frame(socket, "trains")["trains"]
    assert (plate["number"], plate["colour"]) == ("6001", "green")
    assert answer(server["outsider"].get("trains"))["items"] == []

    server.restart()
    (item,) = answer(client.get("trains"))["items"]
    assert (item["number"], item["station"], item["sections"]) == ("6001", "lipki", ["section:1П"])
    assert not item["sure"]
    assert next_frame(server.socket("viewer", "lipki"), "trains")["trains"][0]["id"] == train

    answer(client.put(f"trains/{train}/number", json={"number": "2001"}), 204)
    past = answer(client.get("replay", params={"stations": "lipki"}))["trains"]
    assert {plate["number"] for frame in past for plate in frame["trains"]} == {"2001"}
    answer(client.delete(f"trains/{train}"), 204)
    assert refusal(client.get(f"trains/{train}")) == (409, "train_gone")
    journal = answer(client.get("journal/train"))["items"]
    assert [entry["number"] for entry in journal] == ["", "2001", "6001"]
