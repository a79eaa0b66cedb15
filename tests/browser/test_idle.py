"""A page on which nothing happens does next to nothing, and still wakes for an alarm."""

from playwright.sync_api import expect

from tests.web.server import until

KEEP_AUDIO = """window.AudioContext = class extends AudioContext {
  constructor() {
    super();
    window.audio = this;
    window.states = [];
    this.addEventListener("statechange", () => states.push(this.state));
  }
};"""
RESTS = "() => states.includes('running') && audio.state === 'suspended'"


def test_the_sound_rests_in_silence_and_wakes_for_a_whole_tune(demo, visit):
    demo.clear_the_line()
    demo.settle()
    page = visit(demo, "dispatcher", "/alarms")
    page.add_init_script(KEEP_AUDIO)
    page.goto(f"{demo.url}/alarms")
    page.click("h1")

    def rests():
        demo.settle()  # On a busy machine a link is lost now and then, and that alarm sounds on.
        return page.evaluate(RESTS)

    until(rests, patience=60)
    expect(page.locator("#sound-blocked")).to_be_hidden()
    rested_at = page.evaluate("(states.length = 0, audio.currentTime)")

    demo.mishap("lamp", "yasenets", "signal:Ч")
    until(rests, patience=60)
    assert page.evaluate("audio.currentTime") - rested_at >= 2 * 0.25  # The medium tune.
    expect(page.locator("#sound-blocked")).to_be_hidden()

    # A context that will not wake is a silent alarm, which must be told.
    page.evaluate("() => { audio.resume = () => {}; }")
    expect(page.locator("#sound-blocked")).to_be_visible()
