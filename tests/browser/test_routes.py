"""Routes from the desk, against the simulator. Each test has a station of its own."""

from playwright.sync_api import expect

from tests.browser.demo import click_object, confirm, drawn, type_command
from tests.browser.routing import at_the_desk, click_route, expect_state, in_the_dock, marked

RAIL = "(section) => getComputedStyle(section.querySelector('.rail')).stroke"
WHITE = "rgb(255, 255, 255)"


def previewed(page):
    edges = page.locator('[data-edge][data-marks~="preview"]')
    return set(edges.evaluate_all("(all) => all.map((e) => e.parentNode.dataset.object)"))


def test_an_obstacle_is_shown_and_a_queued_route_sets_itself_once_it_is_gone(demo, visit):
    page = at_the_desk(demo, visit, "sosnovka", "/dispatcher")
    track, far_signal = (drawn(page, name, "sosnovka") for name in ("section:1П", "signal:Н1"))
    demo.mishap("false_occupancy", "sosnovka", "section:1П")
    expect(track).to_have_attribute("data-state", "occupied")

    click_object(page, "signal:Н", "sosnovka")
    expect(far_signal).to_have_attribute(*marked("obstructed"))
    expect(drawn(page, "signal:Н2", "sosnovka")).to_have_attribute("data-marks", "exit")
    drawn(page, "signal:Н2", "sosnovka").locator(".hit").first.hover()
    assert {"section:НП", "section:2П"} <= previewed(page)
    page.keyboard.press("Escape")
    expect(page.locator('[data-marks~="exit"], [data-marks~="preview"]')).to_have_count(0)

    click_route(page, "Н", "Н1", "sosnovka")
    page.click("dialog [data-acts]")
    expect(page.locator("dialog .error")).to_have_text("Section 1П is occupied.")
    expect(track).to_have_attribute(*marked("obstacle"))

    page.check("[name=queue]")
    confirm(page)
    expect(in_the_dock(page, "Н-Н1")).to_contain_text("in the queue")
    expect(in_the_dock(page, "Н-Н1")).to_contain_text("Section 1П is occupied.")
    expect(far_signal).to_have_attribute(*marked("queued"))

    demo.mishap("false_occupancy", "sosnovka", "section:1П", active=False)
    expect_state(page, "signal:Н", "open", "sosnovka")
    expect(in_the_dock(page, "Н-Н1")).to_contain_text("done")
    expect(far_signal).not_to_have_attribute(*marked("queued"))


def test_a_route_is_set_worked_automatically_and_cancelled_by_keyboard_alone(demo, visit):
    page = at_the_desk(demo, visit, "ozerki")

    def command(text, question):
        type_command(page, text)
        expect(page.locator("dialog")).to_contain_text(question)
        page.keyboard.press("Enter")
        expect(page.locator("dialog")).to_have_count(0)

    type_command(page, "Н-")
    expect(page.locator('[data-exit="Н1"]')).to_be_focused()
    page.keyboard.press("ArrowRight")
    assert "section:3П" in previewed(page)
    page.keyboard.press("Escape")

    command("y y1", "Н-Н1")
    expect(in_the_dock(page, "Н-Н1")).to_contain_text("done")
    expect_state(page, "signal:Н", "open")
    command("auto Н-Н1", "behind every train")
    expect(drawn(page, "signal:Н")).to_have_attribute(*marked("automatic"))
    command("manual Н-Н1", "will not be set again")
    expect(drawn(page, "signal:Н")).not_to_have_attribute(*marked("automatic"))
    command("cancel Н-Н1", "Its signal will close")
    expect_state(page, "signal:Н", "closed")
    expect(in_the_dock(page, "Н-Н1")).to_contain_text("Cancellation")


def test_a_shunting_route_is_white_also_after_a_reload(demo, visit):
    page = at_the_desk(demo, visit, "dubrava")
    click_route(page, "М1", "Н1")
    expect(page.locator("dialog")).to_contain_text("Shunting route")
    confirm(page)
    expect_state(page, "signal:М1", "shunt")
    page.reload()
    expect(drawn(page, "section:1П")).to_have_attribute(*marked("shunt"))
    lit = drawn(page, "section:1П").locator("[data-edge]:not([data-idle])").first
    assert lit.evaluate(RAIL) == WHITE


def test_the_chosen_variant_is_previewed_and_set_and_its_setting_can_be_stopped(demo, visit):
    page = at_the_desk(demo, visit, "berezovka")
    click_route(page, "Н", "Н1")
    main = previewed(page)
    page.select_option("[name=variant]", index=1)
    assert previewed(page) - main
    confirm(page)
    expect(drawn(page, "signal:Н")).to_have_attribute(*marked("setting"))
    job = demo.api("dispatcher").get("/desk").json()["routes"][-1]
    assert job["routes"] == ["Н-Н1:2"]

    in_the_dock(page, "Н-Н1").get_by_text("Cancel it").click()
    confirm(page)
    expect(page.locator(f'[data-job="{job["id"]}"]')).to_contain_text("cancelled")
    expect_state(page, "signal:Н", "closed")


def test_a_signal_gives_its_menu_to_a_right_click_and_to_one_who_does_not_control_it(demo, visit):
    page = at_the_desk(demo, visit, "yasenets")
    click_object(page, "signal:Н", button="right")
    expect(page.locator("#object-menu")).to_contain_text("Set a route from Н")

    other = visit(demo, "relief", "/dispatcher/yasenets")
    expect(other.locator(".route-hint")).to_contain_text("take control")
    click_object(other, "signal:Н")
    expect(other.locator("#object-menu")).to_be_visible()
    expect(other.locator('[data-marks~="exit"]')).to_have_count(0)


def test_a_choice_and_its_confirmation_end_when_the_connection_does(demo, visit):
    page = at_the_desk(demo, visit, "yasenets")
    click_route(page, "Н", "Н1")
    demo.stop()
    expect(page.locator("dialog")).to_have_count(0)
    expect(page.locator("[data-marks]")).to_have_count(0)
    demo.start()


def test_a_line_set_the_wrong_way_is_reversed_from_the_routes_confirmation(demo, visit):
    page = at_the_desk(demo, visit, "lipki")
    dialog = page.locator("dialog")
    train = {"station": "lipki", "boundary": "Ясенец"}
    # A train turns the line toward the station, and the line stays so when it is taken off.
    demo.api("dispatcher").post("/training/trains", json=train).raise_for_status()
    expect_state(page, "line:Н", "occupied")
    demo.clear_the_line()
    expect_state(page, "line:Н", "free")

    type_command(page, "Ч1-Ясенец")
    dialog.get_by_text("Reverse the line").click()
    expect(dialog).to_contain_text("Н.КПсн")
    page.keyboard.press("Enter")
    expect(dialog).to_contain_text("No obstacle is seen.")
    confirm(page)
    expect_state(page, "signal:Ч1", "open")
