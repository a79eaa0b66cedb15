from playwright.sync_api import expect

from tests.browser.demo import click_object, confirm, drawn, type_command

COVERS_A_SIGNAL = """(plate) => {
  const a = plate.getBoundingClientRect();
  return [...document.querySelectorAll(".signal > :not(.frame, title)")]
    .map((part) => part.getBoundingClientRect())
    .some((b) => a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom);
}"""


def test_a_number_is_entered_changed_replayed_and_gone_when_offline(demo, visit):
    demo.clear_the_line()
    demo.mishap("false_occupancy", "lipki", "section:2П")
    page = visit(demo, "dispatcher", "/dispatcher/lipki")
    plate = page.locator("[data-train]")
    expect(drawn(page, "section:2П")).to_have_attribute("data-state", "occupied")
    expect(plate).to_have_count(0)

    click_object(page, "section:2П")
    page.get_by_role("button", name="Enter a train number").click()
    page.fill("dialog [name=number]", "6901")
    confirm(page)
    expect(plate).to_have_attribute("data-colour", "green")
    assert not plate.evaluate(COVERS_A_SIGNAL)

    type_command(page, "6901 №")
    page.fill("dialog [name=number]", "77")
    confirm(page)
    expect(plate).to_have_attribute("data-number", "77")
    plate.click()
    expect(page.locator("dialog a")).to_have_attribute("href", "/graph?train=77")

    at = demo.api("dispatcher").get("/stations/lipki/state").json()["at"].replace("+", "%2B")
    player = visit(demo, "maintainer", f"/maintainer/player?station=lipki&at={at}")
    expect(player.locator("[data-train]")).to_have_attribute("data-number", "77")

    demo.stop()
    expect(plate).to_have_count(0)
    # A new simulator would bring other trains, which differ with the time of day.
    demo.start("--no-simulator")
    expect(plate).to_have_attribute("data-number", "77")
