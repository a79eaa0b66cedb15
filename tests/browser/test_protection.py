"""Blocks and temporary speed restrictions, placed and lifted from the desk."""

from datetime import datetime

from playwright.sync_api import expect

from tests.browser.demo import click_object, confirm, drawn, type_command
from tests.browser.routing import at_the_desk, click_route, expect_state, in_the_dock, marked

NOTE = '<img src=x onerror="alert(1)"> & <b>men</b>'


def test_a_block_vetoes_a_route_until_it_is_lifted_and_its_note_stays_text(demo, visit):
    page = at_the_desk(demo, visit, "lipki")
    track, panel = drawn(page, "section:1П"), page.locator('[data-panel="protection"]')
    click_object(page, "section:1П")
    page.click('[data-action="block 1П"]')
    page.get_by_role("button", name="Men at work").click()
    expect(page.locator("[name=note]")).to_have_value("Men at work")
    page.fill("[name=note]", NOTE)
    confirm(page)
    expect(track).to_have_attribute(*marked("blocked"))
    expect(panel.locator(".note")).to_have_text(NOTE)

    click_route(page, "Н", "Н1")
    page.click("dialog [data-acts]")
    expect(page.locator("dialog .error")).to_have_text(f"1П is blocked: {NOTE}")
    expect(track).to_have_attribute(*marked("obstacle"))
    expect(in_the_dock(page, "Н-Н1")).to_contain_text(NOTE)
    expect(page.locator("img")).to_have_count(0)
    assert demo.api("dispatcher").get("/desk").json()["commands"] == []
    page.check("[name=queue]")
    confirm(page)

    panel.get_by_text("Lift it").click()
    expect(page.locator("dialog")).to_contain_text(NOTE)
    confirm(page)
    expect(panel).to_be_hidden()
    expect(track).not_to_have_attribute(*marked("blocked"))
    expect_state(page, "signal:Н", "open")


def test_a_route_that_waits_for_a_blocked_point_is_taken_out_of_the_queue(demo, visit):
    page = at_the_desk(demo, visit, "sosnovka")
    type_command(page, "block 1")
    page.fill("[name=note]", "Power off")
    confirm(page)
    type_command(page, "Н-Н1")
    page.select_option("[name=onward]", index=1)
    expect(page.locator("dialog")).to_contain_text("1 is blocked: Power off")
    page.check("[name=queue]")
    confirm(page)

    waiting = in_the_dock(page, "Н-Озерки")
    expect(waiting).to_contain_text("Through pass")
    waiting.get_by_text("Cancel it").click()
    confirm(page)
    expect(waiting.locator(".chip")).to_have_text("cancelled")
    expect(page.locator('[data-marks~="queued"]')).to_have_count(0)


def test_a_restriction_has_its_period_in_the_projects_zone_and_its_limit_on_the_plan(demo, visit):
    page = at_the_desk(demo, visit, "ozerki")
    track, panel = drawn(page, "section:1П"), page.locator('[data-panel="protection"]')
    type_command(page, "limit 1П")
    page.fill("[name=limit]", "15")
    page.fill("[name=start]", "2090-03-01T10:00")
    page.fill("[name=end]", "2090-03-01T09:00")
    page.click("dialog [data-acts]")
    expect(page.locator("dialog .error")).to_contain_text("must end after it starts")
    page.fill("[name=end]", "2090-03-01T12:30")
    confirm(page)
    expect(track).to_have_attribute("data-note", "(15)")
    expect(panel).to_contain_text("01/03/2090 12:30:00 · not yet in force")
    [placed] = demo.api("dispatcher").get("/stations/ozerki/restrictions").json()["items"]
    assert datetime.fromisoformat(placed["start"]) == datetime.fromisoformat("2090-03-01T07:00Z")

    type_command(page, "limit 1П")
    page.fill("[name=limit]", "40")
    confirm(page)
    expect(track).to_have_attribute("data-note", "40")
    viewer = visit(demo, "viewer", "/dispatcher")
    expect(drawn(viewer, "section:1П", "ozerki")).to_have_attribute("data-note", "40")
    expect(viewer.locator('[data-panel="protection"] [data-acts]')).to_have_count(0)

    type_command(page, "unlimit 1П 40")
    confirm(page)
    expect(track).to_have_attribute("data-note", "(15)")
