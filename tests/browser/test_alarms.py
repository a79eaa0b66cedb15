"""Faults made on the training page, and the alarms that come of them."""

import re

import pytest
from playwright.sync_api import expect

from app.link import MishapKind
from tests.browser.demo import Demo, confirm, drawn

# Counts the tunes that a window plays, in the storage that a browser's windows share.
COUNT_TUNES = """
  const start = OscillatorNode.prototype.start;
  const me = `tunes:${Math.random()}`;
  OscillatorNode.prototype.start = function () {
    localStorage[me] = Number(localStorage[me] ?? 0) + 1;
    start.call(this);
  };
"""
TUNES = "Object.keys(localStorage).filter((k) => /^tunes/.test(k)).map((k) => +localStorage[k])"
# Playwright's own scripts count as a touch of the page, so the browser's refusal is played here.
BLOCK_SOUND = """
  window.AudioContext = class extends AudioContext {
    constructor() { super(); this.suspend(); }
  };
"""


@pytest.fixture(scope="module", autouse=True)
def _quiet_line(demo):
    demo.clear_the_line()


@pytest.fixture(autouse=True)
def _no_lost_links(demo):
    demo.settle()


def test_a_failed_lamp_is_found_acknowledged_shelved_and_mended(demo, visit):
    instructor = visit(demo, "admin", "/training?station=yasenets")
    # Only a ТУМС station has a decoder, and the demo has no «Нева» line.
    absent = {MishapKind.STRAY_PICK_UP, MishapKind.LINE_NOISE, MishapKind.LINE_JITTER}
    offered = set(MishapKind) - absent
    expect(instructor.locator("[data-kind]")).to_have_count(len(offered))
    instructor.locator("[data-kind=lamp] select").select_option(label="Signal Н")
    instructor.locator("[data-kind=lamp] button").click()
    expect(instructor.locator("#in-force li")).to_contain_text(["Ясенец · Signal Н"])

    page = visit(demo, "dispatcher", "/dispatcher")
    expect(page.locator("#alarm-indicator")).to_have_text("◆ 1")
    page.keyboard.press("F3")
    row = page.locator("tr.alarm")
    expect(row).to_have_attribute("data-alarm-state", "unacknowledged")
    expect(row).to_contain_text("Medium")
    row.locator("a.wording").click()
    marks = re.compile("alarm focus|focus alarm")
    expect(drawn(page, "signal:Н")).to_have_attribute("data-marks", marks)

    page.keyboard.press("Alt+a")
    expect(page.locator("#dock .alarm")).to_have_attribute("data-alarm-state", "acknowledged")
    expect(page.locator("#alarm-indicator")).to_have_text("△ 0")

    page.keyboard.press("F3")
    row.locator("[name=shelve]").click()
    page.fill("dialog [name=reason]", "<b>lamp ordered</b>")
    confirm(page)
    expect(row).to_have_attribute("data-alarm-state", "shelved")
    expect(row).to_contain_text("<b>lamp ordered</b>")
    page.select_option("[name=state]", "unacknowledged")
    expect(row).to_have_count(0)
    page.goto(f"{demo.url}/alarms?state=shelved")
    row.locator("[name=unshelve]").click()
    expect(page.locator("#alarm-indicator")).to_have_text("◆ 1")

    instructor.click("#mend-all")
    expect(instructor.locator("#in-force li")).to_have_count(0)
    page.select_option("[name=state]", "")
    expect(row).to_have_attribute("data-alarm-state", "returned")
    row.locator("[name=acknowledge]").click()
    expect(page.locator("#note")).to_contain_text("No alarms.")


def test_one_window_repeats_the_sound_and_a_viewer_gets_neither_sound_nor_buttons(demo, visit):
    page, viewer = visit(demo, "dispatcher", "/alarms"), visit(demo, "viewer", "/alarms")
    for window in (page, page.context.new_page(), viewer):
        window.add_init_script(COUNT_TUNES)
        window.goto(f"{demo.url}/alarms")
        window.click("h1")
    demo.mishap("lamp", "yasenets", "signal:Ч")
    page.wait_for_function(f"() => {TUNES}.some((count) => count >= 2)", polling=100)
    assert len(page.evaluate(TUNES)) == 1

    expect(viewer.locator("tr.alarm")).to_have_count(1)
    expect(viewer.locator("tr.alarm button")).to_have_count(0)
    assert viewer.evaluate(TUNES) == []
    demo.mishap("lamp", "yasenets", "signal:Ч", active=False)
    page.click("[name=acknowledge]")
    expect(viewer.locator("#alarm-indicator")).to_have_text("△ 0")


def test_blocked_sound_is_warned_of_until_a_key_is_pressed(demo, visit):
    page = visit(demo, "dispatcher", "/alarms")
    page.add_init_script(BLOCK_SOUND)
    page.reload()
    expect(page.locator("#sound-blocked")).to_be_visible()
    page.keyboard.press("x")
    expect(page.locator("#sound-blocked")).to_be_hidden()


def test_the_instructor_adds_a_train_and_starts_and_stops_the_traffic(demo, visit):
    page = visit(demo, "admin", "/training?station=lipki")
    page.click("#add-train")
    expect(page.locator(".toast.good")).to_have_text("The train is on its way.")
    page.click("text=Start the traffic")
    page.click("text=Stop the traffic")
    confirm(page)
    expect(page.locator("#traffic")).to_have_text("Start the traffic")
    assert demo.api("admin").get("/training").json()["traffic"] is False


def test_there_is_no_training_without_a_simulator(tmp_path, visit):
    plain = Demo(tmp_path, "--no-simulator")
    try:
        page = visit(plain, "dispatcher", "/alarms")
        expect(page.locator("a[href='/training']")).to_have_count(0)
        assert page.goto(f"{plain.url}/training").status == 404
    finally:
        plain.stop()
