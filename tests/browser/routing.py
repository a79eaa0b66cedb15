"""What the tests of routes and protection do alike."""

import re

from playwright.sync_api import expect

from tests.browser.demo import click_object, drawn


def at_the_desk(demo, visit, station, path=None):
    """The dispatcher, in control of a station that has no train on it."""
    demo.clear_the_line()
    demo.api("dispatcher").post(f"/stations/{station}/control")
    page = visit(demo, "dispatcher", path or f"/dispatcher/{station}")
    page.select_option("#command-bar [name=station]", station)
    expect(page.locator(".route-hint")).to_contain_text("click its entry signal")
    plan = page.locator(f'.plan[data-station="{station}"], .plan [data-station="{station}"]')
    busy = '[data-state="occupied"], [data-state="locked"], .signal[data-state="open"]'
    expect(plan.locator(busy)).to_have_count(0)
    return page


def marked(name):
    return "data-marks", re.compile(rf"\b{name}\b")


def expect_state(page, object_id, state, station=None, **patience):
    expect(drawn(page, object_id, station)).to_have_attribute("data-state", state, **patience)


def click_route(page, entry, exit_, station=None):
    click_object(page, f"signal:{entry}", station)
    expect(drawn(page, f"signal:{exit_}", station)).to_have_attribute(*marked("exit"))
    click_object(page, f"signal:{exit_}", station)
    expect(page.locator("dialog")).to_contain_text(f"{entry}-{exit_}")


def in_the_dock(page, route):
    """Open jobs stand above past ones."""
    return page.locator(f'#dock [data-route="{route}"]').first
