"""The energy dispatcher's screen."""

from playwright.sync_api import expect

from tests.browser.demo import confirm, drawn

START = '[data-station="yasenets"] [data-command="ДГАп"]'


def test_only_the_energy_dispatcher_starts_a_generator(demo, visit):
    onlooker = visit(demo, "dispatcher", "/energy")
    generator = drawn(onlooker, "generator:ДГА", "yasenets")
    expect(generator).to_have_attribute("data-state", "stopped")
    expect(onlooker.locator("main button")).to_have_count(0)
    command = {"name": "ДГАп", "request_id": "not-mine"}
    refused = demo.api("dispatcher").post("/stations/yasenets/commands", json=command)
    assert refused.status_code == 403

    page = visit(demo, "energy", "/")
    assert page.url == f"{demo.url}/energy"
    page.click(START)
    expect(page.locator("dialog")).to_contain_text("Ясенец")
    confirm(page)
    expect(page.locator("#outcomes [data-status=done]")).to_have_count(1)
    expect(generator).to_have_attribute("data-state", "running")


def test_a_dead_feeder_shows_and_what_is_not_heard_is_unknown(demo, visit):
    page = visit(demo, "energy", "/energy")
    demo.mishap("kp", "yasenets")
    demo.mishap("feeder", "lipki", "feeder:1")
    feeder = drawn(page, "feeder:1", "lipki")
    expect(feeder).to_have_attribute("data-state", "dead")
    expect(feeder).to_contain_text("No voltage")
    expect(page.locator("#alarms [name=acknowledge]").first).to_be_visible()

    expect(drawn(page, "feeder:1", "yasenets")).to_have_attribute("data-state", "unknown")
    expect(page.locator(START)).to_be_disabled()

    demo.stop()
    expect(page.locator("[data-object]:not([data-state=unknown])")).to_have_count(0)
    expect(page.locator("main button:enabled")).to_have_count(0)
    expect(page.locator("#alarm-indicator")).to_have_text("△ ?")
    demo.start()
    expect(feeder).not_to_have_attribute("data-state", "unknown")
