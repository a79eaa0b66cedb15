"""Browser, server and simulator as three processes, with UDP between the last two."""

import pytest
from playwright.sync_api import expect

from tests.browser.demo import Demo, Process, click_object, confirm, drawn


class Field:
    def __init__(self, demo):
        self._folder = demo.data / "project"
        self.start()

    def start(self):
        self._process = Process("simulate", self._folder, ready="Ctrl+C")

    def stop(self):
        self._process.stop()


@pytest.fixture
def apart(tmp_path):
    demo = Demo(tmp_path, "--no-simulator")
    try:
        field = Field(demo)
        yield demo, field
        field.stop()
    finally:
        demo.stop()


def known(page):
    return page.locator('[data-object]:not([data-state="unknown"])')


def test_a_point_is_thrown_and_the_plan_follows_outages(apart, visit):
    demo, field = apart
    page = visit(demo, "dispatcher", "/dispatcher/yasenets")
    point, links = drawn(page, "point:16"), page.locator('[data-part="links"]')
    expect(point).to_have_attribute("data-state", "plus")
    expect(page.locator("#simulated")).to_be_visible()

    page.get_by_role("button", name="Take control").click()
    expect(page.locator("#control")).to_contain_text("dispatcher")
    click_object(page, "point:16")
    page.click('[data-action="16.му"]')
    assert demo.api("admin").get("/journal/command").json()["items"] == []
    confirm(page)
    expect(point).to_have_attribute("data-state", "minus")
    expect(page.locator("[data-command] [data-status]")).to_have_attribute("data-status", "done")

    field.stop()
    expect(known(page)).to_have_count(0)
    expect(page.locator('[data-stale="yasenets"]')).to_be_visible()
    expect(links).to_have_attribute("data-health", "down")
    field.start()
    expect(point).to_have_attribute("data-state", "plus")
    expect(links).to_have_attribute("data-health", "up")

    demo.stop()
    expect(known(page)).to_have_count(0)
    expect(page.locator("#offline")).to_be_visible()
    expect(page.locator("[name=command]")).to_be_disabled()
    demo.start()
    expect(point).to_have_attribute("data-state", "plus")
    expect(page.locator("#offline")).to_be_hidden()
    expect(page.locator("#control")).to_contain_text("dispatcher")
    assert len(demo.api("admin").get("/journal/command").json()["items"]) == 1
