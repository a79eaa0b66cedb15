import re

from playwright.sync_api import expect

from tests.browser.demo import drawn
from tests.browser.drawing import create_station, draw_loop, save


def test_a_loop_drawn_from_nothing_is_published_and_carries_a_train(demo, visit):
    page = visit(demo, "admin", "/admin/plan")
    create_station(page, "loop", "Разъезд")
    # A short one, since the train runs in real time.
    draw_loop(page, (0, 2, 3, 7, 10, 14, 15, 17))
    expect(page.locator("#unbound button")).to_have_count(14)
    save(page, "#generate")
    expect(page.locator("#findings")).to_contain_text("The plan has no problems")
    admin, dispatcher = demo.api("admin"), demo.api("dispatcher")
    published = admin.post("/draft/publish", json={"tag": admin.get("/draft").json()["tag"]})
    assert published.is_success, published.text

    demo.clear_the_line()
    desk = visit(demo, "dispatcher", "/dispatcher/loop")

    def shows(object_id, state):
        expect(drawn(desk, object_id, "loop")).to_have_attribute("data-state", state)

    shows("section:2П", "free")
    dispatcher.post("/stations/loop/control").raise_for_status()
    turn = {"name": "Ч.КПсн", "request_id": "turn the line"}
    dispatcher.post("/stations/loop/commands", json=turn).raise_for_status()
    expect(drawn(desk, "line:Ч", "loop")).to_have_attribute("data-flags", re.compile("sending"))
    for entry, end in (("Н", "Н2"), ("Н2", "П2")):
        route = {"entry": entry, "exit": end, "request_id": f"from {entry}"}
        asked = dispatcher.post("/stations/loop/routes", json=route)
        assert asked.is_success, asked.text
        shows(f"signal:{entry}", "open")
    train = {"station": "loop", "boundary": "П1"}
    dispatcher.post("/training/trains", json=train).raise_for_status()
    for place in ("section:1СП", "section:2П", "section:2СП", "line:Ч"):
        shows(place, "occupied")
    shows("section:2П", "free")
