"""Two trains cross at a loop. That takes real time, so it has a file and a demo of its own."""

from playwright.sync_api import expect

from tests.browser.demo import click_object, confirm, type_command
from tests.browser.routing import at_the_desk, click_route, expect_state, in_the_dock

A_TRAINS_RUN = {"timeout": 180_000}


def test_a_dispatcher_crosses_two_trains_while_the_supervisor_looks_on(demo, visit):
    page = at_the_desk(demo, visit, "lipki")
    watching = visit(demo, "supervisor", "/dispatcher")
    for boundary in ("Ясенец", "Сосновка"):
        train = {"station": "lipki", "boundary": boundary}
        demo.api("supervisor").post("/training/trains", json=train).raise_for_status()

    click_route(page, "Н", "Н2")
    confirm(page)
    # The other runs through on the main track, once the first is clear in the loop.
    click_route(page, "Ч", "Ч1")
    confirm(page)
    click_object(page, "signal:Ч1")
    page.locator('[data-node="Ясенец"] .hit').click()
    page.check("[name=queue]")
    confirm(page)
    type_command(page, "Н2 Сосновка")
    page.check("[name=queue]")
    confirm(page)

    for route in ("Ч1-Ясенец", "Н2-Сосновка"):
        expect(in_the_dock(watching, route)).to_contain_text("in the queue")
    for track in ("section:2П", "section:1П"):
        expect_state(watching, track, "occupied", "lipki", **A_TRAINS_RUN)

    for line, route in (("line:Н", "Ч1-Ясенец"), ("line:Ч", "Н2-Сосновка")):
        expect_state(page, line, "free", **A_TRAINS_RUN)
        in_the_dock(page, route).get_by_text("Reverse the line").click()
        confirm(page)
    for route in ("Ч1-Ясенец", "Н2-Сосновка"):
        expect(in_the_dock(page, route).locator(".chip")).to_have_text("done", **A_TRAINS_RUN)
    for line in ("line:Н", "line:Ч"):
        expect_state(watching, line, "occupied", "lipki", **A_TRAINS_RUN)
