"""Control passes between people, each in a browser of their own."""

import pytest
from playwright.sync_api import expect

from tests.browser.demo import confirm, drawn, type_command

MARKUP = "<b>Men at work</b> & <img src=x>"


@pytest.fixture(autouse=True)
def nobody_in_control(demo):
    demo.clear_the_line()
    supervisor = demo.api("supervisor")
    for station in supervisor.get("/stations").json()["items"]:
        if any(place["controller"] for place in (station, *station["districts"])):
            control = f"/stations/{station['id']}/control"
            supervisor.post(f"{control}/take-over", json={"reason": "Next test"}).raise_for_status()
            supervisor.delete(control).raise_for_status()


def shows(page, mode, holder):
    expect(page.locator(f"#control [data-mode={mode}]")).to_be_visible()
    expect(page.locator("#control")).to_contain_text(f"Controlled by {holder}")


def take(page):
    expect(page.locator("#control [data-mode=dispatcher]")).to_be_visible()
    page.locator("#control").get_by_text("Take control").click()
    shows(page, "dispatcher", "dispatcher")


def offer_to(page, user):
    page.select_option("dialog [name=to]", user)
    confirm(page)


def accept(page):
    page.locator(".handover").get_by_text("Review").click()
    confirm(page)


def test_a_station_passes_to_its_operator_and_is_taken_back(demo, visit):
    dispatcher = visit(demo, "dispatcher", "/dispatcher/yasenets")
    operator = visit(demo, "operator")
    expect(operator.locator("h1")).to_have_text("Ясенец")
    expect(operator.locator(".neighbours a")).to_have_text(["Берёзовка", "Липки", "Карьерная"])
    expect(drawn(operator, "point:1", "lipki")).not_to_have_attribute("data-state", "unknown")
    take(dispatcher)

    type_command(dispatcher, "hand over")
    offer_to(dispatcher, "operator")
    expect(drawn(operator, "mode:station", "yasenets")).to_have_attribute("data-state", "offered")
    accept(operator)
    for page in (dispatcher, operator):
        shows(page, "station", "operator")
        expect(drawn(page, "mode:station", "yasenets")).to_have_attribute("data-state", "station")

    type_command(dispatcher, "ask")
    confirm(dispatcher)
    expect(operator.locator(".handover")).to_contain_text("dispatcher asks for control")
    operator.keyboard.press("Alt+H")
    expect(operator.locator("dialog [data-acts]")).to_be_focused()
    operator.keyboard.press("Enter")
    shows(dispatcher, "dispatcher", "dispatcher")


def test_the_operator_of_a_hub_works_a_small_station_and_a_district(demo, visit):
    dispatcher, operator = visit(demo, "dispatcher", "/shift"), visit(demo, "operator")
    dispatcher.click("#take-free")
    confirm(dispatcher)
    for place, row, mode in (("lipki", "lipki", "hub"), ("yasenets/yard", "yasenets", "combined")):
        dispatcher.locator(f'[data-place="{place}"]').get_by_text("Hand over control").click()
        offer_to(dispatcher, "operator")
        accept(operator)
        expect(dispatcher.locator(f'[data-place="{row}"] [data-mode={mode}]')).to_be_visible()
        expect(dispatcher.locator(f'[data-place="{place}"]')).to_contain_text("by operator")

    operator.select_option("#command-bar select", "lipki")
    shows(operator, "hub", "operator")
    point = drawn(operator, "point:1", "lipki")
    minus = point.get_attribute("data-state") == "minus"
    type_command(operator, "1.пу" if minus else "1.му")
    confirm(operator)
    expect(point).to_have_attribute("data-state", "plus" if minus else "minus")


def test_a_shift_is_handed_over_with_its_open_items(demo, visit):
    dispatcher, relief = visit(demo, "dispatcher", "/shift"), visit(demo, "relief")
    dispatcher.click("#take-free")
    confirm(dispatcher)
    expect(dispatcher.locator("#places").get_by_text("Controlled by dispatcher")).to_have_count(9)
    block = {"object": "point:16", "note": MARKUP, "request_id": "block"}
    demo.api("dispatcher").post("/stations/yasenets/blocks", json=block).raise_for_status()
    expect(dispatcher.locator("#shift-items")).to_contain_text(MARKUP)

    dispatcher.click("#hand-over")
    offer_to(dispatcher, "relief")
    relief.locator(".handover").get_by_text("Decline").click()
    expect(dispatcher.locator("#toasts")).to_contain_text("declined")

    dispatcher.click("#hand-over")
    dispatcher.fill("dialog [name=note]", "All quiet")
    offer_to(dispatcher, "relief")
    relief.locator(".handover").get_by_text("Review").click()
    for words in ("All quiet", "Дубрава", MARKUP):
        expect(relief.locator("dialog")).to_contain_text(words)
    confirm(relief)

    expect(dispatcher.locator("#places").get_by_text("Controlled by relief")).to_have_count(9)
    expect(dispatcher.locator("#hand-over")).to_be_disabled()
    label = relief.locator("[data-station=ozerki] [data-controller]")
    expect(label).to_have_text("Dispatcher's mode · relief")


def test_a_supervisor_takes_over_with_a_reason(demo, visit):
    dispatcher = visit(demo, "dispatcher", "/dispatcher/ozerki")
    supervisor = visit(demo, "supervisor", "/dispatcher/ozerki")
    take(dispatcher)
    shows(supervisor, "dispatcher", "dispatcher")

    supervisor.get_by_text("Control…").click()
    supervisor.get_by_text("Take over control").click()
    supervisor.fill("dialog [name=reason]", "Taken ill")
    confirm(supervisor)

    expect(dispatcher.locator("#toasts")).to_contain_text("supervisor has taken control of Озерки")
    shows(dispatcher, "dispatcher", "supervisor")
    entries = demo.api("supervisor").get("/journal/control?station=ozerki").json()["items"]
    assert (entries[0]["user"], entries[0]["stages"][0]["comment"]) == ("supervisor", "Taken ill")

    demo.mishap("reserve_key", "ozerki")
    shows(dispatcher, "reserve", "supervisor")
    demo.mishap("reserve_key", "ozerki", active=False)
