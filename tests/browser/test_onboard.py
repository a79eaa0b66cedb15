from playwright.sync_api import expect

from tests.browser.demo import confirm, drawn, type_command
from tests.web.server import until

# Headless Chromium has no voices, so these stand in for the system's.
VOICES = """(local) => {
  window.said = [];
  window.SpeechSynthesisUtterance = class { constructor(text) { this.text = text; } };
  speechSynthesis.getVoices = () => [{ lang: "en-GB", localService: local }];
  speechSynthesis.speak = ({ text }) => said.push(text);
  OscillatorNode.prototype.start = OscillatorNode.prototype.stop = () => {};
  AudioParam.prototype.setValueAtTime = (hertz) => hertz === 523 && said.push("chime");
}"""


def test_the_feed_is_on_its_trains_card_and_goes_with_its_units(demo, visit):
    api = demo.api("dispatcher")
    demo.clear_the_line()
    until(lambda: api.get("/onboard").json()["items"][0]["source"] is None)
    api.post(
        "/training/trains", json={"station": "dubrava", "boundary": "Полесье"}
    ).raise_for_status()
    number = str(until(lambda: api.get("/onboard").json()["items"][0]["train"]))
    demo.mishap("valve", "train", "3")
    demo.mishap("false_occupancy", "lipki", "section:2П")
    placing = {"object": "section:2П", "number": number}
    until(lambda: api.post("/stations/lipki/trains", json=placing).is_success)

    page = visit(demo, "dispatcher", "/dispatcher/lipki")
    expect(page.locator("[data-panel=alarms]")).to_contain_text(f"train {number}", ignore_case=True)
    page.locator(f'[data-train][data-number="{number}"]').click()
    card = page.locator("dialog .onboard")
    expect(card.locator('[data-car="3"] [data-value=valve]')).to_be_visible()
    expect(card.locator("[data-value=emergency]")).to_be_visible()
    expect(card.locator("[data-value=position]")).to_contain_text("53.50000° N")
    demo.mishap("train_unit", "train", "main")
    expect(card).to_have_attribute("data-source", "reserve")
    reception = visit(demo, "maintainer", "/maintainer")
    expect(reception.locator(".onboard h3")).to_contain_text(f"Train {number}")

    demo.mishap("train_unit", "train", "reserve")
    for feed in (card, reception.locator(".onboard")):
        expect(feed).to_contain_text("No data from the train.")
        expect(feed.locator("[data-value], [data-car]")).to_have_count(0)
    expect(page.locator('[data-part="links"]')).to_have_attribute("data-health", "up")


def test_an_approaching_train_is_spoken_or_chimed_unless_switched_off(demo, visit):
    demo.clear_the_line()
    api = demo.api("operator")

    def command(name):
        order = {"name": name, "request_id": name}
        api.post("/stations/karyernaya/commands", json=order).raise_for_status()

    api.post("/stations/karyernaya/control").raise_for_status()
    page = visit(demo, "operator", "/dispatcher/karyernaya")
    panel, switch = (
        page.locator("[data-panel=announcements] li"),
        page.get_by_label("Announce aloud"),
    )
    expect(drawn(page, "signal:Н", "karyernaya")).to_have_attribute("data-state", "closed")
    page.evaluate(VOICES, True)
    demo.mishap("false_occupancy", "karyernaya", "approach:1Н")
    type_command(page, "Н.ВС")
    confirm(page)
    text = "Карьерная. A train is approaching. From the direction of Ясенец. "
    text += "It is received on track 1."
    expect(panel).to_contain_text(text)
    page.wait_for_function("() => said.length")
    assert page.evaluate("said") == [text]

    page.evaluate(VOICES, False)
    command("Ч.КПсн")
    until(lambda: "Ч.КПо" in api.get("/stations/karyernaya/state").json()["impulses"])
    command("Н1.С")
    expect(panel).to_contain_text("It runs through on track 1.")
    page.wait_for_function("() => said.length")
    assert page.evaluate("said") == ["chime"]

    switch.uncheck()
    page.reload()
    expect(drawn(page, "signal:Н", "karyernaya")).to_have_attribute("data-state", "open")
    expect(switch).not_to_be_checked()
    expect(panel).to_have_count(0)
