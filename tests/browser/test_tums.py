from playwright.sync_api import expect

from tests.browser.demo import confirm, drawn

STATION = "/stations/borovaya"


def test_a_stray_pick_up_stops_commands_over_a_restart_until_the_button(demo, visit):
    def throw(request_id):
        body = {"name": "1.му", "request_id": request_id}
        return demo.api("dispatcher").post(f"{STATION}/commands", json=body)

    page = visit(demo, "maintainer", "/maintainer/equipment?station=borovaya")
    expect(page.locator('.unit[data-condition="good"]')).to_have_count(7)
    demo.mishap("stray_pick_up", "borovaya")
    expect(page.locator("#lockout")).to_be_visible()
    expect(page.locator('.boards [data-condition="failed"]')).to_have_count(1)
    page.click("#unlock")
    page.fill("dialog [name=reason]", "Relay О1 changed")
    page.locator("dialog [data-acts]").click()
    expect(page.locator("dialog .error")).to_contain_text("still picked up")
    page.close()

    demo.stop()
    demo.start()
    demo.clear_the_line()
    page = visit(demo, "maintainer", "/maintainer/equipment?station=borovaya")
    desk = visit(demo, "dispatcher", "/dispatcher/borovaya")
    expect(drawn(desk, "point:1")).to_have_attribute("data-state", "plus")
    demo.api("dispatcher").post(f"{STATION}/control").raise_for_status()
    assert throw("locked").json()["reason"] == "commands_locked"
    page.click("#unlock")
    page.fill("dialog [name=reason]", "Relay О1 changed")
    confirm(page)
    expect(page.locator("#lockout")).to_be_hidden()
    assert throw("free").status_code == 202
    expect(drawn(desk, "point:1")).to_have_attribute("data-state", "minus")
